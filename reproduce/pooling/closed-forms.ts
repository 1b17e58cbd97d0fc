// Pools whose weights are a formula in the earlier rows. Each row holds the models' log densities.
import { sum } from "../../workflow/diagnostics/estimates.js";
import { normalised } from "../numbers.js";

type Rows = readonly (readonly number[])[];

const EM_STEPS = 200;

function sharesOf(logs: readonly number[]): number[] {
  const peak = Math.max(...logs);
  return normalised(logs.map((log) => Math.exp(log - peak)));
}

export function columnSums(rows: Rows, width: number): number[] {
  return Array.from({ length: width }, (_, model) => sum(rows.map((row) => row[model])));
}

export function averagingWeights(past: Rows): number[] {
  return sharesOf(columnSums(past, past[0].length));
}

/** The weights with the best log score so far, by EM. */
export function optimalWeights(past: Rows): number[] {
  const densities = past.map(sharesOf);
  let weights = past[0].map(() => 1 / past[0].length);
  for (let step = 0; step < EM_STEPS; step++) {
    const next = weights.map(() => 0);
    for (const row of densities) {
      let mixed = 0;
      for (let at = 0; at < row.length; at++) mixed += weights[at] * row[at];
      for (let at = 0; at < row.length; at++) next[at] += (weights[at] * row[at]) / mixed;
    }
    weights = next.map((count) => count / past.length);
  }
  return weights;
}

/** The log score from row `first` on, with each row's weights taken from those before it. */
export function scoreOf(rows: Rows, first: number, weightsFrom: (past: Rows) => number[]): number {
  return sum(
    rows.slice(first).map((row, at) => {
      const weights = weightsFrom(rows.slice(0, first + at));
      return Math.log(sum(row.map((log, model) => weights[model] * Math.exp(log))));
    }),
  );
}
