import * as z from "zod/mini";
import { emptyReply, jsonReply, named, type Section } from "../description.ts";
import { deleted, mmaduErrors, time } from "./shared.ts";

const token = named("Token", z.object({ id: z.string(), value: z.string() }));
const tokenList = z.object({ tokens: z.array(z.object({ id: z.string(), createdAt: time })) });
const binding = z.object({ tokenId: z.string(), domainId: z.string() });

export const tokens: Section = {
  tag: "Tokens",
  description: "The tokens that applications call with, and the domains that they open.",
  credentials: ["domainAuthToken"],
  errors: mmaduErrors,
  operations: {
    "GET /token": { id: "listTokens", replies: { 200: jsonReply("Every token's id", tokenList) } },
    "GET /token/generate": {
      id: "generateToken",
      replies: { 200: jsonReply("The new token", token) },
    },
    "GET /token/retrieve/:tokenId": {
      id: "readToken",
      replies: { 200: jsonReply("The token", token) },
    },
    "GET /token/reset/:tokenId": {
      id: "resetToken",
      replies: { 200: jsonReply("The token, with its new value", token) },
    },
    "DELETE /token/:tokenId": { id: "deleteToken", replies: deleted },
    "POST /token/setDomainAuthToken": { id: "bindToken", replies: { 204: emptyReply("Bound") } },
    "GET /token/domainAuth/:domainId": {
      id: "readTokenBinding",
      replies: { 200: jsonReply("The id of the domain's token", binding) },
    },
    "POST /token/checkDomainToken": {
      id: "checkToken",
      replies: { 200: jsonReply("The verdict", z.object({ matches: z.boolean() })) },
    },
  },
};
