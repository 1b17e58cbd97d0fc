import { checkWhole } from "../../base/check-whole.js";
import { UserError } from "../../base/user-error.js";

export const DEFAULT_RETRIES = 3;

export interface SlurmOptions {
  partition?: string;
  account?: string;
  /** The limit of each job, as sbatch reads it: `30`, `2:00:00` or `1-12`. */
  time?: string;
  /** For each job, as sbatch reads it: `500M` or `4G`. */
  memory?: string;
  /** Node on the compute nodes. By default this process's own, or failing that `node`. */
  nodejs?: string;
  /** How often a task whose job ends early is submitted again. */
  retries?: number;
  /** Tasks a job. By default a first timing decides. */
  batch?: number;
  /** Seconds between calls of squeue. By default they grow from 2 to 30. */
  poll?: number;
  /** Stops the waiting, and leaves the jobs running. */
  signal?: AbortSignal;
  /** Told what is submitted, and what goes wrong in passing. */
  onNote?: (text: string) => void;
}

export function checkSlurmOptions({ time, memory, retries, batch, poll }: SlurmOptions): void {
  if (retries !== undefined) checkWhole("retries", retries, 0);
  if (batch !== undefined) checkWhole("batch", batch, 1);
  if (poll !== undefined && !(poll > 0 && poll <= 3600))
    throw new UserError(`--poll cannot be ${poll}.`, "Give seconds, above 0 and up to 3600.");
  if (time !== undefined && Number.isNaN(secondsIn(time))) {
    throw new UserError(
      `--time cannot be ${time}.`,
      "Give minutes, HOURS:MINUTES:SECONDS or DAYS-HOURS, as in 30, 2:00:00 or 1-12.",
    );
  }
  if (memory !== undefined && !/^\d+([KMGT]B?)?$/i.test(memory)) {
    throw new UserError(
      `--memory cannot be ${memory}.`,
      "Give a whole number and a unit, as in 500M or 4G.",
    );
  }
}

/** Reads sbatch's forms of a time limit, in which zero means none. NaN for any other text. */
export function secondsIn(time: string): number {
  if (/^(infinite|unlimited)$/i.test(time)) return Infinity;
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(time) ?? [];
  if (clock === undefined) return NaN;
  const parts = clock.split(":").map(Number);
  if (days === undefined && parts.length < 3) parts.unshift(0);
  const [hours, minutes = 0, seconds = 0] = parts;
  return ((Number(days ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds || Infinity;
}
