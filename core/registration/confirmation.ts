import { mailWrites } from "../mail/queue.ts";
import type { DomainContext } from "../services.ts";
import { retrying } from "../table/retry.ts";
import type { Write } from "../table/writes.ts";
import { commitUser } from "../users/commit.ts";
import { findUserByName } from "../users/find.ts";
import { addressOf, foldName } from "../users/names.ts";
import type { User } from "../users/user.ts";
import { letters } from "../wording/letters.ts";
import { findLink, invalidLink, issueLink } from "./links.ts";
import { limitMail } from "./rate-limits.ts";

export interface ConfirmationRoute {
  /** The URL to mail for a token. */
  linkFor(token: string): string;
  returnTo?: string;
}

export async function confirmationWrites(
  context: DomainContext,
  user: User,
  { linkFor, returnTo }: ConfirmationRoute,
): Promise<Write[]> {
  const address = addressOf(user);
  const { token, write } = issueLink(context, "confirm", { user, address, returnTo });
  const letter = letters.confirmAddress(context.domain.name, linkFor(token));
  return [write, ...(await mailWrites(context, address, letter))];
}

/** Mails a new link if this address is not proved yet. The caller is not told whether it is. */
export async function resendConfirmation(
  context: DomainContext,
  address: string,
  route: ConfirmationRoute,
): Promise<void> {
  await limitMail(context, address);
  const user = await findUserByAddress(context, address);
  if (user && user.account.emailStatus !== "proved") {
    await context.table.commit(await confirmationWrites(context, user, route));
  }
}

/** A deliberate POST proves an address. A GET, which a mail scanner can make, only verifies it. */
export function confirmAddress(
  context: DomainContext,
  token: string,
  strength: "verified" | "proved",
): Promise<{ user: User; returnTo: string | undefined }> {
  return retrying(async () => {
    const link = await findLink(context, token, ["confirm"]);
    if (!link?.user) {
      throw invalidLink();
    }
    const { user, spend, returnTo } = link;
    const emailStatus = user.account.emailStatus === "proved" ? "proved" : strength;
    const account = { ...user.account, emailStatus, awaitingConfirmation: false } as const;
    const options = { action: "confirmed", alongWith: [spend] };
    return { user: await commitUser(context, user, { ...user, account }, options), returnTo };
  });
}

/** Unlike a sign-in name, this never matches a username that merely looks like the address. */
export async function findUserByAddress(
  context: DomainContext,
  address: string,
): Promise<User | undefined> {
  const user = await findUserByName(context, address);
  return user && foldName(addressOf(user) ?? "") === foldName(address) ? user : undefined;
}
