import Ajv from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { openApiDocument } from "../../stacks/openapi/document.ts";
import { matchRoute } from "../../stacks/route-matching.ts";
import { recorded } from "./recorded.ts";

const operations = Object.entries(openApiDocument.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    routeKey: `${method.toUpperCase()} ${path}`,
    ...operation,
  })),
);

const ajv = new Ajv({ strict: false, validateFormats: false });
ajv.addSchema({ components: openApiDocument.components }, "document");
const validators = new Map();

function misfit(schema, text) {
  if (!validators.has(schema)) {
    validators.set(
      schema,
      ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"document#/'))),
    );
  }
  const validate = validators.get(schema);
  return validate(JSON.parse(text)) ? undefined : ajv.errorsText(validate.errors);
}

function problemWithReply({ responses }, { statusCode, headers, body }) {
  const reply = responses[statusCode] ?? responses[`${Math.floor(statusCode / 100)}XX`];
  const [type] = (headers["content-type"] ?? "").split(";");
  if (!reply) {
    return "the status is not described";
  }
  if (body === "" || !/[/+]json$/.test(type)) {
    return undefined;
  }
  return reply.content?.[type]
    ? misfit(reply.content[type].schema, body)
    : `${type} is not described`;
}

function exchanges() {
  return recorded("exchanges").flatMap(({ event, result }) => {
    const operation = matchRoute(operations, event.requestContext.http.method, event.rawPath);
    // A path such as `/users/..` fits a template, and is refused before any route sees it.
    const wasRouted = operation && "x-request-id" in result.headers && !event.rawPath.endsWith("/");
    return wasRouted ? [{ operation, event, result }] : [];
  });
}

test("every reply that the API suite got fits the document", () => {
  const all = exchanges();
  const problems = all.flatMap(({ operation, result }) => {
    const problem = problemWithReply(operation, result);
    return problem ? [`${operation.routeKey} ${result.statusCode}: ${problem}`] : [];
  });
  expect(all.length).toBeGreaterThan(1000);
  expect([...new Set(problems)]).toEqual([]);
});
