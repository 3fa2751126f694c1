// Preloaded into a measured process. It samples, because on Linux `maxRSS` starts at the parent's.
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

const REPORT_DESCRIPTOR = 3;

if (isMainThread) {
  let peakBytes = 0;
  setInterval(() => {
    peakBytes = Math.max(peakBytes, process.memoryUsage.rss());
  }, 20).unref();
  process.on("exit", () => {
    const { user, system } = process.cpuUsage();
    writeSync(REPORT_DESCRIPTOR, JSON.stringify({ peakBytes, cpuSeconds: (user + system) / 1e6 }));
  });
}
