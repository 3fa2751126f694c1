import * as z from "zod/mini";
import { RollcallError } from "../errors.ts";
import { itemIsNew } from "../table/conditions.ts";
import { defineItem } from "../table/items.ts";
import { domainPartition, type Key, type Tenant } from "../table/keys.ts";
import { put, remove, type Write } from "../table/writes.ts";
import { addressOf, foldName } from "./names.ts";
import type { User } from "./user.ts";

/** Reserves an id or a sign-in name for one user, and leads to them. */
export const claimItem = defineItem("claim", z.object({ uuid: z.string() }));

export function idClaimKey(tenant: Tenant, id: string): Key {
  return { pk: domainPartition(tenant, "id", id), sk: "claim" };
}

/** Usernames and addresses share one space, since either one signs in. */
export function nameClaimKey(tenant: Tenant, name: string): Key {
  return { pk: domainPartition(tenant, "name", foldName(name)), sk: "claim" };
}

export interface Claim {
  key: Key;
  field: "id" | "username" | "email";
  uuid: string;
}

/** By partition key. A username that is also the user's address makes one claim. */
export function claimsOf(tenant: Tenant, user: User | undefined): Map<string, Claim> {
  if (!user) {
    return new Map();
  }
  const { uuid } = user;
  const address = addressOf(user);
  const claims: Claim[] = [
    { uuid, field: "id", key: idClaimKey(tenant, user.id) },
    { uuid, field: "username", key: nameClaimKey(tenant, user.username) },
  ];
  if (address) {
    claims.push({ uuid, field: "email", key: nameClaimKey(tenant, address) });
  }
  return new Map(claims.map((claim) => [claim.key.pk, claim]));
}

export function claimWrites(tenant: Tenant, previous?: User, next?: User): Write[] {
  const before = claimsOf(tenant, previous);
  const after = claimsOf(tenant, next);
  const released = [...before.values()].filter(({ key }) => !after.has(key.pk));
  const taken = [...after.values()].filter(({ key }) => !before.has(key.pk));
  return [
    ...released.map(({ key }) => remove(key)),
    ...taken.map(({ key, field, uuid }) => {
      const otherwise = new RollcallError("conflict", "user_exists", "user already exists", {
        field,
      });
      return put(claimItem, key, { uuid }, { if: itemIsNew, otherwise });
    }),
  ];
}
