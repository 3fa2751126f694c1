// Lets `npm start` and `npm test` work in a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

const root = new URL("..", import.meta.url);

// npm writes this file last, so an interrupted install does not count as done.
if (!existsSync(new URL("node_modules/.package-lock.json", root))) {
  console.error("Installing dependencies. This happens once.");
  const { status } = spawnSync("npm ci --include=dev --loglevel=error", {
    cwd: root,
    stdio: "inherit",
    shell: true,
  });
  if (status !== 0) {
    process.exit(status ?? 1);
  }
}
