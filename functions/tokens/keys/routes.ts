import * as z from "zod/mini";
import { readApiKey, resetApiKey } from "../../../core/sessions/api-key.ts";
import { listSigningKeys, rotateSigningKey } from "../../../core/sessions/signing-keys.ts";
import { ownApi } from "../../http/apis.ts";
import { keySetRoute } from "../../http/key-set-route.ts";
import { json } from "../../http/replies.ts";
import { type Api, domainRoute } from "../../http/route.ts";

const KEYS = "/domains/:domainId/keys";

const list = domainRoute(
  { method: "GET", path: KEYS, summary: "List the signing keys", access: "manageDomain" },
  async ({ context }) => json({ keys: await listSigningKeys(context) }),
);

const rotate = domainRoute(
  {
    method: "POST",
    path: `${KEYS}/rotate`,
    summary: "Sign with a new key from now on; revoke withdraws the earlier keys at once",
    access: "superAdmin",
    body: z.strictObject({ revoke: z._default(z.boolean(), false) }),
  },
  async ({ context, input, http }) => {
    await rotateSigningKey(context, http.env.event.body ? input.body() : { revoke: false });
    return json({ keys: await listSigningKeys(context) });
  },
);

const showApiKey = domainRoute(
  {
    method: "GET",
    path: `${KEYS}/api-key`,
    summary: "Read the X-API-KEY for JSON-RPC login",
    access: "manageDomain",
  },
  async ({ context }) => json({ apiKey: await readApiKey(context) }),
);

const replaceApiKey = domainRoute(
  {
    method: "POST",
    path: `${KEYS}/api-key/reset`,
    summary: "Replace the X-API-KEY",
    access: "manageDomain",
  },
  async ({ context }) => json({ apiKey: await resetApiKey(context) }),
);

export const keysApi: Api = ownApi([
  keySetRoute("/domains/:domainId/.well-known/jwks.json"),
  list,
  rotate,
  showApiKey,
  replaceApiKey,
]);
