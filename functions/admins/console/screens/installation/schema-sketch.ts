import { isJsonObject, type JsonObject } from "../../../../../core/json.ts";

const MAX_DEPTH = 6;

/** A JSON Schema as a short TypeScript-like type. `named` holds what `$ref` points to. */
export function sketchSchema(schema: unknown, named: Record<string, unknown>, depth = 0): string {
  if (!isJsonObject(schema) || depth > MAX_DEPTH) {
    return "any";
  }
  if (typeof schema.$ref === "string") {
    return sketchSchema(named[schema.$ref.replace(/.*\//, "")], named, depth);
  }
  const literals = schema.const === undefined ? schema.enum : [schema.const];
  if (Array.isArray(literals)) {
    return literals.map((literal) => JSON.stringify(literal)).join(" | ");
  }
  const alternatives = schema.anyOf ?? schema.oneOf;
  if (Array.isArray(alternatives)) {
    return alternatives.map((each) => sketchSchema(each, named, depth)).join(" | ");
  }
  if (schema.type === "array") {
    return `[${sketchSchema(schema.items, named, depth)}]`;
  }
  return isJsonObject(schema.properties)
    ? sketchObject(schema.properties, [schema.required].flat(), named, depth)
    : [schema.type ?? "any"].flat().join(" | ");
}

function sketchObject(
  properties: JsonObject,
  required: unknown[],
  named: Record<string, unknown>,
  depth: number,
): string {
  const indent = "  ".repeat(depth);
  const members = Object.entries(properties).map(([name, member]) => {
    const mark = required.includes(name) ? "" : "?";
    return `${indent}  ${name}${mark}: ${sketchSchema(member, named, depth + 1)}\n`;
  });
  return `{\n${members.join("")}${indent}}`;
}
