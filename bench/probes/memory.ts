import { existsSync, readFileSync } from "node:fs";

const STATUS = "/proc/self/status";

/** Linux starts a child's `maxRSS` at its parent's size, so there the process's own mark is read. */
export function peakMegabytes(): number {
  const kilobytes = existsSync(STATUS)
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))?.[1])
    : process.resourceUsage().maxRSS;
  return kilobytes / 1024;
}
