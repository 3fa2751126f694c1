import type { JsonObject } from "../../../../../core/json.ts";
import { textOf } from "../../ui/text.ts";

/** The directory API may have stored several values, or several lines. */
export function descriptionOf(attributes: JsonObject): string {
  return [attributes.description].flat().map(textOf).join(" ").replace(/\s+/g, " ").trim();
}

/** Keeps the stored form unless the text was edited. */
export function withDescription(attributes: JsonObject, typed: string): JsonObject {
  if (typed === descriptionOf(attributes)) {
    return attributes;
  }
  const { description: _replaced, ...others } = attributes;
  return typed ? { ...others, description: typed } : others;
}
