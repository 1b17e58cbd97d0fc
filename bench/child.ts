import { spawn } from "node:child_process";

export interface ChildOptions {
  cwd?: string;
  env?: Record<string, string>;
}

const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
const COMPLAINT_LENGTH = 600;

/** Runs a command in a fresh process and gives the last line that it printed. */
export function lastLine(command: string[], { cwd, env }: ChildOptions = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(command[0], command.slice(1), {
      cwd,
      env: { ...process.env, ...ONE_THREAD, ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    let output = "";
    let complaint = "";
    child.stdout.on("data", (text) => (output += text));
    child.stderr.on("data", (text) => (complaint = (complaint + text).slice(-COMPLAINT_LENGTH)));
    child.on("error", reject);
    child.on("close", (status, signal) => {
      if (status === 0) resolve(output.trimEnd().split("\n").at(-1) ?? "");
      else reject(new Error(complaint.trim() || `${command[0]} ended with ${status ?? signal}.`));
    });
  });
}

export async function measure<Result>(command: string[], options?: ChildOptions): Promise<Result> {
  return JSON.parse(await lastLine(command, options));
}

/** One after another, so that measurements do not compete for the machine. */
export async function inTurn<Result>(
  count: number,
  task: (index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let index = 0; index < count; index++) results.push(await task(index));
  return results;
}
