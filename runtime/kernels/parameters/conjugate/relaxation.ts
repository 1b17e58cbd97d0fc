import type { Random } from "../../../random.js";

// Parameters and labels drawn in turn follow each other in a random walk. Sending a parameter to
// the far side of its conditional (Adler 1981) nearly doubles the pace, and leaves it invariant.

export const CORRELATION = -0.9;
export const NOISE: number = Math.sqrt(1 - CORRELATION ** 2);

/** Below this shape a gamma is too skewed to have a far side, and is drawn afresh. */
export const SMALLEST_RELAXED_SHAPE = 2;

/**
 * A reversible move for Gamma(shape, 1). Its cube root is close to normal (Wilson and Hilferty
 * 1931), so that is reflected, and a Metropolis test makes up the difference.
 */
export function relaxGamma(random: Random, current: number, shape: number): number {
  const centre = shape - 1 / 3;
  const spread = 1 / Math.sqrt(9 * centre);
  const score = (Math.cbrt(current / centre) - 1) / spread;
  const reflected = CORRELATION * score + NOISE * random.normal();
  const proposed = centre * (1 + spread * reflected) ** 3;
  const logOdds =
    centre * Math.log(proposed / current) -
    (proposed - current) +
    0.5 * (reflected ** 2 - score ** 2);
  if (!(current > 0 && current < Infinity)) return random.gamma(shape);
  return logOdds >= 0 || random.uniform() < Math.exp(logOdds) ? proposed : current;
}

/** The same for Dirichlet weights, which a fresh total turns into independent gammas. */
export function relaxWeights(
  random: Random,
  weights: Float64Array,
  logWeights: Float64Array,
  offset: number,
  mass: Float64Array,
  size: number,
): boolean {
  let totalMass = 0;
  let largestMass = 0;
  for (let at = 0; at < size; at++) {
    totalMass += mass[at];
    largestMass = Math.max(largestMass, mass[at]);
  }
  if (!(largestMass >= SMALLEST_RELAXED_SHAPE)) return false;
  const scale = random.gamma(totalMass);
  let total = 0;
  for (let at = offset; at < offset + size; at++) {
    const shape = mass[at - offset];
    if (shape < SMALLEST_RELAXED_SHAPE)
      weights[at] = Math.exp((logWeights[at] = random.logGamma(shape)));
    else logWeights[at] = Math.log((weights[at] = relaxGamma(random, scale * weights[at], shape)));
    total += weights[at];
  }
  const logTotal = Math.log(total);
  for (let at = offset; at < offset + size; at++) {
    weights[at] /= total;
    logWeights[at] -= logTotal;
  }
  return true;
}
