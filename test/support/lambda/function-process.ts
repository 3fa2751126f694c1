import { fork } from "node:child_process";
import { once } from "node:events";

/** A bundle in a process of its own. It is loaded by the first call, which is thus a cold start. */
export function startFunction(folder, environment, nodeFlags = []) {
  const child = fork(new URL("./runtime.mjs", import.meta.url), {
    cwd: folder,
    env: environment,
    execArgv: nodeFlags,
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  const exited = once(child, "exit");
  let log = "";
  child.stdout.on("data", (chunk) => {
    log += chunk;
  });

  /** Gives the results, and the milliseconds of clock and CPU that they took together. */
  async function run(events) {
    child.send(events);
    const [reply] = await Promise.race([
      once(child, "message"),
      exited.then(([code]) => [{ failure: `the function exited with ${code}` }]),
    ]);
    if (reply.failure) {
      throw new Error(reply.failure);
    }
    return reply;
  }

  return {
    run,
    invoke: async (event) => (await run([event])).results[0],
    log: () => log,
    async stop() {
      if (child.connected) {
        child.disconnect();
      }
      await exited;
    },
  };
}
