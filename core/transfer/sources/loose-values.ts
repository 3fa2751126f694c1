import { isJsonObject, type Json, type JsonObject } from "../../json.ts";

/** Leaves out the members that a source did not give. */
export function given(members: Record<string, Json | undefined>): JsonObject {
  return Object.fromEntries(
    Object.entries(members).flatMap(([name, value]) =>
      value === undefined || value === null || value === "" ? [] : [[name, value]],
    ),
  );
}

export function objectsIn(list: Json | undefined): JsonObject[] {
  return Array.isArray(list) ? list.filter(isJsonObject) : [];
}

export function textIn(value: Json | undefined): string {
  return typeof value === "string" || typeof value === "number" ? String(value) : "";
}

export function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

/** From a date as text or in milliseconds. Gives nothing for what is neither. */
export function timeIn(value: Json | undefined): string | undefined {
  const isDate = typeof value === "number" || (typeof value === "string" && /^\d{4}-/.test(value));
  const date = isDate ? new Date(value) : undefined;
  return date && date.getTime() >= 0 ? date.toISOString() : undefined;
}

/** A list of one stands for its value, as in the directory API. */
export function unwrapped(value: Json): Json {
  return Array.isArray(value) && value.length === 1 ? (value[0] ?? null) : value;
}
