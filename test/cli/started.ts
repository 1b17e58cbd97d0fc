import { spawn } from "node:child_process";
import { once } from "node:events";

/** Starts Node in a workspace. `ended` gives how it ended and what it said. */
export function started(args: string[], path: (name: string) => string, base = process.env) {
  const env = { ...base, STICKLE_CACHE: path("cache") };
  const child = spawn(process.execPath, args, { cwd: path("."), env });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const)
    child[stream].setEncoding("utf8").on("data", (text) => (printed[stream] += text));
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, ...printed }));
  const until = async (isDue: () => boolean) => {
    while (!isDue() && child.exitCode === null && child.signalCode === null)
      await new Promise((wake) => setTimeout(wake, 1));
  };
  return { child, printed, ended, until };
}
