// Weights are kept beside their logs, because those with tiny masses underflow.
import { logAddExp } from "../math/elementary.js";
import { logGamma } from "../math/gamma.js";
import type { Random } from "../random.js";
import { drawBetaLogOdds } from "./bounded.js";
import { drawCategory, totalWeight } from "./category.js";
import { orImpossible } from "./family.js";

/** Masses below about 1e-302 overflow even in logs. Their logs stop here, to stay finite. */
const LOWEST_LOG = -1e303;
const SUM_TOLERANCE = 1e-6;

export const Dirichlet = {
  /**
   * Writes n weights and their logs from `offset`, reading the masses from 0. A zero mass gives a
   * zero weight. Returns false, writing nothing, if the masses are invalid or all zero.
   */
  draw(
    random: Random,
    weights: Float64Array,
    logWeights: Float64Array,
    offset: number,
    mass: Float64Array,
    n: number,
  ): boolean {
    if (Number.isNaN(totalWeight(mass, n))) return false;
    const end = offset + n;
    let total = 0;
    for (let at = offset; at < end; at++) {
      const shape = mass[at - offset];
      if (shape >= 1) {
        weights[at] = random.gamma(shape);
        logWeights[at] = Math.log(weights[at]);
      } else {
        logWeights[at] = shape > 0 ? Math.max(random.logGamma(shape), LOWEST_LOG) : -Infinity;
        weights[at] = Math.exp(logWeights[at]);
      }
      total += weights[at];
    }
    if (total < 1e-3) total = rescaleToLargest(random, weights, logWeights, offset, mass, n);
    const logTotal = Math.log(total);
    for (let at = offset; at < end; at++) {
      weights[at] /= total;
      logWeights[at] -= logTotal;
    }
    return true;
  },

  /** The weights must sum to 1. Entries with zero mass must have zero weight, and are skipped. */
  logDensity(logWeights: Float64Array, offset: number, mass: Float64Array, n: number): number {
    let logDensity = logGamma(totalWeight(mass, n));
    let sum = 0;
    for (let at = 0; at < n; at++) {
      const logWeight = logWeights[offset + at];
      if ((mass[at] === 0) !== (logWeight === -Infinity)) return -Infinity;
      if (mass[at] > 0) logDensity += (mass[at] - 1) * logWeight - logGamma(mass[at]);
      sum += Math.exp(logWeight);
    }
    return Math.abs(sum - 1) < SUM_TOLERANCE ? orImpossible(logDensity) : -Infinity;
  },
};

/** Makes the largest of a set of underflowing gamma draws 1, and returns their new total. */
function rescaleToLargest(
  random: Random,
  weights: Float64Array,
  logWeights: Float64Array,
  offset: number,
  mass: Float64Array,
  n: number,
): number {
  let largest = -Infinity;
  for (let at = offset; at < offset + n; at++) largest = Math.max(largest, logWeights[at]);
  if (largest === LOWEST_LOG) {
    // In this limit one entry takes everything, with a chance in proportion to its mass.
    logWeights[offset + drawCategory(random, mass, n)] = largest = 0;
  }
  let total = 0;
  for (let at = offset; at < offset + n; at++) {
    logWeights[at] -= largest;
    weights[at] = Math.exp(logWeights[at]);
    total += weights[at];
  }
  return total;
}

/**
 * Splits entry `at` into entries `at` and `at + 1` by a Beta(massKept, massRest) fraction.
 * If both masses are 0, the whole stays at `at`.
 */
export function splitWeight(
  random: Random,
  weights: Float64Array,
  logWeights: Float64Array,
  at: number,
  massKept: number,
  massRest: number,
): void {
  if (massRest === 0 && massKept >= 0) {
    weights[at + 1] = 0;
    logWeights[at + 1] = -Infinity;
    return;
  }
  const logWhole = logWeights[at];
  const logOdds = drawBetaLogOdds(random, massKept, massRest);
  const logLarger = -logAddExp(0, -Math.abs(logOdds));
  const logKept =
    massKept === 0 ? -Infinity : Math.max(logLarger + Math.min(0, logOdds), LOWEST_LOG);
  logWeights[at] = logWhole + logKept;
  logWeights[at + 1] = logWhole + Math.max(logLarger - Math.max(0, logOdds), LOWEST_LOG);
  weights[at] = Math.exp(logWeights[at]);
  weights[at + 1] = Math.exp(logWeights[at + 1]);
}
