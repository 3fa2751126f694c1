import { mkdir } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import db, { type Store } from "dynalite/db/index.js";
import { SettingError } from "../../../core/config/setting.ts";
import { randomHex } from "../../../core/crypto/secrets.ts";
import { closeServer, listen } from "../http-server.ts";
import { READS, refusal, runAction, wireError } from "./actions.ts";
import { Transactions } from "./transactions.ts";

export interface EmbeddedDatabase {
  endpoint: string;
  /** Random, so that no other program or web page on this machine can use the port. */
  accessKeyId: string;
  stop(): Promise<void>;
}

/** dynalite on disk, behind DynamoDB's wire protocol on a loopback port. */
export async function startEmbeddedDatabase(directory: string): Promise<EmbeddedDatabase> {
  const store = await openStore(directory);
  const transactions = new Transactions(store);
  const accessKeyId = randomHex(16);
  let lastWrite: Promise<unknown> = Promise.resolve();

  async function execute(request: IncomingMessage): Promise<unknown> {
    if (!request.headers.authorization?.includes(`Credential=${accessKeyId}/`)) {
      throw refusal("UnrecognizedClientException", { message: "unknown access key" });
    }
    const [, operation = ""] = String(request.headers["x-amz-target"]).split(".");
    const input: unknown = JSON.parse(await text(request));
    if (READS.includes(operation)) {
      return runAction(store, operation, input);
    }
    const write = lastWrite.then(() =>
      operation === "TransactWriteItems"
        ? transactions.run(input)
        : runAction(store, operation, input),
    );
    lastWrite = write.catch(() => undefined);
    return write;
  }

  const server = createServer(async (request, response) => {
    const { statusCode, body } = await execute(request).then(
      (reply) => ({ statusCode: 200, body: reply }),
      failureOf,
    );
    response.writeHead(statusCode, { "content-type": "application/x-amz-json-1.0" });
    response.end(JSON.stringify(body));
  });
  // Never closing an idle connection means never racing a client that is about to use it.
  server.keepAliveTimeout = 0;
  const port = await listen(server, 0, "127.0.0.1");

  return {
    endpoint: `http://127.0.0.1:${port}`,
    accessKeyId,
    async stop() {
      await closeServer(server);
      await lastWrite;
      await store.db.close._original();
    },
  };
}

async function openStore(directory: string): Promise<Store> {
  await mkdir(directory, { recursive: true, mode: 0o700 });
  const store = db.create({ path: directory, createTableMs: 0 });
  try {
    await store.db.open();
  } catch (error) {
    const cause = error instanceof Error ? String(error.cause) : "";
    const reason = /lock/i.test(cause)
      ? "is in use by another Rollcall"
      : `cannot be opened: ${cause}`;
    throw new SettingError(`DATA_DIR ${reason}`);
  }
  return store;
}

function failureOf(error: unknown): { statusCode: number; body: unknown } {
  const body = { __type: "InternalServerError", message: String(error) };
  return wireError.safeParse(error).data ?? { statusCode: 500, body };
}
