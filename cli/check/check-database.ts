import { existsSync } from "node:fs";
import { join } from "node:path";
import { type CheckReport, checkTable } from "../../core/check/check-table.ts";
import { type Config, settings } from "../../core/config/config.ts";
import { type Environment, readSetting, SettingError } from "../../core/config/setting.ts";
import { installationItem, installationKey } from "../../core/installation/state.ts";
import { createClient } from "../../core/table/connection.ts";
import { Table } from "../../core/table/table.ts";
import { startEmbeddedDatabase } from "../../stacks/local/database/embedded.ts";
import { type Database, localAwsOptions } from "../../stacks/local/database/open.ts";
import { localSettings } from "../../stacks/local/settings.ts";

export async function checkDatabase(
  environment: Environment,
  platform: Config["platform"],
): Promise<CheckReport | { failure: string }> {
  const tableName = readSetting(environment, settings.tableName);
  const database = await connect(environment, platform);
  try {
    const table = new Table({ client: database.client, tableName });
    // Otherwise the wrong table would pass for a sound one.
    if (!(await table.get(installationItem, installationKey))) {
      return { failure: `${tableName} holds no Rollcall installation` };
    }
    return await checkTable(table);
  } catch (error) {
    return { failure: String((error instanceof Error && error.cause) || error) };
  } finally {
    await database.close();
  }
}

/** Unlike a start, this creates neither a data folder nor a table. */
async function connect(environment: Environment, platform: Config["platform"]): Promise<Database> {
  const endpoint = readSetting(environment, settings.dynamodbEndpoint);
  if (platform === "aws") {
    const client = createClient({ endpoint });
    return { client, close: async () => client.destroy() };
  }
  if (endpoint) {
    const client = createClient(localAwsOptions(environment, endpoint));
    return { client, close: async () => client.destroy() };
  }
  const directory = join(readSetting(environment, localSettings.dataDirectory), "database");
  if (!existsSync(directory)) {
    throw new SettingError(`DATA_DIR holds no database: there is no ${directory}`);
  }
  const embedded = await startEmbeddedDatabase(directory);
  const credentials = { AWS_ACCESS_KEY_ID: embedded.accessKeyId };
  const client = createClient(localAwsOptions(credentials, embedded.endpoint));
  return {
    client,
    async close() {
      client.destroy();
      await embedded.stop();
    },
  };
}
