import * as z from "zod/mini";
import { actorSchema } from "../../../core/access/caller.ts";
import { emptyReply, jsonBody, jsonReply, named, type Section } from "../description.ts";
import { deleted, problemErrors, texts, time } from "./shared.ts";

const ALL = "/api/administrators";
const ONE = `${ALL}/:id`;
const TOKENS = `${ONE}/access-tokens`;

const identity = named(
  "Identity",
  z.object({ securityId: z.string(), role: z.string(), authnStrategy: z.string() }),
);
const stamps = {
  created: time,
  updated: time,
  createdBy: z.optional(identity),
  updatedBy: z.optional(identity),
};

const administrator = z.object({
  id: z.string(),
  email: z.string(),
  username: z.optional(z.string()),
  domains: texts,
  ...stamps,
});

const accessToken = z.object({
  id: z.string(),
  userId: z.string(),
  name: z.optional(z.string()),
  ttl: z.optional(z.int()),
  ...stamps,
});

const theAdministrator = {
  200: jsonReply("The administrator", named("Administrator", administrator)),
};
const counted = { 200: jsonReply("How many matched", z.object({ count: z.int() })) };
const changed = { 204: emptyReply("Changed") };
const MATCHES = "The matches, with the fields that the filter chose";

export const administrators: Section = {
  tag: "Administrators",
  description: "The people and scripts that run the installation, and their access tokens.",
  credentials: ["domainAuthToken"],
  errors: jsonBody(
    named(
      "AdministratorError",
      z.object({ message: z.string(), error: z.string(), statusCode: z.int() }),
    ),
  ),
  operations: {
    [`POST ${ALL}`]: { id: "createAdministrator", replies: theAdministrator },
    [`POST ${ALL}/login`]: {
      id: "logInAdministrator",
      replies: { 200: jsonReply("A new access token", z.object({ token: z.string() })) },
    },
    [`GET ${ALL}/whoami`]: { id: "whoAmI", replies: { 200: jsonReply("The caller", identity) } },
    [`GET ${ALL}`]: {
      id: "listAdministrators",
      replies: { 200: jsonReply(MATCHES, z.array(z.partial(administrator))) },
    },
    [`GET ${ALL}/count`]: { id: "countAdministrators", replies: counted },
    [`GET ${ONE}`]: { id: "readAdministrator", replies: theAdministrator },
    [`PATCH ${ONE}`]: { id: "changeAdministrator", replies: changed },
    [`PUT ${ONE}`]: { id: "replaceAdministrator", replies: changed },
    [`DELETE ${ONE}`]: { id: "deleteAdministrator", replies: deleted },
    [`POST ${ONE}/user-credential`]: {
      id: "setAdministratorPassword",
      replies: {
        200: jsonReply(
          "The new credential",
          z.object({ id: z.string(), userId: z.string(), ...stamps }),
        ),
      },
    },
    [`POST ${TOKENS}`]: {
      id: "createAccessToken",
      replies: { 200: jsonReply("The token", z.extend(accessToken, { listedId: z.string() })) },
    },
    [`GET ${TOKENS}`]: {
      id: "listAccessTokens",
      replies: { 200: jsonReply(MATCHES, z.array(z.partial(accessToken))) },
    },
    [`PATCH ${TOKENS}`]: { id: "changeAccessTokens", replies: counted },
    [`DELETE ${TOKENS}`]: { id: "deleteAccessTokens", replies: counted },
  },
};

const auditEntry = named(
  "AuditEntry",
  z.object({
    id: z.string(),
    at: time,
    actor: actorSchema,
    action: z.string(),
    subject: z.looseObject({ type: z.string(), id: z.string() }),
    fields: z.optional(texts),
  }),
);
const onePage = {
  200: jsonReply(
    "One page",
    z.object({ content: z.array(auditEntry), nextCursor: z.nullable(z.string()) }),
  ),
};

export const audit: Section = {
  tag: "Audit",
  description: "Who changed what, and when.",
  credentials: ["domainAuthToken"],
  errors: problemErrors,
  operations: {
    "GET /audit": { id: "readInstallationTrail", replies: onePage },
    "GET /domains/:domainId/audit": { id: "readDomainTrail", replies: onePage },
    "GET /domains/:domainId/users/:id/audit": { id: "readUserHistory", replies: onePage },
  },
};
