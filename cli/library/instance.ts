// The process behind `startRollcall`. It is sent the options, answers once, and stops on a disconnect.
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as z from "zod/mini";
import { type Schema, validate } from "../../core/validation.ts";
import { allSettings } from "../all-settings.ts";
import type { Rollcall, RollcallOptions } from "./types.d.ts";

const settingNames = allSettings.map(({ name }) => name);

const optionsSchema: Schema<RollcallOptions> = z.strictObject({
  port: z.optional(z.number()),
  dataDirectory: z.optional(z.string()),
  adminToken: z.optional(z.string()),
  settings: z.optional(z.record(z.string(), z.string())),
});

function report(message: Omit<Rollcall, "stop"> | { failure: string }): void {
  if (process.connected) {
    process.send?.(message);
  }
}

async function serve(
  message: unknown,
  scratchFolder: string,
  until: Promise<unknown>,
): Promise<void> {
  const { port, dataDirectory, adminToken, settings } = validate(optionsSchema, message, "options");
  const unknown = Object.keys(settings ?? {}).find((name) => !settingNames.includes(name));
  if (unknown) {
    throw new Error(`there is no setting ${unknown}`);
  }
  const { startLocalStack } = await import("../../stacks/local/stack.ts");
  const stack = await startLocalStack({
    PORT: String(port ?? 0),
    DATA_DIR: dataDirectory ?? scratchFolder,
    ADMIN_TOKEN: adminToken,
    LOG_LEVEL: "error",
    // A test suite signs in from one address far faster than any person.
    RATE_LIMIT_PER_IP: "0",
    ...settings,
  });
  const { config } = stack.services;
  // The default PUBLIC_URL is also the issuer, which an OpenID client compares with the URL it used.
  const url = settings?.PUBLIC_URL ? stack.url : config.publicUrl;
  report({ url, adminToken: config.adminToken, apiKey: config.apiKey ?? "" });
  await until;
  await stack.stop();
}

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
const stopped = new Promise((resolve) => {
  process
    .on("disconnect", () => resolve(undefined))
    .on("SIGINT", resolve)
    .on("SIGTERM", resolve);
});
const [options] = await once(process, "message");
const scratchFolder = await mkdtemp(join(tmpdir(), "rollcall-"));
try {
  await serve(options, scratchFolder, stopped);
} catch (error) {
  report({ failure: error instanceof Error ? error.message : String(error) });
  await stopped;
} finally {
  await rm(scratchFolder, { recursive: true, force: true });
  process.exit();
}
