import type { Rule } from "../../core/access/rules.ts";
import type { Operation, Parameter, Reply } from "../../functions/http/openapi.ts";
import type { Route } from "../../functions/http/route.ts";
import { jsonBody, type OperationDescription, type Section } from "./description.ts";
import type { SchemaWriter } from "./json-schema.ts";

const PATH_PARAMETER = /:(\w+)(\{[^}]*\})?/g;

const audiences: Record<Rule, string> = {
  anyone: "Open to anyone.",
  superAdmin: "For the super-admin.",
  operator: "For the super-admin and administrators, each within their own reach.",
  manageDomain: "For the super-admin, and administrators who were granted the domain.",
  manageUsers:
    "For the super-admin, and for the domain's administrators, application token and admin users.",
  insider: "For those who manage the domain's users, and for a user on their own account.",
};

/** From Hono's syntax to OpenAPI's. */
export function documentedPath({ path }: Route): string {
  return path.replace(PATH_PARAMETER, "{$1}");
}

export function writeOperation(
  schemas: SchemaWriter,
  route: Route,
  section: Section,
  described: OperationDescription,
): Operation {
  const body = described.body ?? (route.body && jsonBody(route.body));
  const schemes = ["bearer", ...section.credentials].map((scheme) => ({ [scheme]: [] }));
  return {
    operationId: described.id,
    summary: route.summary,
    description: audiences[route.access],
    tags: [section.tag],
    security: route.access === "anyone" ? [{}, ...schemes] : schemes,
    parameters: [
      ...pathParameters(route),
      ...(route.query ? schemas.queryParameters(route.query) : []),
      ...headerParameters(described),
    ],
    requestBody: body && { required: true, content: schemas.content(body) },
    responses: writeReplies(schemas, section, described),
  };
}

function pathParameters({ path }: Route): Parameter[] {
  return [...path.matchAll(PATH_PARAMETER)].map(([, name = ""]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
}

function headerParameters({ headers = {} }: OperationDescription): Parameter[] {
  return Object.entries(headers).map(([name, description]) => ({
    name,
    in: "header",
    required: false,
    description,
    schema: { type: "string" },
  }));
}

function writeReplies(
  schemas: SchemaWriter,
  { errors }: Section,
  { replies }: OperationDescription,
): Record<string, Reply> {
  const all = {
    ...replies,
    "4XX": { description: "The request was refused", body: errors },
    "5XX": {
      description: "A fault on the server. Send the request again after a 503",
      body: errors,
    },
  };
  const entries = Object.entries(all).map(([status, { description, body }]) => [
    status,
    { description, content: body && schemas.content(body) },
  ]);
  return Object.fromEntries(entries);
}
