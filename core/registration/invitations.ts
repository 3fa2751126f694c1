import * as z from "zod/mini";
import { actorSchema, type Caller } from "../access/caller.ts";
import { allows } from "../access/rules.ts";
import { auditWrites } from "../audit/entries.ts";
import { digest, randomHex } from "../crypto/secrets.ts";
import { invalid, notFound, pastLimit, RollcallError } from "../errors.ts";
import { findGroups } from "../groups/find.ts";
import { joinWrites, ownsGroup } from "../groups/memberships.ts";
import { requireDeliverable } from "../mail/address.ts";
import { mailWrites } from "../mail/queue.ts";
import type { DomainContext } from "../services.ts";
import { equals, itemIsNew } from "../table/conditions.ts";
import { defineItem } from "../table/items.ts";
import { domainPartition, joinParts, type Key, type Tenant } from "../table/keys.ts";
import { retrying } from "../table/retry.ts";
import { put, remove, type Write } from "../table/writes.ts";
import { sortableTime } from "../time.ts";
import { commitUser } from "../users/commit.ts";
import { withVouchedAddress } from "../users/manage.ts";
import type { User } from "../users/user.ts";
import { letters } from "../wording/letters.ts";
import { findUserByAddress } from "./confirmation.ts";
import { invalidLink, issueLink, type Link, linkKey, present, requireLink } from "./links.ts";
import { hashOwnPassword } from "./policy.ts";
import { limitMail } from "./rate-limits.ts";
import { linkUrl } from "./urls.ts";

/** Joining them all must fit the one transaction that spends the link. */
const MAX_GROUPS = 20;

const invitationSchema = z.object({
  /** Ids sort by age. */
  id: z.string(),
  address: z.string(),
  groupIds: z.array(z.string()),
  invitedBy: actorSchema,
  createdAt: z.number(),
  expiresAt: z.number(),
  tokenHash: z.string(),
});
export type Invitation = z.infer<typeof invitationSchema>;
type Draft = Omit<Invitation, "expiresAt" | "tokenHash">;

const invitationItem = defineItem("invitation", invitationSchema);

function invitationKey(tenant: Tenant, id: string): Key {
  return { pk: domainPartition(tenant, "invitations"), sk: joinParts("invitation", id) };
}

/** Whoever manages the domain's users may invite, and so may an owner of all the groups. */
export async function mayInvite(
  context: DomainContext,
  caller: Caller,
  groupIds: string[],
): Promise<boolean> {
  if (allows("manageUsers", caller, context.domain)) {
    return true;
  }
  if (caller.kind !== "user" || !allows("insider", caller, context.domain)) {
    return false;
  }
  const owned = await Promise.all(groupIds.map((id) => ownsGroup(context, caller.uuid, id)));
  return owned.length > 0 && owned.every(Boolean);
}

export function checkGroupCount(groupIds: string[]): void {
  if (groupIds.length > MAX_GROUPS) {
    throw pastLimit(`an invitation may name at most ${MAX_GROUPS} groups`, { field: "groups" });
  }
}

export async function invite(
  context: DomainContext,
  request: { address: string; groupIds: string[] },
): Promise<Invitation> {
  const groupIds = [...new Set(request.groupIds)];
  checkGroupCount(groupIds);
  requireDeliverable(request.address);
  const groups = await findGroups(context, groupIds);
  const unknown = groupIds.find((id) => !groups.some((group) => group.uuid === id));
  if (unknown !== undefined) {
    throw invalid(`groups names ${unknown}, which is no group of this domain`, { field: "groups" });
  }
  const createdAt = context.clock.now();
  const id = sortableTime(createdAt) + randomHex(8);
  const draft = { id, address: request.address, groupIds, invitedBy: context.actor, createdAt };
  await limitUsersMail(context, draft.address);
  return send(context, draft, undefined);
}

/** Those that are open, oldest first. */
export async function listInvitations(context: DomainContext): Promise<Invitation[]> {
  const all = await context.table.query(invitationItem, {
    pk: invitationKey(context.domain, "").pk,
  });
  return all.filter(({ expiresAt }) => expiresAt > context.clock.now());
}

