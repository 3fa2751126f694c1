import * as z from "zod/mini";
import { RollcallError } from "../errors.ts";
import { type Schema, validate } from "../validation.ts";

export type Environment = Record<string, string | undefined>;

export interface Setting<T> {
  /** The environment variable. `rollcall serve` derives its flag from it. */
  name: string;
  help: string;
  schema: Schema<T>;
}

/** A bad or missing setting. The message names it and never holds its value. */
export class SettingError extends Error {
  override readonly name = "SettingError";
}

export function defineSetting<T>(name: string, help: string, schema: Schema<T>): Setting<T> {
  return { name, help, schema };
}

/** An empty variable counts as unset. */
export function readSetting<T>(environment: Environment, setting: Setting<T>): T {
  try {
    return validate(setting.schema, environment[setting.name] || undefined, setting.name);
  } catch (error) {
    throw error instanceof RollcallError ? new SettingError(error.message) : error;
  }
}

/** Comma-separated items, each of which must pass the test. */
export function commaList(isItem: (item: string) => boolean, problem: string): Schema<string[]> {
  const split = z.transform((text: string) => text.split(",").map((part) => part.trim()));
  return z.pipe(z.string(), split).check(z.refine((items) => items.every(isItem), problem));
}

export const onOrOff = z._default(z.stringbool({ error: "must be true or false" }), false);
