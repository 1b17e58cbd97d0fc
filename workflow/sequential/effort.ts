import type { PopulationSize } from "./population.js";

export const DEFAULT_REPLICATES = 8;

const WARMUP = 1000;
/** A short series makes a sweep cheap, and so gets more of them. */
const PARENTS = { fewest: 200, most: 500, rowsInAll: 100_000 };

/** `effort` multiplies the sweeps. */
export function populationSize(rows: number, effort: number): PopulationSize {
  const parents = Math.min(PARENTS.most, Math.max(PARENTS.fewest, PARENTS.rowsInAll / rows));
  return { parents: Math.ceil(effort * parents), warmup: Math.ceil(effort * WARMUP) };
}
