import { type ParseArgsConfig, parseArgs } from "node:util";
import { settings } from "../core/config/config.ts";
import type { Environment } from "../core/config/setting.ts";
import { ADMIN_TOKEN_ID } from "../core/tokens/token-items.ts";
import { retrieveToken } from "../core/tokens/tokens.ts";
import { localSettings } from "../stacks/local/settings.ts";
import { type LocalStack, startLocalStack } from "../stacks/local/stack.ts";

const allSettings = [...Object.values(localSettings), ...Object.values(settings)];
const SWITCHES = [settings.authDisabled.name];

function flagOf(settingName: string): string {
  return settingName.toLowerCase().replaceAll("_", "-");
}

/** Every setting is also a flag, and a flag beats the environment. */
function withFlags(environment: Environment, args: string[]): Environment {
  const options: ParseArgsConfig["options"] = Object.fromEntries(
    allSettings.map(({ name }) => [
      flagOf(name),
      { type: SWITCHES.includes(name) ? "boolean" : "string" },
    ]),
  );
  const { values } = parseArgs({ args, options });
  const given = allSettings.map(({ name }) => [
    name,
    values[flagOf(name)]?.toString() ?? environment[name],
  ]);
  return { ...environment, ...Object.fromEntries(given) };
}

export async function serve(args: string[]): Promise<void> {
  // The SDK would greet Node 20 with a notice about its own future releases.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";
  const environment = withFlags(process.env, args);
  const stopSignal = new Promise((resolve) => {
    process.on("SIGINT", resolve).on("SIGTERM", resolve);
  });
  const stack = await startLocalStack(environment);
  process.stdout.write(await greeting(stack, environment));
  await stopSignal;
  await stack.stop();
}

/** Shows the secrets that we generated, and never one that the operator supplied. */
async function greeting({ services }: LocalStack, environment: Environment): Promise<string> {
  const { publicUrl, apiKey } = services.config;
  const isSupplied = Boolean(environment.ADMIN_TOKEN);
  const token = isSupplied ? "$ADMIN_TOKEN" : (await retrieveToken(services, ADMIN_TOKEN_ID)).value;
  return `
Rollcall is running at ${publicUrl}

  Admin token: ${isSupplied ? "as set in ADMIN_TOKEN" : token}
  API key:     ${environment.API_KEY ? "as set in API_KEY" : apiKey}

Try it:

  curl ${publicUrl}/appDomains -H "domain-auth-token: ${token}"

`;
}
