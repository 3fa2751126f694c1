import { SettingError } from "../core/config/setting.ts";
import { serve } from "./serve.ts";

const USAGE_ERROR = 2;

function isUsageError(error: unknown): error is Error {
  const isBadFlag =
    error instanceof Error && "code" in error && String(error.code).startsWith("ERR_PARSE_ARGS");
  return isBadFlag || error instanceof SettingError;
}

export async function main([command, ...args]: string[]): Promise<void> {
  try {
    if (command !== "serve") {
      throw new SettingError("usage: rollcall serve [flags]");
    }
    await serve(args);
  } catch (error) {
    if (!isUsageError(error)) {
      throw error;
    }
    process.stderr.write(`rollcall: ${error.message}\n`);
    process.exitCode = USAGE_ERROR;
  }
}
