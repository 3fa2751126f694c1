import * as z from "zod/mini";
import { emptyReply, jsonBody, jsonReply, named, type Section } from "../description.ts";
import { deleted, job, mmaduErrors, texts, time } from "./shared.ts";

const user = named(
  "User",
  z.looseObject({ id: z.string(), username: z.string(), roles: texts, authorities: texts }),
);

const userInput = named(
  "UserInput",
  z.looseObject({
    id: z.nullish(z.string()),
    username: z.string(),
    password: z.nullish(z.string()),
    roles: z.nullish(texts),
    authorities: z.nullish(texts),
  }),
);

const userPage = named(
  "UserPage",
  z.object({
    content: z.array(user),
    totalElements: z.int(),
    totalPages: z.int(),
    size: z.int(),
    number: z.int(),
    numberOfElements: z.int(),
    sort: z.object({ sorted: z.boolean(), unsorted: z.boolean(), empty: z.boolean() }),
    first: z.boolean(),
    last: z.boolean(),
    empty: z.boolean(),
    nextCursor: z.nullable(z.string()),
  }),
);

const account = named(
  "Account",
  z.object({
    uuid: z.string(),
    enabled: z.boolean(),
    emailVerified: z.boolean(),
    awaitingConfirmation: z.boolean(),
    admin: z.boolean(),
    permission: z.unknown(),
    hasPassword: z.boolean(),
    locked: z.boolean(),
    lockedUntil: z.nullable(time),
    lastSignInAt: z.nullable(time),
    createdAt: time,
    updatedAt: time,
  }),
);

const verdict = named(
  "Verdict",
  z.object({
    status: z.enum(["AUTHENTICATED", "USERNAME_INVALID", "PASSWORD_INVALID", "DOMAIN_INVALID"]),
    reason: z.optional(z.string()),
  }),
);

const DOMAIN = "/domains/:domainId";
const USERS = `${DOMAIN}/users`;
const USER = `${USERS}/:userId`;
const headers = {
  "If-Match": "The user's ETag. If the user has changed since, the answer is 412.",
};
const theUser = { 200: jsonReply("The user", user) };
const onePage = { 200: jsonReply("One page", userPage) };
const theAccount = { 200: jsonReply("The account's state", account) };

export const users: Section = {
  tag: "Users",
  description: "A domain's users, with any JSON attributes.",
  credentials: ["domainAuthToken"],
  errors: mmaduErrors,
  operations: {
    [`POST ${DOMAIN}/authenticate`]: {
      id: "authenticate",
      replies: { 200: jsonReply("The verdict, whether or not the password is right", verdict) },
    },
    [`POST ${USERS}`]: {
      id: "createUser",
      body: jsonBody(userInput),
      replies: { 201: emptyReply("Created, at the URL in Location") },
    },
    [`GET ${USERS}`]: { id: "listUsers", replies: onePage },
    [`GET ${USERS}/search`]: { id: "searchUsers", replies: onePage },
    [`GET ${USERS}/load`]: { id: "loadUser", replies: theUser },
    [`PATCH ${USERS}`]: {
      id: "updateUsers",
      replies: { 202: jsonReply("The job to follow", job), 204: emptyReply("All were changed") },
    },
    [`GET ${USER}`]: { id: "readUser", replies: theUser },
    [`PUT ${USER}`]: {
      id: "replaceUser",
      headers,
      body: jsonBody(userInput),
      replies: { 204: emptyReply("Replaced") },
    },
    [`PATCH ${USER}`]: { id: "patchUser", headers, replies: theUser },
    [`DELETE ${USER}`]: { id: "deleteUser", headers, replies: deleted },
    [`GET ${USER}/account`]: { id: "readAccount", replies: theAccount },
    [`PATCH ${USER}/account`]: { id: "changeAccount", headers, replies: theAccount },
    [`GET ${DOMAIN}/jobs/:jobId`]: { id: "readJob", replies: { 200: jsonReply("The job", job) } },
  },
};
