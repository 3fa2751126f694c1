import { Resource } from "sst/resource";
import { readConfig, settings } from "../core/config/config.ts";
import { linkName } from "../core/config/links.ts";
import type { Environment } from "../core/config/setting.ts";
import { ensureInstalled } from "../core/installation/ensure.ts";
import { createServices, type Services } from "../core/services.ts";
import { createClient } from "../core/table/connection.ts";
import { Table } from "../core/table/table.ts";

/**
 * Builds a deployed function's handler. Bad settings throw at once, which fails the cold start. The
 * table is made ready by the first event, and by the next one if that fails.
 */
export function deployed<Event, Result>(
  createHandler: (services: Services) => (event: Event) => Promise<Result>,
): (event: Event) => Promise<Result> {
  const config = readConfig(deployedEnvironment(), "aws");
  const client = createClient({ endpoint: config.dynamodbEndpoint });
  const services = createServices({
    config,
    table: new Table({ client, tableName: config.tableName }),
  });
  const handler = createHandler(services);
  let isInstalled = false;
  return async (event) => {
    if (!isInstalled) {
      await ensureInstalled(services);
      isInstalled = true;
    }
    return handler(event);
  };
}

/** Each setting from the environment, or else from the SST link of the same name. */
function deployedEnvironment(): Environment {
  const links = new Map<string, { value?: string }>(Object.entries(Resource));
  const values = Object.values(settings).map((setting) => [
    setting.name,
    process.env[setting.name] || links.get(linkName(setting))?.value,
  ]);
  return Object.fromEntries(values);
}
