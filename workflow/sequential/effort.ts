import { UserError } from "../base/user-error.js";
import type { PopulationSize } from "./population.js";

export const DEFAULT_REPLICATES = 8;
const EFFORT = { least: 0.01, most: 1000 };
const MOST_REPLICATES = 10_000;

const WARMUP = 1000;
/** A short series makes a sweep cheap, and so gets more of them. */
const PARENTS = { fewest: 200, most: 500, rowsInAll: 100_000 };

/** `effort` multiplies the sweeps. */
export function populationSize(rows: number, effort: number): PopulationSize {
  const parents = Math.min(PARENTS.most, Math.max(PARENTS.fewest, PARENTS.rowsInAll / rows));
  return { parents: Math.ceil(effort * parents), warmup: Math.ceil(effort * WARMUP) };
}

export interface PassOptions {
  /** Multiplies the sweeps of each pass. Four times as many about halve the Monte Carlo error. */
  effort?: number;
  /** Independent passes, whose spread gives that error. */
  replicates?: number;
  seed?: number;
}

export function checkedPasses(given: PassOptions): Required<PassOptions> {
  const { effort = 1, replicates = DEFAULT_REPLICATES, seed = 1 } = given;
  if (!(effort >= EFFORT.least && effort <= EFFORT.most))
    throw new UserError(
      `--effort cannot be ${effort}.`,
      `Give a number from ${EFFORT.least} to ${EFFORT.most}.`,
    );
  if (!(Number.isInteger(replicates) && replicates >= 2 && replicates <= MOST_REPLICATES)) {
    throw new UserError(
      `--replicates cannot be ${replicates}.`,
      `Give a whole number from 2 to ${MOST_REPLICATES}: the error comes from their spread.`,
    );
  }
  if (!(Number.isSafeInteger(seed) && seed >= 0))
    throw new UserError(`--seed cannot be ${seed}.`, "Give a whole number from 0 up.");
  return { effort, replicates, seed };
}
