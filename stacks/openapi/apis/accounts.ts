import * as z from "zod/mini";
import { emptyReply, JSON_TYPE, jsonBody, jsonReply, named, type Section } from "../description.ts";
import { anyObject, keySetReply, problemErrors, time } from "./shared.ts";

const callId = z.nullable(z.union([z.string(), z.number()]));

const call = named(
  "RpcCall",
  z.object({
    jsonrpc: z.literal("2.0"),
    id: z.optional(callId),
    method: z.string(),
    params: z.optional(z.union([anyObject, z.array(z.unknown())])),
  }),
);

const answer = named(
  "RpcAnswer",
  z.object({
    jsonrpc: z.literal("2.0"),
    id: callId,
    result: z.optional(z.unknown()),
    error: z.optional(
      z.object({ code: z.int(), message: z.string(), data: z.optional(anyObject) }),
    ),
  }),
);

const activated = z.object({
  message: z.string(),
  result: z.object({ dateRegister: time, email: z.string() }),
});

const linkRefusal = z.union([
  z.object({ message: z.string(), parameter: z.string() }),
  z.object({ email: z.string(), reason: z.string(), token: z.string() }),
]);

export const accounts: Section = {
  tag: "Accounts",
  description:
    "Sign-up, sign-in and profiles over JSON-RPC 2.0. `login` takes Basic and X-API-KEY.",
  credentials: ["basic", "apiKey"],
  errors: { [JSON_TYPE]: z.union([answer, linkRefusal]), ...problemErrors },
  operations: {
    "POST /auth": {
      id: "callRpc",
      body: jsonBody(z.union([call, z.array(call)])),
      replies: {
        200: jsonReply("A result or an error for each call", z.union([answer, z.array(answer)])),
        204: emptyReply("Every call was a notification"),
      },
    },
    "GET /auth/confirm/register": {
      id: "confirmAccount",
      replies: { 200: jsonReply("The account is active", activated) },
    },
    "GET /auth/.well-known/jwks.json": { id: "readAccountKeys", replies: { 200: keySetReply } },
  },
};
