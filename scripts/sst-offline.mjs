// Unpacks SST's components and types into .sst/platform without the network, for the type check and
// the stack tests. `sst install` alone would first download Pulumi. The SST_SKIP_ and SST_BUN_
// variables are not documented, which is why package.json pins sst exactly.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";

// SST asks a registry for the provider's manifest, which is already installed.
const manifest = readFileSync("node_modules/@pulumi/aws/package.json");
const registry = createServer((request, response) =>
  request.url.startsWith("/@pulumi/aws/") ? response.end(manifest) : response.writeHead(404).end(),
);
await once(registry.listen(0, "127.0.0.1"), "listening");

const sst = spawn("node_modules/.bin/sst", ["install", "--stage", "offline"], {
  stdio: "inherit",
  env: {
    ...process.env,
    SST_TELEMETRY_DISABLED: "1",
    SST_SKIP_DEPENDENCY_CHECK: "1",
    SST_BUN_PATH: "true",
    NPM_REGISTRY: `http://127.0.0.1:${registry.address().port}`,
  },
});
const [code] = await once(sst, "exit");
process.exit(code ?? 1);
