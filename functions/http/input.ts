import { invalid } from "../../core/errors.ts";
import { parseJson } from "../../core/json.ts";
import { type Schema, validate } from "../../core/validation.ts";
import { readText } from "./body.ts";
import type { Http } from "./route.ts";

/** A request's parts, checked against the schemas that its route declares. */
export class Input<Body, Query> {
  private parsed: { body: Body } | undefined;

  constructor(
    private readonly http: Http,
    private readonly schemas: { body?: Schema<Body>; query?: Schema<Query> },
  ) {}

  /** Read as JSON whatever the Content-Type, since documented clients often send none. */
  body(): Body {
    const schema = declared(this.schemas.body, "body");
    this.parsed ??= { body: validate(schema, parseJson(readText(this.http.env.event))) };
    return this.parsed.body;
  }

  /** A parameter that is given more than once arrives as an array. */
  query(): Query {
    const parameters = Object.entries(this.http.req.queries()).map(([name, values]) => [
      name,
      values.length === 1 ? values[0] : values,
    ]);
    return validate(
      declared(this.schemas.query, "query"),
      Object.fromEntries(parameters),
      "the query string",
    );
  }

  param(name: string): string {
    const value = this.http.req.param(name);
    if (value === undefined) {
      throw invalid(`the path has no ${name}`);
    }
    return value;
  }
}

function declared<T>(schema: Schema<T> | undefined, part: string): Schema<T> {
  if (!schema) {
    throw new Error(`this route declares no ${part}`);
  }
  return schema;
}
