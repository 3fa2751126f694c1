import * as z from "zod/mini";
import { jsonBody, jsonReply, named, type Section } from "../description.ts";
import { anyObject } from "./shared.ts";

const USERS = "/api/v1/ldap/users";
const GROUPS = "/api/v1/ldap/groups";
const UNITS = "/api/v1/ldap/organizations";

const entry = named("Entry", z.looseObject({ dn: z.string() }));
const success = z.literal(true);

const theEntry = { 200: jsonReply("The entry", entry) };
const byName = {
  200: jsonReply("Entries by name. Link leads to the next page", z.record(z.string(), entry)),
};
const inOrder = { 200: jsonReply("Entries. Link leads to the next page", z.array(entry)) };
const created = { 201: jsonReply("Created", z.object({ success, dn: z.string() })) };
const done = { 200: jsonReply("Done", named("Success", z.object({ success }))) };

const userMoved = z.object({ success, departmentPath: z.string(), departmentLink: z.string() });
const configuration = z.object({
  apiPrefix: z.string(),
  ldapBase: z.string(),
  features: anyObject,
});
const entrySchema = z.object({ strict: z.boolean(), attributes: anyObject });

export const directory: Section = {
  tag: "Directory",
  description: "Users, groups and organizations as LDAP-style entries.",
  credentials: [],
  errors: jsonBody(
    named("DirectoryError", z.object({ error: z.string(), detail: z.optional(z.string()) })),
  ),
  operations: {
    "GET /api/v1/config": {
      id: "describeDirectory",
      replies: { 200: jsonReply("The directory's features", configuration) },
    },
    "GET /api/v1/schemas/:file": {
      id: "readEntrySchema",
      replies: { 200: jsonReply("The schema", entrySchema) },
    },
    [`GET ${USERS}`]: { id: "listUserEntries", replies: byName },
    [`POST ${USERS}`]: { id: "createUserEntry", replies: created },
    [`GET ${USERS}/:id`]: { id: "readUserEntry", replies: theEntry },
    [`PUT ${USERS}/:id`]: { id: "modifyUserEntry", replies: done },
    [`DELETE ${USERS}/:id`]: { id: "deleteUserEntry", replies: done },
    [`POST ${USERS}/:id/move`]: {
      id: "moveUserEntry",
      replies: { 200: jsonReply("Moved", userMoved) },
    },
    [`GET ${GROUPS}`]: { id: "listGroups", replies: byName },
    [`POST ${GROUPS}`]: { id: "createGroup", replies: created },
    [`GET ${GROUPS}/:id`]: { id: "readGroup", replies: theEntry },
    [`PUT ${GROUPS}/:id`]: { id: "modifyGroup", replies: done },
    [`DELETE ${GROUPS}/:id`]: { id: "deleteGroup", replies: done },
    [`POST ${GROUPS}/:id/members`]: { id: "addMembers", replies: done },
    [`DELETE ${GROUPS}/:id/members/:memberId`]: { id: "removeMember", replies: done },
    [`POST ${GROUPS}/:id/rename`]: { id: "renameGroup", replies: done },
    [`POST ${GROUPS}/:id/move`]: { id: "moveGroup", replies: done },
    [`POST ${UNITS}`]: { id: "createOrganization", replies: created },
    [`GET ${UNITS}/:dn`]: { id: "readOrganization", replies: theEntry },
    [`GET ${UNITS}/:dn/subnodes`]: { id: "listSubnodes", replies: inOrder },
    [`GET ${UNITS}/:dn/subnodes/search`]: { id: "searchSubnodes", replies: inOrder },
    [`PUT ${UNITS}/:dn`]: { id: "modifyOrganization", replies: done },
    [`DELETE ${UNITS}/:dn`]: { id: "deleteOrganization", replies: done },
    [`POST ${UNITS}/:dn/move`]: {
      id: "moveOrganization",
      replies: { 200: jsonReply("Moved", z.object({ success, newDn: z.string() })) },
    },
  },
};
