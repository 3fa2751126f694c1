import { publishedKeys } from "../../core/sessions/signing-keys.ts";
import { json } from "./replies.ts";
import { domainRoute, type Route } from "./route.ts";

/** Short, because a key that has leaked stays usable for as long as a cache holds it. */
export const PUBLIC_CACHING = { "cache-control": "public, max-age=300" };

/** Two functions publish the domain's keys, each at the path that its clients know. */
export function keySetRoute(path: string): Route {
  return domainRoute(
    { method: "GET", path, summary: "Read the public keys that verify tokens", access: "anyone" },
    async ({ context }) => json(await publishedKeys(context), 200, PUBLIC_CACHING),
  );
}
