// Dirichlet weights that a line multiplies by tilts and normalises again (Dawson, Huang and Morrison 2017).
import { Dirichlet } from "../../distributions/index.js";
import { logBeta } from "../../math/gamma.js";
import type { Random } from "../../random.js";
import { numericalFailure } from "../errors.js";

/** Rates are held above this, which leaves room to divide counts by them and add those up. */
const LEAST_RATE = 1e-280;
/** From here on a Poisson sampler's rounding, about 1e-5, exceeds the normal approximation's error. */
const NORMAL_FROM = 1e10;

function drawCount(random: Random, mean: number): number {
  if (mean >= NORMAL_FROM) return Math.round(mean + Math.sqrt(mean) * random.normal());
  return mean > 0 ? random.poisson(mean) : 0;
}

export function drawTotalRate(random: Random, mass: number): number {
  return Math.max(random.gamma(mass), LEAST_RATE);
}

/** The time that so many jumps took at this rate. */
export function drawHoldingTime(random: Random, jumps: number, rate: number): number {
  return random.gamma(jumps) / Math.max(rate, LEAST_RATE);
}

/**
 * A tilted draw is one from the weights that is kept with a chance in proportion to its tilt. Adds to
 * `counts` the draws that were turned back on the way to `kept` of them. Only the ratios of the tilts
 * matter, so the largest is scaled to 1, which is valid for any and turns back fewest.
 */
export function addFailedJumps(
  random: Random,
  counts: Float64Array,
  weights: Float64Array,
  offset: number,
  tilts: Float64Array,
  size: number,
  kept: number,
): void {
  let largest = 0;
  for (let to = 0; to < size; to++) if (tilts[to] > largest) largest = tilts[to];
  let chance = 0;
  for (let to = 0; to < size; to++) chance += weights[offset + to] * (tilts[to] / largest);
  const time = drawHoldingTime(random, kept, chance);
  for (let to = 0; to < size; to++)
    counts[offset + to] += drawCount(
      random,
      time * weights[offset + to] * (1 - tilts[to] / largest),
    );
}

/** Independent gamma variates, divided by their sum. */
export function drawNormalisedRates(
  random: Random,
  weights: Float64Array,
  logWeights: Float64Array,
  offset: number,
  shapes: Float64Array,
  rates: Float64Array,
  size: number,
  name: string,
): void {
  const isDrawn = Dirichlet.draw(random, weights, logWeights, offset, shapes, size);
  const end = offset + size;
  let largest = -Infinity;
  for (let at = offset; at < end; at++)
    largest = Math.max(largest, (logWeights[at] -= Math.log(rates[at - offset])));
  if (!isDrawn || !Number.isFinite(largest)) throw numericalFailure(name, "Gibbs step");
  let total = 0;
  for (let at = offset; at < end; at++) total += weights[at] = Math.exp(logWeights[at] - largest);
  const logTotal = largest + Math.log(total);
  for (let at = offset; at < end; at++) {
    weights[at] /= total;
    logWeights[at] -= logTotal;
  }
}

/**
 * `dirichletLogMarginal` as a function of the masses alone. What it leaves out grows with the counts,
 * and with failed jumps can be so large that nothing of the masses would survive rounding.
 */
export function logMarginalOfMass(counts: Float64Array, mass: Float64Array, size: number): number {
  let logMarginal = 0;
  let totalCount = 0;
  let totalMass = 0;
  for (let at = 0; at < size; at++) {
    if (!(mass[at] >= 0)) return -Infinity;
    if (counts[at] > 0) logMarginal -= logBeta(mass[at], counts[at]);
    totalCount += counts[at];
    totalMass += mass[at];
  }
  if (!(totalMass > 0)) return -Infinity;
  return totalCount > 0 ? logMarginal + logBeta(totalMass, totalCount) : 0;
}
