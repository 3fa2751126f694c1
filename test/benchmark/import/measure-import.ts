import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text as readText } from "node:stream/consumers";
import { hashPassword } from "../../../core/crypto/password.ts";

const ADMIN_TOKEN = "admin-token-for-the-benchmark";
const PASSWORD = "benchmark passphrase";
const REPORTER = new URL("./report-usage.mjs", import.meta.url).href;

/**
 * Runs `rollcall import` with a CSV of `count` hashed users, against a fresh `rollcall serve` on the
 * embedded database. The times include the command's start; the server's CPU includes its own.
 */
export async function measureImport(count) {
  const folder = await mkdtemp(join(tmpdir(), "rollcall-import-"));
  const file = join(folder, "users.csv");
  await writeFile(file, usersCsv(count, await hashPassword(PASSWORD)));
  const server = rollcall("serve", "--port=0", "--log-level=error", `--data-dir=${folder}/data`);
  try {
    const url = await addressOf(server.child);
    const startedAt = performance.now();
    const command = rollcall("import", file, "--url", url);
    const [summary, usage] = await Promise.all([readText(command.child.stdout), command.usage]);
    const seconds = (performance.now() - startedAt) / 1000;
    await checkOutcome(url, count, summary);
    server.child.kill("SIGTERM");
    return {
      count,
      seconds,
      usersPerSecond: count / seconds,
      serverCpuSeconds: JSON.parse(await server.usage).cpuSeconds,
      commandCpuSeconds: JSON.parse(usage).cpuSeconds,
      commandPeakMegabytes: JSON.parse(usage).peakBytes / 2 ** 20,
    };
  } finally {
    server.child.kill("SIGKILL");
    await server.usage;
    await rm(folder, { recursive: true, force: true });
  }
}

function usersCsv(count, hash) {
  const rows = Array.from(
    { length: count },
    (_, n) => `user${n},user${n}@example.com,Given${n % 500},Family${n},Team ${n % 40},"${hash}"\n`,
  );
  return `Username,Email,First Name,Last Name,Team,Password Hash\n${rows.join("")}`;
}

function rollcall(...args) {
  const child = spawn(process.execPath, ["--import", REPORTER, "cli/rollcall.mjs", ...args], {
    env: { ...process.env, ADMIN_TOKEN, ROLLCALL_TOKEN: "", DYNAMODB_ENDPOINT: "" },
    stdio: ["ignore", "pipe", "inherit", "pipe"],
  });
  return { child, usage: readText(child.stdio[3]) };
}

async function addressOf(server) {
  const [greeting] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  const url = /running at (\S+)/.exec(greeting)?.[1];
  if (!url) {
    throw new Error(`the server did not start: ${greeting}`);
  }
  return url;
}

/** A fast wrong answer must not count as a result. */
async function checkOutcome(url, count, summary) {
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
  const list = await (await fetch(`${url}/domains/0/users?size=1`, { headers })).json();
  const body = JSON.stringify({ username: `user${count - 1}`, password: PASSWORD });
  const reply = await fetch(`${url}/domains/0/authenticate`, { method: "POST", headers, body });
  const { status } = await reply.json();
  if (list.totalElements !== count || status !== "AUTHENTICATED") {
    throw new Error(`${list.totalElements} of ${count} users, the last is ${status}: ${summary}`);
  }
}
