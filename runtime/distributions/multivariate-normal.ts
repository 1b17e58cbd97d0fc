// A `factor` is the lower Cholesky factor of the matrix named. A `residual` is value minus mean.
import {
  cholesky,
  logDeterminantFromCholesky,
  solveLower,
  solveLowerTransposed,
} from "../math/cholesky.js";
import { LOG_SQRT_TWO_PI } from "../math/elementary.js";
import { Scratch } from "../math/scratch.js";
import type { Random } from "../random.js";
import { orImpossible } from "./family.js";

interface MultivariateNormal {
  logDensity(residual: Float64Array, factor: Float64Array, n: number): number;
  draw(
    random: Random,
    out: Float64Array,
    mean: Float64Array,
    factor: Float64Array,
    n: number,
  ): Float64Array;
}

const vectorScratch = new Scratch();
const residualScratch = new Scratch();
const covarianceScratch = new Scratch();
const factorScratch = new Scratch();

export const NormalByCovariance: MultivariateNormal = {
  logDensity(residual, factor, n) {
    const whitened = vectorScratch.take(n);
    for (let at = 0; at < n; at++) whitened[at] = residual[at];
    solveLower(factor, whitened, n);
    let squares = 0;
    for (let at = 0; at < n; at++) squares += whitened[at] * whitened[at];
    const logDeterminant = logDeterminantFromCholesky(factor, n);
    return orImpossible(-0.5 * (squares + logDeterminant) - n * LOG_SQRT_TWO_PI);
  },
  draw(random, out, mean, factor, n) {
    const noise = drawNoise(random, n);
    for (let row = 0; row < n; row++) {
      let sum = 0;
      for (let k = 0; k <= row; k++) sum += factor[row * n + k] * noise[k];
      out[row] = mean[row] + sum;
    }
    return out;
  },
};

export const NormalByPrecision: MultivariateNormal = {
  logDensity(residual, factor, n) {
    let squares = 0;
    for (let column = 0; column < n; column++) {
      let whitened = 0;
      for (let k = column; k < n; k++) whitened += factor[k * n + column] * residual[k];
      squares += whitened * whitened;
    }
    const logDeterminant = logDeterminantFromCholesky(factor, n);
    return orImpossible(-0.5 * (squares - logDeterminant) - n * LOG_SQRT_TWO_PI);
  },
  draw(random, out, mean, factor, n) {
    const noise = solveLowerTransposed(factor, drawNoise(random, n), n);
    for (let at = 0; at < n; at++) out[at] = mean[at] + noise[at];
    return out;
  },
};

interface ObservedPart {
  observed: Float64Array;
  factor: Float64Array;
  count: number;
}

/** The entries that are not NaN, and the factor of their block. It holds until the next call here. */
export function observedPart(
  residual: Float64Array,
  matrix: Float64Array,
  n: number,
): ObservedPart {
  const observed = residualScratch.take(n);
  const block = covarianceScratch.take(n * n);
  let count = 0;
  let filled = 0;
  for (let row = 0; row < n; row++) {
    if (Number.isNaN(residual[row])) continue;
    observed[count++] = residual[row];
    for (let column = 0; column < n; column++) {
      if (!Number.isNaN(residual[column])) block[filled++] = matrix[row * n + column];
    }
  }
  return { observed, factor: cholesky(factorScratch.take(n * n), block, count), count };
}

/** The marginal log density of the entries of the residual that are not NaN. */
export function observedNormalLogDensity(
  residual: Float64Array,
  covariance: Float64Array,
  n: number,
): number {
  const { observed, factor, count } = observedPart(residual, covariance, n);
  return count === 0 ? 0 : NormalByCovariance.logDensity(observed, factor, count);
}

function drawNoise(random: Random, n: number): Float64Array {
  const noise = vectorScratch.take(n);
  for (let at = 0; at < n; at++) noise[at] = random.normal();
  return noise;
}

/** A copy of the residual in which the entries that are NaN are drawn given the others. */
export function completeNormal(
  random: Random,
  out: Float64Array,
  residual: Float64Array,
  covariance: Float64Array,
  n: number,
): Float64Array {
  // With the observed entries first, the Cholesky factor turns them into noise and noise into the rest.
  const isEmpty = (at: number): number => Number(Number.isNaN(residual[at]));
  const order = [...Array(n).keys()].sort((a, b) => isEmpty(a) - isEmpty(b));
  const sorted = Float64Array.from(order.flatMap((a) => order.map((b) => covariance[a * n + b])));
  const factor = cholesky(factorScratch.take(n * n), sorted, n);
  const noise = drawNoise(random, n);
  order.forEach((at, row) => {
    let mean = 0;
    for (let k = 0; k < row; k++) mean += factor[row * n + k] * noise[k];
    if (!isEmpty(at)) noise[row] = (residual[at] - mean) / factor[row * n + row];
    out[at] = mean + factor[row * n + row] * noise[row];
  });
  return out;
}
