import { notFound } from "../errors.ts";
import type { DomainContext } from "../services.ts";
import type { Key } from "../table/keys.ts";
import { claimItem, claimsOf, idClaimKey, nameClaimKey } from "./claims.ts";
import { fromStoredUser, type User, userItem, userKey } from "./user.ts";

export async function findUser(context: DomainContext, uuid: string): Promise<User | undefined> {
  const stored = await context.table.get(userItem, userKey(context.domain, uuid));
  return stored && fromStoredUser(stored);
}

/** Those that exist, in the order given. */
export async function findUsers(context: DomainContext, uuids: string[]): Promise<User[]> {
  const keys = uuids.map((uuid) => userKey(context.domain, uuid));
  return (await context.table.getMany(userItem, keys)).map(fromStoredUser);
}

export function findUserById(context: DomainContext, id: string): Promise<User | undefined> {
  return followClaim(context, idClaimKey(context.domain, id));
}

/** By username or address, in any letter case. `keysWantedNext` are read along with the user. */
export function findUserByName(
  context: DomainContext,
  name: string,
  keysWantedNext?: (uuid: string) => Key[],
): Promise<User | undefined> {
  return followClaim(context, nameClaimKey(context.domain, name), keysWantedNext);
}

export function found(user: User | undefined): User {
  if (!user) {
    throw notFound("user");
  }
  return user;
}

async function followClaim(
  context: DomainContext,
  key: Key,
  keysWantedNext?: (uuid: string) => Key[],
): Promise<User | undefined> {
  const claim = await context.table.get(claimItem, key);
  if (!claim) {
    return undefined;
  }
  context.table.readAhead(keysWantedNext?.(claim.uuid) ?? []);
  const user = await findUser(context, claim.uuid);
  // The user may have given the name up between the two reads.
  return claimsOf(context.domain, user).has(key.pk) ? user : undefined;
}
