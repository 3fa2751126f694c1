/// <reference path="./dynalite.d.ts" />
import { createRequire } from "node:module";
import type { Callback, Store } from "dynalite/db/index.js";
import validations from "dynalite/validations/index.js";
import * as z from "zod/mini";

const require = createRequire(import.meta.url);

export const READS = ["BatchGetItem", "DescribeTable", "GetItem", "Query", "Scan"];
const WRITES = ["BatchWriteItem", "CreateTable", "DeleteItem", "PutItem", "UpdateItem"];

interface Action {
  run(store: Store, request: unknown, callback: Callback): void;
  rules: { types: unknown; custom: unknown };
}

const actions = new Map<string, Action>(
  [...READS, ...WRITES].map((operation) => {
    const file = `${operation.charAt(0).toLowerCase()}${operation.slice(1)}.js`;
    return [
      operation,
      { run: require(`dynalite/actions/${file}`), rules: require(`dynalite/validations/${file}`) },
    ];
  }),
);

/** An error as DynamoDB sends it, which is also how dynalite throws it. */
export const wireError = z.object({
  statusCode: z.number(),
  body: z.looseObject({ __type: z.string() }),
});

export function refusal(type: string, fields: object): Error {
  const body = { __type: `com.amazonaws.dynamodb.v20120810#${type}`, ...fields };
  return Object.assign(new Error(type), { statusCode: 400, body });
}

export function fromCallback<T>(call: (callback: Callback<T>) => void): Promise<T | undefined> {
  return new Promise((resolve, reject) =>
    call((error, value) => (error ? reject(error) : resolve(value))),
  );
}

/** Validates and runs one operation with dynalite's own code. */
export async function runAction(store: Store, operation: string, input: unknown): Promise<unknown> {
  const action = actions.get(operation);
  if (!action) {
    throw refusal("UnknownOperationException", {});
  }
  const request = validations.checkTypes(input, action.rules.types);
  validations.checkValidations(request, action.rules.types, action.rules.custom, store);
  return fromCallback((callback) => action.run(store, request, callback));
}
