import { type Dirichlet, splitWeight } from "../../distributions/index.js";
import { logAddExp, logBeta, logGamma, logRising } from "../../math/index.js";
import type { Random } from "../../random.js";

// In all of these the last of `size` slots is the mass not yet broken off.

function isConcentration(concentration: number): boolean {
  return concentration > 0 && concentration < Infinity;
}

/** Stick-breaking weights with Beta(1, concentration) fractions, in the order of breaking. */
export const Sticks = {
  draw(
    random: Random,
    weights: Float64Array,
    logWeights: Float64Array,
    offset: number,
    concentration: number,
    size: number,
  ): boolean {
    weights[offset] = 1;
    logWeights[offset] = 0;
    for (let at = 0; at < size - 1; at++)
      splitWeight(random, weights, logWeights, offset + at, 1, concentration);
    return isConcentration(concentration);
  },

  logDensity(logWeights: Float64Array, concentration: number, size: number): number {
    if (!isConcentration(concentration)) return -Infinity;
    let logLeft = logWeights[size - 1];
    let logDensity = (size - 1) * Math.log(concentration) + (concentration - 1) * logLeft;
    for (let at = size - 2; at >= 0; at--) {
      logLeft = logAddExp(logLeft, logWeights[at]);
      logDensity -= logLeft;
    }
    return logDensity;
  },

  logMarginal(counts: Float64Array, concentration: number, size: number): number {
    if (!isConcentration(concentration)) return -Infinity;
    let later = 0;
    let logMarginal = 0;
    for (let at = size - 2; at >= 0; at--) {
      logMarginal += Math.log(concentration) + logBeta(1 + counts[at], concentration + later);
      later += counts[at];
    }
    return logMarginal;
  },
};

/** The same prior, as the intensity of these weights among all, in no order (Watterson 1976). */
export const UnorderedSticks = {
  logDensity(logWeights: Float64Array, concentration: number, size: number): number {
    if (!isConcentration(concentration)) return -Infinity;
    let logDensity =
      (size - 1) * Math.log(concentration) + (concentration - 1) * logWeights[size - 1];
    for (let at = 0; at < size - 1; at++) logDensity -= logWeights[at];
    return logDensity;
  },

  /** The Ewens formula. */
  logMarginal(counts: Float64Array, concentration: number, size: number): number {
    if (!isConcentration(concentration)) return -Infinity;
    let total = 0;
    let logMarginal = (size - 1) * Math.log(concentration);
    for (let at = 0; at < size - 1; at++) {
      logMarginal += logGamma(counts[at]);
      total += counts[at];
    }
    return logMarginal - logRising(concentration, total);
  },
};

/** Ordered sticks given their counts; `mass` is the counts and then the concentration. */
export const SeenSticks: typeof Dirichlet = {
  draw(random, weights, logWeights, offset, mass, size) {
    let later = 0;
    for (let at = 0; at < size - 1; at++) later += mass[at];
    weights[offset] = 1;
    logWeights[offset] = 0;
    for (let at = 0; at < size - 1; at++) {
      later -= mass[at];
      splitWeight(random, weights, logWeights, offset + at, 1 + mass[at], mass[size - 1] + later);
    }
    return isConcentration(mass[size - 1]);
  },

  /** Up to a constant. */
  logDensity(logWeights, offset, mass, size) {
    let logDensity = Sticks.logDensity(logWeights.subarray(offset), mass[size - 1], size);
    for (let at = 0; at < size - 1; at++) logDensity += mass[at] * logWeights[offset + at];
    return logDensity;
  },
};
