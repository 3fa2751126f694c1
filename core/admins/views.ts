import type { Actor } from "../access/caller.ts";
import type { JsonObject } from "../json.ts";
import type { Services } from "../services.ts";
import { isoTime } from "../time.ts";
import type { Administrator, Stamps } from "./administrator.ts";
import type { Collection } from "./filters/collection.ts";
import { grantedDomainIds } from "./manage.ts";
import { type AccessToken, ownerOfToken, tokenIdOf } from "./token-items.ts";

// Filters run on these views and never on stored items, so no filter can reach a hash.

const stampFields: Collection["fields"] = {
  created: "date",
  updated: "date",
  "createdBy.securityId": "text",
  "createdBy.role": "text",
  "createdBy.authnStrategy": "text",
  "updatedBy.securityId": "text",
  "updatedBy.role": "text",
  "updatedBy.authnStrategy": "text",
};

export const administratorCollection: Collection = {
  fields: { id: "text", email: "text", username: "text", domains: "text", ...stampFields },
  searched: ["email", "username"],
};

export const accessTokenCollection: Collection = {
  fields: { id: "text", userId: "text", name: "text", ttl: "number", ...stampFields },
  searched: ["name"],
  // A client that kept the `id` it was given at creation holds the token itself.
  listedId: (id) => (ownerOfToken(id) ? tokenIdOf(id) : id),
};

export async function administratorView(
  services: Services,
  administrator: Administrator,
): Promise<JsonObject> {
  const { id, email, username } = administrator;
  return {
    id,
    email,
    ...(username !== undefined && { username }),
    domains: await grantedDomainIds(services, administrator),
    ...stampsView(administrator),
  };
}

export function accessTokenView(token: AccessToken): JsonObject {
  const { id, administratorId, name, lifetimeSeconds } = token;
  return {
    id,
    userId: administratorId,
    ...(name !== undefined && { name }),
    ...(lifetimeSeconds !== undefined && { ttl: lifetimeSeconds }),
    ...stampsView(token),
  };
}

/** An actor in the words of `whoami`. */
export function identityView({ kind, id = "" }: Actor): JsonObject {
  switch (kind) {
    case "superAdmin":
      return {
        securityId: "",
        role: "SuperAdmin",
        authnStrategy: id === "token" ? "adminToken" : id,
      };
    case "administrator": {
      const authnStrategy = /^(oidc|proxy):/.exec(id)?.[1] ?? "accessToken";
      return { securityId: id, role: "Admin", authnStrategy };
    }
    case "application":
      return { securityId: id, role: "Application", authnStrategy: "domainToken" };
    case "user":
      return { securityId: id, role: "AuthenticatedUser", authnStrategy: "jwt" };
    default:
      return { securityId: "", role: "Anonymous", authnStrategy: "ip" };
  }
}

function stampsView({ createdAt, createdBy, updatedAt, updatedBy }: Stamps): JsonObject {
  return {
    created: isoTime(createdAt),
    updated: isoTime(updatedAt),
    createdBy: identityView(createdBy),
    ...(updatedBy && { updatedBy: identityView(updatedBy) }),
  };
}
