import * as z from "zod/mini";
import { digest, randomSecret } from "../crypto/secrets.ts";
import { RollcallError } from "../errors.ts";
import type { DomainContext } from "../services.ts";
import { itemExists } from "../table/conditions.ts";
import { defineItem } from "../table/items.ts";
import { domainPartition, type Key, type Tenant } from "../table/keys.ts";
import { put, remove, type Write } from "../table/writes.ts";
import { DAY } from "../time.ts";
import { findUser } from "../users/find.ts";
import type { User } from "../users/user.ts";

const lifetimes = {
  confirm: 7 * DAY,
};
export type Purpose = keyof typeof lifetimes;

const linkSchema = z.object({
  purpose: z.string(),
  /** Where the link was mailed. */
  address: z.optional(z.string()),
  /** The account that it acts on, as it was then. A new password or address voids the link. */
  account: z.optional(z.object({ uuid: z.string(), credentialVersion: z.number() })),
  /** Where the visitor goes afterwards. It passed the redirect rule when the link was made. */
  returnTo: z.optional(z.string()),
  expiresAt: z.number(),
});
type StoredLink = z.infer<typeof linkSchema>;

const linkItem = defineItem("mailed-link", linkSchema);

export type LinkDetails = Omit<StoredLink, "purpose" | "account" | "expiresAt"> & { user?: User };

export interface Link extends StoredLink {
  user: User | undefined;
  /** Commit this with whatever the link allows. Of two at once, one finds the link gone. */
  spend: Write;
}

function linkKey(tenant: Tenant, tokenHash: string): Key {
  return { pk: domainPartition(tenant, "mailed-link", tokenHash), sk: "link" };
}

/** A single-use token, of which only the hash is stored. */
export function issueLink(
  { domain, clock }: DomainContext,
  purpose: Purpose,
  { user, ...details }: LinkDetails,
): { token: string; write: Write } {
  const token = randomSecret();
  const expiresAt = clock.now() + lifetimes[purpose];
  const account = user && { uuid: user.uuid, credentialVersion: user.credentialVersion };
  const link = { ...details, purpose, account, expiresAt };
  const write = put(linkItem, linkKey(domain, digest(token)), link, { discardAt: expiresAt });
  return { token, write };
}

/** The link, if it is live and has one of these purposes. Reading spends nothing. */
export async function findLink(
  context: DomainContext,
  token: string,
  purposes: readonly Purpose[],
): Promise<Link | undefined> {
  const key = linkKey(context.domain, digest(token));
  const link = await context.table.get(linkItem, key);
  const isWanted = purposes.some((purpose) => purpose === link?.purpose);
  if (!link || !isWanted || link.expiresAt <= context.clock.now()) {
    return undefined;
  }
  const user = link.account && (await findUser(context, link.account.uuid));
  if (user?.credentialVersion !== link.account?.credentialVersion) {
    return undefined;
  }
  return { ...link, user, spend: remove(key, { if: itemExists }) };
}

export function invalidLink(): RollcallError {
  return new RollcallError("invalid", "invalid_link", "the token is unknown, used or expired");
}
