// What the Slurm runner tells the user.
import { readFileSync } from "node:fs";
import { shellPath } from "../../base/shell.js";
import { plural } from "../../base/text.js";
import { ClusterError, JobsLeft, TaskLost } from "./errors.js";

const LOG_LINES = 8;
const WAYS_OUT: Readonly<Record<string, string>> = {
  TIMEOUT: "Allow more --time or more --retries.",
  OUT_OF_MEMORY: "Allow more --memory.",
};

function pickUp(folder: string): string {
  return `Give the same command with --resume --out ${shellPath(folder)}, and no --overwrite`;
}

function endOf(log: string): string {
  try {
    const lines = readFileSync(log, "utf8").trimEnd().split("\n").slice(-LOG_LINES);
    return `Its log is ${log}, which ends:\n${lines.map((line) => `    ${line}`).join("\n")}`;
  } catch {
    return `It wrote no log at ${log}: it never began, or the nodes cannot reach that folder.`;
  }
}

/** `state` is Slurm's last word on the job, if it still remembers it. */
export function lost(folder: string, attempts: number, log: string, state?: string): TaskLost {
  const often = attempts > 1 ? ` ${attempts} times` : "";
  const how = state ? `, ${attempts > 1 ? "last " : ""}as ${state}` : "";
  const wayOut = WAYS_OUT[state ?? ""] ?? "Mend the cause, or allow more --retries.";
  return new TaskLost(
    `A task's Slurm job ended without a result${often}${how}. ${endOf(log)}`,
    `${wayOut} ${pickUp(folder)}, to go on from its checkpoint; finished work is kept.`,
  );
}

export function left(folder: string, submitted: number, unsubmitted: number): JobsLeft {
  const rest = unsubmitted > 0 ? `, and ${unsubmitted} not yet submitted` : "";
  return new JobsLeft(
    `Stopped waiting, with ${plural(submitted, "task")} left to run on Slurm${rest}.`,
    `${pickUp(folder)}, to pick them up, or cancel them with: stickle cancel ${shellPath(folder)}`,
  );
}

export function cancelled(folder: string): ClusterError {
  return new ClusterError(
    `The jobs of ${folder} were cancelled.`,
    `Finished work and checkpoints are kept. ${pickUp(folder)}, to go on.`,
  );
}

export function refused(complaint: string, folder: string, hasJobs: boolean): ClusterError {
  const earlier = ` Earlier jobs go on; to end them: stickle cancel ${shellPath(folder)}`;
  return new ClusterError(
    `Slurm did not take the jobs. It says: ${complaint}`,
    `Check --partition, --account, --time and --memory against the site's rules, and that Slurm is up. ${pickUp(folder)}.${hasJobs ? earlier : ""}`,
  );
}

export function stuck(folder: string, job: string, reason: string): string {
  return `Slurm is not starting job ${job}, for the reason ${reason}. It may need releasing. For other options, first end the jobs with: stickle cancel ${shellPath(folder)}`;
}
