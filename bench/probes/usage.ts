// Loaded ahead of the command, to end its output with what the whole process used.
import { isMainThread } from "node:worker_threads";
import { cpuSeconds } from "../cpu.js";
import { peakMegabytes } from "./memory.js";

export interface Usage {
  cpuSeconds: number;
  wallSeconds: number;
  peakMegabytes: number;
}

if (isMainThread) {
  process.on("exit", () => {
    const usage: Usage = {
      cpuSeconds: cpuSeconds(),
      wallSeconds: process.uptime(),
      peakMegabytes: peakMegabytes(),
    };
    console.log(`\n${JSON.stringify(usage)}`);
  });
}
