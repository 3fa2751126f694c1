import { readFileSync } from "node:fs";

/** The most memory that this process has held. On Linux `maxRSS` would count its parent's too. */
export function peakMegabytes() {
  const kilobytes =
    process.platform === "linux"
      ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1])
      : process.resourceUsage().maxRSS;
  return kilobytes / 1024;
}
