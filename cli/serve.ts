import { type ParseArgsConfig, parseArgs } from "node:util";
import type { Environment, Setting } from "../core/config/setting.ts";
import { ADMIN_TOKEN_ID } from "../core/tokens/token-items.ts";
import { retrieveToken } from "../core/tokens/tokens.ts";
import type { LocalStack } from "../stacks/local/stack.ts";
import { allSettings } from "./all-settings.ts";
import { type Command, helpColumns } from "./command.ts";

export const serveCommand: Command = {
  name: "serve",
  summary: "Run Rollcall on this machine, with its own database and mail inbox",
  async run(args) {
    const flags = parseArgs({ args, options: flagOptions() }).values;
    if (flags.help) {
      process.stdout.write(help());
      return 0;
    }
    const given = allSettings.map((setting) => [
      setting.name,
      flags[flagOf(setting)]?.toString() ?? process.env[setting.name],
    ]);
    await serve({ ...process.env, ...Object.fromEntries(given) });
    return 0;
  },
};

function flagOf({ name }: Setting<unknown>): string {
  return name.toLowerCase().replaceAll("_", "-");
}

function defaultOf({ schema }: Setting<unknown>): unknown {
  return schema.safeParse(undefined).data;
}

function isSwitch(setting: Setting<unknown>): boolean {
  return defaultOf(setting) === false;
}

function flagOptions(): NonNullable<ParseArgsConfig["options"]> {
  const flags = allSettings.map((setting) => [
    flagOf(setting),
    { type: isSwitch(setting) ? "boolean" : "string" },
  ]);
  return { ...Object.fromEntries(flags), help: { type: "boolean", short: "h" } };
}

function help(): string {
  const rows = allSettings.map((setting): [string, string] => {
    if (isSwitch(setting)) {
      return [`--${flagOf(setting)}`, setting.help];
    }
    const fallback = String(defaultOf(setting) ?? "");
    const note = fallback ? ` (default ${fallback})` : "";
    return [`--${flagOf(setting)} <value>`, setting.help + note];
  });
  return `Usage: rollcall serve [flags]

${serveCommand.summary}.

Each flag is also an environment variable: --data-dir is DATA_DIR. The flag wins.
Secrets that are not set are generated once and kept in the data folder.

${helpColumns(rows)}

Exit codes: 0 after SIGINT or SIGTERM, 2 for a bad flag or setting, 1 for any other failure.
`;
}

async function serve(environment: Environment): Promise<void> {
  const stopSignal = new Promise((resolve) => {
    process.on("SIGINT", resolve).on("SIGTERM", resolve);
  });
  // Loaded late, so that help and the other commands do not wait for it.
  const { startLocalStack } = await import("../stacks/local/stack.ts");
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

  Console:     ${publicUrl}/console
  Mail inbox:  ${publicUrl}/_local/mail
  Admin token: ${isSupplied ? "as set in ADMIN_TOKEN" : token}
  API key:     ${environment.API_KEY ? "as set in API_KEY" : apiKey}

Try it:

  curl ${publicUrl}/appDomains -H "domain-auth-token: ${token}"

`;
}
