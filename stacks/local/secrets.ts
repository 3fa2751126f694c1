import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod/mini";
import { type Environment, SettingError } from "../../core/config/setting.ts";
import { randomSecret } from "../../core/crypto/secrets.ts";

const GENERATED = ["ADMIN_TOKEN", "MASTER_KEY", "API_KEY"];
const secretsFile = z.record(z.string(), z.string());

/**
 * Fills in the secrets that are not set, with values that are generated once and kept in the data
 * folder. Secrets that are set never touch the disk.
 */
export async function withGeneratedSecrets(
  environment: Environment,
  directory: string,
): Promise<Environment> {
  const path = join(directory, "secrets.json");
  const missing = GENERATED.filter((name) => !environment[name]);
  try {
    await mkdir(directory, { recursive: true, mode: 0o700 });
    const kept = await readKept(path);
    const generated = Object.fromEntries(
      missing.map((name) => [name, kept[name] ?? randomSecret()]),
    );
    if (missing.some((name) => !kept[name])) {
      const text = `${JSON.stringify({ ...kept, ...generated }, null, 2)}\n`;
      await writeFile(`${path}.new`, text, { mode: 0o600, flush: true });
      await rename(`${path}.new`, path);
    }
    // Setting MASTER_KEY for the first time is a rotation away from the generated one.
    const previous = [environment.PREVIOUS_MASTER_KEYS, environment.MASTER_KEY && kept.MASTER_KEY];
    return { ...environment, ...generated, PREVIOUS_MASTER_KEYS: previous.find(Boolean) };
  } catch (error) {
    const reason = error instanceof SyntaxError ? "secrets.json is not valid JSON" : String(error);
    throw new SettingError(`DATA_DIR cannot be used: ${reason}`);
  }
}

async function readKept(path: string): Promise<Record<string, string>> {
  try {
    return secretsFile.parse(JSON.parse(await readFile(path, "utf8")));
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "ENOENT") {
      return {};
    }
    throw error;
  }
}
