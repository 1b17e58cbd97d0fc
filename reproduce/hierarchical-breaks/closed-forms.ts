// The evidence of fixed-prior.stk, with no compiler and no sampler.
import { sum } from "../../workflow/diagnostics/estimates.js";
import { dot } from "../numbers.js";

const LAGS = 2;
const HAZARD_POINTS = 200;

/** The density of each row from `start` on, given those since `start`: a Student t. */
function predictives(y: readonly number[], start: number): number[] {
  let mean = [0, 0, 0];
  let spread = mean.map((_, i) => mean.map((_, j) => Number(i === j)));
  let squares = 1;
  // Gamma((df + 1) / 2) / Gamma(df / 2), which times its successor is df / 2.
  let ratio = Math.sqrt(Math.PI) / 2;
  return y.slice(start).map((value, seen) => {
    const df = 2 + seen;
    const x = [1, y[start + seen - 1], y[start + seen - 2]];
    const gain = spread.map((line) => dot(line, x));
    const width = 1 + dot(x, gain);
    const error = value - dot(x, mean);
    const growth = 1 + error ** 2 / width / squares;
    const density = (ratio / Math.sqrt(Math.PI * squares * width)) * growth ** (-(df + 1) / 2);
    mean = mean.map((old, i) => old + (gain[i] * error) / width);
    spread = spread.map((line, i) => line.map((old, j) => old - (gain[i] * gain[j]) / width));
    squares *= growth;
    ratio = df / 2 / ratio;
    return density;
  });
}

/** Sums over every age of the present regime, at every row. */
function filter(densities: number[][], hazard: number): number {
  let weights: number[] = [];
  let total = 0;
  for (let row = 0; row < densities.length; row++) {
    const ahead = [...weights.map((weight) => weight * (1 - hazard)), row === 0 ? 1 : hazard];
    const joint = ahead.map((weight, start) => weight * densities[start][row - start]);
    const density = sum(joint);
    weights = joint.map((weight) => weight / density);
    total += Math.log(density);
  }
  return total;
}

/** A negative hazard is integrated against Beta(1, 9), by the midpoint rule in its square root. */
export function exactLogEvidence(y: readonly number[], hazard: number): number {
  const densities = y.slice(LAGS).map((_, start) => predictives(y, start + LAGS));
  if (hazard >= 0) return filter(densities, hazard);
  const terms = Array.from({ length: HAZARD_POINTS }, (_, at) => {
    const root = (at + 0.5) / HAZARD_POINTS;
    const mass = (9 * (1 - root ** 2) ** 8 * 2 * root) / HAZARD_POINTS;
    return Math.log(mass) + filter(densities, root ** 2);
  });
  const top = Math.max(...terms);
  return top + Math.log(sum(terms.map((term) => Math.exp(term - top))));
}
