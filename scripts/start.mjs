// Runs the server in this same process, so that signals reach it.
import "./install-if-missing.mjs";

await import("../cli/load-typescript.mjs");
const { main } = await import("../cli/main.ts");
process.exitCode = await main(["serve", ...process.argv.slice(2)]);
