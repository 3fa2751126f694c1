import { isJsonObject, type Json, type JsonObject, member } from "../../../core/json.ts";
import { RpcError } from "./errors.ts";

function badParameter(parameter: string, message: string, extra?: JsonObject): RpcError {
  return new RpcError("invalidParams", { message, parameter, ...extra });
}

/** A call's parameters, with the original service's wording for what is wrong with them. */
export class Params {
  private readonly values: JsonObject;

  /** Parameters given by position follow the order of `names`. */
  constructor(given: Json[] | JsonObject, names: string[]) {
    this.values = Array.isArray(given)
      ? Object.fromEntries(names.map((name, position) => [name, given[position] ?? null]))
      : given;
  }

  /** `null` counts as missing. */
  optional(name: string): Json | undefined {
    return member(this.values, name) ?? undefined;
  }

  any(name: string): Json {
    const value = this.optional(name);
    if (value === undefined) {
      throw badParameter(name, "missing parameter");
    }
    return value;
  }

  text(name: string): string {
    const value = this.any(name);
    if (typeof value !== "string" || value === "") {
      throw badParameter(name, `parameter ${name} must be a non empty string`);
    }
    return value;
  }

  object(name: string): JsonObject {
    const value = this.any(name);
    if (!isJsonObject(value) || Object.keys(value).length === 0) {
      throw badParameter(name, `parameter ${name} must be a non empty object`);
    }
    return value;
  }

  boolean(name: string): boolean {
    const value = this.any(name);
    if (typeof value !== "boolean") {
      // The misspelling is the original's, and clients may compare it.
      throw badParameter(name, `invalid ${name} paramemeter, must be Boolean`, { value });
    }
    return value;
  }
}
