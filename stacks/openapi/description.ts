import * as z from "zod/mini";
import type { Schema } from "../../core/validation.ts";

export const JSON_TYPE = "application/json";

/** A body's schemas by media type. */
export type Body = Record<string, Schema<unknown>>;

export interface ReplyDescription {
  description: string;
  /** Absent for a reply with no body. */
  body?: Body;
}

export interface OperationDescription {
  /** The method's name in a generated client. */
  id: string;
  /** Where the route's own schema is absent or says only "an object", because core checks the rest. */
  body?: Body;
  /** Optional request headers, and what each does. */
  headers?: Record<string, string>;
  replies: Record<number, ReplyDescription>;
}

/**
 * What a route's declaration leaves out: its replies. They are kept apart from the routes because
 * only the document needs them, and building their schemas would slow every cold start.
 */
export interface Section {
  tag: string;
  description: string;
  /** Security schemes that these routes take beside a Bearer token. */
  credentials: string[];
  errors: Body;
  /** By method and declared path. A route that is repeated under each domain is described once. */
  operations: Record<string, OperationDescription>;
}

export const schemaNames = z.registry<{ id: string }>();

/** Makes a schema one of the document's components, and so a type in a generated client. */
export function named<S extends Schema<unknown>>(id: string, schema: S): S {
  const copy = z.clone(schema);
  schemaNames.add(copy, { id });
  return copy;
}

export function jsonBody(schema: Schema<unknown>): Body {
  return { [JSON_TYPE]: schema };
}

export function jsonReply(description: string, schema: Schema<unknown>): ReplyDescription {
  return { description, body: jsonBody(schema) };
}

export function emptyReply(description: string): ReplyDescription {
  return { description };
}

export function formBody(schema: Schema<unknown>): Body {
  return { "application/x-www-form-urlencoded": schema };
}
