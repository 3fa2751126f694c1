import * as z from "zod/mini";
import { clientMetadataSchema, grantTypes } from "../../../core/oauth/client-metadata.ts";
import { emptyReply, formBody, jsonBody, jsonReply, named, type Section } from "../description.ts";
import { deleted, keySetReply, problemErrors, time } from "./shared.ts";

const DOMAIN = "/domains/:domainId";
const CLIENT = `${DOMAIN}/clients/:clientId`;
const optionalText = z.optional(z.string());

const signingKey = z.object({
  kid: z.string(),
  status: z.enum(["current", "retired"]),
  createdAt: time,
  publishedUntil: z.nullable(time),
});
const signingKeys = { 200: jsonReply("The keys", z.object({ keys: z.array(signingKey) })) };
const apiKey = { 200: jsonReply("The key", z.object({ apiKey: z.string() })) };

const client = named(
  "Client",
  z.object({
    client_id: z.string(),
    client_secret: optionalText,
    client_secret_expires_at: z.optional(z.int()),
    client_id_issued_at: z.int(),
    ...clientMetadataSchema.shape,
  }),
);
const theClient = { 200: jsonReply("The client", client) };

export const keysAndClients: Section = {
  tag: "Keys and clients",
  description: "A domain's signing keys, and the applications that sign in through it.",
  credentials: ["domainAuthToken"],
  errors: problemErrors,
  operations: {
    [`GET ${DOMAIN}/.well-known/jwks.json`]: {
      id: "readPublicKeys",
      replies: { 200: keySetReply },
    },
    [`GET ${DOMAIN}/keys`]: { id: "listSigningKeys", replies: signingKeys },
    [`POST ${DOMAIN}/keys/rotate`]: { id: "rotateSigningKey", replies: signingKeys },
    [`GET ${DOMAIN}/keys/api-key`]: { id: "readApiKey", replies: apiKey },
    [`POST ${DOMAIN}/keys/api-key/reset`]: { id: "resetApiKey", replies: apiKey },
    [`POST ${DOMAIN}/clients`]: {
      id: "createClient",
      replies: { 201: jsonReply("Created", client) },
    },
    [`GET ${DOMAIN}/clients`]: {
      id: "listClients",
      replies: { 200: jsonReply("Every client", z.object({ clients: z.array(client) })) },
    },
    [`GET ${CLIENT}`]: { id: "readClient", replies: theClient },
    [`PATCH ${CLIENT}`]: { id: "changeClient", replies: theClient },
    [`POST ${CLIENT}/secret`]: { id: "resetClientSecret", replies: theClient },
    [`DELETE ${CLIENT}`]: { id: "deleteClient", replies: deleted },
  },
};

const discovery = z.looseObject({
  issuer: z.string(),
  jwks_uri: z.string(),
  authorization_endpoint: z.string(),
  token_endpoint: z.string(),
  userinfo_endpoint: z.string(),
});

const clientCredentials = { client_id: optionalText, client_secret: optionalText };
const aboutOneToken = formBody(z.object({ token: z.string(), ...clientCredentials }));

const tokenRequest = z.object({
  grant_type: z.enum(grantTypes),
  code: optionalText,
  code_verifier: optionalText,
  redirect_uri: optionalText,
  refresh_token: optionalText,
  scope: optionalText,
  ...clientCredentials,
});

const issuedTokens = named(
  "IssuedTokens",
  z.object({
    access_token: z.string(),
    token_type: z.literal("Bearer"),
    expires_in: z.int(),
    scope: optionalText,
    id_token: optionalText,
    refresh_token: optionalText,
  }),
);

const claims = {
  200: jsonReply("The claims", named("Claims", z.looseObject({ sub: z.string() }))),
};

export const openId: Section = {
  tag: "OpenID Connect",
  description: "The endpoints that a client calls. Discovery also names the pages for browsers.",
  credentials: ["basic"],
  errors: jsonBody(
    named("OAuthError", z.object({ error: z.string(), error_description: z.string() })),
  ),
  operations: {
    [`GET ${DOMAIN}/.well-known/openid-configuration`]: {
      id: "discover",
      replies: { 200: jsonReply("The provider's metadata", discovery) },
    },
    [`POST ${DOMAIN}/oauth/token`]: {
      id: "issueTokens",
      body: formBody(tokenRequest),
      replies: { 200: jsonReply("The tokens", issuedTokens) },
    },
    [`GET ${DOMAIN}/oauth/userinfo`]: { id: "readUserInfo", replies: claims },
    [`POST ${DOMAIN}/oauth/userinfo`]: { id: "postUserInfo", replies: claims },
    [`POST ${DOMAIN}/oauth/revoke`]: {
      id: "revokeToken",
      body: aboutOneToken,
      replies: { 200: emptyReply("The token no longer works, if it ever did") },
    },
    [`POST ${DOMAIN}/oauth/introspect`]: {
      id: "introspectToken",
      body: aboutOneToken,
      replies: { 200: jsonReply("The token's state", z.looseObject({ active: z.boolean() })) },
    },
  },
};
