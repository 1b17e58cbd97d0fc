// Loaded ahead of the command, to end its output with what the whole process used.
import { isMainThread } from "node:worker_threads";
import { peakMegabytes } from "./memory.js";

export interface Usage {
  cpuSeconds: number;
  wallSeconds: number;
  peakMegabytes: number;
}

if (isMainThread) {
  process.on("exit", () => {
    const { user, system } = process.cpuUsage();
    const usage: Usage = {
      cpuSeconds: (user + system) / 1e6,
      wallSeconds: process.uptime(),
      peakMegabytes: peakMegabytes(),
    };
    console.log(`\n${JSON.stringify(usage)}`);
  });
}
