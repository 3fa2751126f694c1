import { execFile } from "node:child_process";

/** Runs `rollcall check` in a process of its own. */
export function runCheck(flags, variables = {}) {
  const options = { env: { ...process.env, ...variables } };
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      ["cli/rollcall.mjs", "check", ...flags],
      options,
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}
