// Slurm's own programs. None is called through a shell.
import { execFile } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { UserError } from "../../base/user-error.js";

const PATIENCE_MS = 120_000;
/** Slurm's default MaxArraySize. */
const USUAL_ARRAY_LIMIT = 1001;
/**
 * These would filter the queue, so that a live job seemed lost, make a program wait, or pass the
 * restarts of the job that runs this command on to the jobs that it submits.
 */
const UNWANTED_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$|SLURM_RESTART_COUNT$)/;
const ENDED_STATES: readonly string[] = [
  "BOOT_FAIL",
  "CANCELLED",
  "COMPLETED",
  "DEADLINE",
  "FAILED",
  "NODE_FAIL",
  "OUT_OF_MEMORY",
  "PREEMPTED",
  "TIMEOUT",
];

/** `unsure` says that the program was cut short, and may have done its work. */
export type Answer = { output: string } | { complaint: string; unsure: boolean };

/** One element of a job array. */
export interface QueuedJob {
  name: string;
  arrayId: string;
  index: number;
  state: string;
  reason: string;
  hasEnded: boolean;
}

export function isOnPath(program: string): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

export function requireSlurm(
  programs: readonly string[] = ["sbatch", "squeue"],
  hint: string = "Give the command on a cluster's login node, or leave out --executor slurm to run here.",
): void {
  const absent = programs.find((program) => !isOnPath(program));
  if (absent) throw new UserError(`Slurm's ${absent} is not on the path.`, hint);
}

export function call(program: string, args: readonly string[]): Promise<Answer> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !UNWANTED_VARIABLES.test(name)),
  );
  // Only sbatch reads the first name, and squeue and scancel must ask the same cluster.
  if (env.SBATCH_CLUSTERS) env.SLURM_CLUSTERS = env.SBATCH_CLUSTERS;
  return new Promise((resolve) => {
    const options = { env, timeout: PATIENCE_MS, maxBuffer: 1 << 28 };
    execFile(program, args, options, (error, output, errors) => {
      if (!error) return resolve({ output });
      const complaint = errors.trim() || `${program} ended with ${error.signal ?? error.code}`;
      const unsure = Boolean(error.signal) || /timed out|zero bytes/i.test(complaint);
      resolve({ complaint, unsure });
    });
  });
}

/** How many elements an array may have, counted from index 0. */
export async function arrayLimit(): Promise<number> {
  const answer = await call("scontrol", ["show", "config"]);
  const config = "output" in answer ? answer.output : "";
  const size = /^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? USUAL_ARRAY_LIMIT;
  const tasks = /\bmax_array_tasks=(\d+)/.exec(config)?.[1] ?? Infinity;
  return Math.min(Number(size), Number(tasks));
}

/** The user's jobs, with those that ended a short while ago. It needs no accounting. */
export async function readQueue(): Promise<QueuedJob[] | { complaint: string }> {
  const answer = await call("squeue", [
    "--noheader",
    "--all",
    "--array",
    "--states=all",
    `--user=${process.getuid?.()}`,
    "--format=%j|%F|%K|%T|%r",
  ]);
  if ("complaint" in answer) return answer;
  return answer.output.split("\n").flatMap((line) => {
    const [name, arrayId, indices, state, reason = ""] = line.trim().split("|");
    if (state === undefined) return [];
    const hasEnded = ENDED_STATES.includes(state);
    return indicesIn(indices).map((index) => ({ name, arrayId, index, state, reason, hasEnded }));
  });
}

/** Elements that have not begun may share a line, as in `0,4-9%2`. */
function indicesIn(text: string): number[] {
  return [...text.split("%")[0].matchAll(/(\d+)(?:-(\d+))?/g)].flatMap(([, first, last = first]) =>
    Array.from({ length: Number(last) - Number(first) + 1 }, (_, step) => Number(first) + step),
  );
}
