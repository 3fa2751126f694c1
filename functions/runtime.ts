import { readConfig } from "../core/config/config.ts";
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
  const config = readConfig(process.env, "aws");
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
