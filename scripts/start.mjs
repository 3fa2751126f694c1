// Runs the TypeScript source in this same process, so that signals reach the server.
import "./install-if-missing.mjs";

const { register } = await import("tsx/esm/api");
register();
const { main } = await import("../cli/main.ts");
await main(["serve", ...process.argv.slice(2)]);