export async function requireInvitation(context: DomainContext, id: string): Promise<Invitation> {
  const invitation = await context.table.get(invitationItem, invitationKey(context.domain, id));
  if (!invitation || invitation.expiresAt <= context.clock.now()) {
    throw notFound("invitation");
  }
  return invitation;
}

/** The earlier link stops working, and the seven days begin again. */
export async function resendInvitation(context: DomainContext, id: string): Promise<Invitation> {
  await limitUsersMail(context, (await requireInvitation(context, id)).address);
  return retrying(async () => {
    const previous = await requireInvitation(context, id);
    return send(context, previous, previous.tokenHash);
  });
}

export function revokeInvitation(context: DomainContext, id: string): Promise<void> {
  const { domain } = context;
  return retrying(async () => {
    const invitation = await requireInvitation(context, id);
    await context.table.commit([
      remove(invitationKey(domain, id), { if: equals("tokenHash", invitation.tokenHash) }),
      remove(linkKey(domain, invitation.tokenHash)),
      ...audit(context, invitation, "revoked"),
    ]);
  });
}

/** Closes the link's invitation, if it has one, and joins those of its groups that still exist. */
export async function acceptanceWrites(
  context: DomainContext,
  { invitation }: Link,
  user: User,
): Promise<Write[]> {
  if (!invitation) {
    return [];
  }
  return [
    remove(invitationKey(context.domain, invitation.id)),
    ...joinWrites(context.domain, user.uuid, await findGroups(context, invitation.groupIds)),
  ];
}

/**
 * For an address that has an account. If nobody has proved it, a stranger may have registered it, so
 * the invitee must either be signed in to the account or take it over with a new password.
 */
export function acceptInvitation(
  context: DomainContext,
  token: string,
  { signedInAs, password }: { signedInAs?: string; password?: string },
): Promise<User> {
  return retrying(async () => {
    const link = await requireLink(context, token, ["invitation"]);
    const user = await findUserByAddress(context, present(link.address));
    if (signedInAs !== undefined && signedInAs !== user?.uuid) {
      throw new RollcallError("forbidden", "forbidden", "the invitation is for another address");
    }
    if (!user) {
      throw invalidLink();
    }
    const next = withVouchedAddress(user);
    if (signedInAs === undefined && user.account.emailStatus !== "proved") {
      next.passwordHash = await hashOwnPassword(context.domain, password ?? "");
    }
    const alongWith = [link.spend, ...(await acceptanceWrites(context, link, user))];
    return commitUser(context, user, next, { action: "accepted an invitation", alongWith });
  });
}

async function send(
  context: DomainContext,
  draft: Draft,
  earlierHash: string | undefined,
): Promise<Invitation> {
  const { domain } = context;
  const { id, address, groupIds } = draft;
  const link = issueLink(context, "invitation", { address, invitation: { id, groupIds } });
  const invitation = { ...draft, expiresAt: link.expiresAt, tokenHash: digest(link.token) };
  const names = (await findGroups(context, groupIds)).map((group) => group.name);
  const letter = letters.invitation(domain.name, linkUrl(context, "invitation", link.token), names);
  await context.table.commit([
    put(invitationItem, invitationKey(domain, id), invitation, {
      if: earlierHash ? equals("tokenHash", earlierHash) : itemIsNew,
      discardAt: link.expiresAt,
    }),
    ...(earlierHash ? [remove(linkKey(domain, earlierHash))] : []),
    link.write,
    ...(await mailWrites(context, address, letter)),
    ...audit(context, invitation, earlierHash ? "resent" : "created"),
  ]);
  return invitation;
}

/** A group's owner may be anyone who signed up, so the caps on strangers' mail apply to users. */
async function limitUsersMail(context: DomainContext, address: string): Promise<void> {
  if (context.actor.kind === "user") {
    await limitMail(context, address);
  }
}

function audit(context: DomainContext, { id, address }: Invitation, action: string): Write[] {
  const subject = { type: "invitation", id, name: address };
  return auditWrites(context, context.domain, { action, subject });
}
