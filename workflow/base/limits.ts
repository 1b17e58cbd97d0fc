import type { ModelData } from "../../runtime/sampler.js";
import { UserError } from "./user-error.js";

export const MOST = {
  rows: 2_000_000,
  /** Values given to the model. `data.json` must fit in one string when it is read back. */
  cells: 15_000_000,
  chains: 1000,
  /** Kept, a chain. */
  draws: 10_000_000,
  ess: 1_000_000,
  sweeps: 1_000_000_000_000,
} as const;

export function requireAtMost(
  what: string,
  value: number,
  most: number,
  hint: string = "Ask for fewer.",
): void {
  if (value <= most) return;
  const [asked, limit] = [value, most].map((number) => number.toLocaleString("en-US"));
  throw new UserError(`${what} is ${asked}, and Stickle's limit is ${limit}.`, hint);
}

export function cellsIn({ series }: ModelData): number {
  return Object.values(series).reduce((total, { values }) => total + values.length, 0);
}

export function checkDataSize(data: ModelData): void {
  const hint = "Take a part with --from and --to, or a coarser frequency.";
  requireAtMost("The number of rows", data.rows, MOST.rows, hint);
  requireAtMost("The number of values in the data", cellsIn(data), MOST.cells, hint);
}
