import { spawn } from "node:child_process";
import { once } from "node:events";

/** Starts Node in a workspace. `ended` gives how it ended and what it said. */
export function started(args: string[], path: (name: string) => string) {
  const env = { ...process.env, STICKLE_CACHE: path("cache") };
  const child = spawn(process.execPath, args, { cwd: path("."), env });
  let stderr = "";
  child.stdout.resume();
  child.stderr.on("data", (text) => (stderr += text));
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, stderr }));
  const until = async (isDue: () => boolean) => {
    while (!isDue() && child.exitCode === null && child.signalCode === null)
      await new Promise((wake) => setTimeout(wake, 1));
  };
  return { child, ended, until };
}
