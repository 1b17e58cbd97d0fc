// Continuous families on a bounded interval.
import { clamp, logistic, logAddExp } from "../math/elementary.js";
import { logBetaKernel } from "../math/gamma.js";
import { logBetaLower, logBetaUpper } from "../math/incomplete.js";
import type { Random } from "../random.js";
import { type FamilyOf, HUGE, isPositive, orImpossible, TINY } from "./family.js";

const JUST_BELOW_ONE = 1 - 2 ** -53;

export const Beta: FamilyOf<[a: number, b: number]> = {
  discrete: false,
  smallest: TINY,
  largest: JUST_BELOW_ONE,
  logDensity(x, a, b) {
    if (!(x > 0 && x < 1 && isPositive(a) && isPositive(b))) return -Infinity;
    return orImpossible(logBetaKernel(x, 1 - x, a, b) - Math.log(x * (1 - x)));
  },
  logCdf: (x, a, b) => logBetaLower(x, a, b),
  logTail: (x, a, b) => logBetaUpper(x, a, b),
  draw(random, a, b) {
    if (!(isPositive(a) && isPositive(b))) return NaN;
    if (a < 1 || b < 1) return clamp(logistic(drawBetaLogOdds(random, a, b)), TINY, JUST_BELOW_ONE);
    const first = random.gamma(a);
    return clamp(first / (first + random.gamma(b)), TINY, JUST_BELOW_ONE);
  },
};

export const Uniform: FamilyOf<[low: number, high: number]> = {
  discrete: false,
  smallest: -HUGE,
  largest: HUGE,
  logDensity: (x, low, high) =>
    x >= low && x <= high ? orImpossible(-Math.log(high - low)) : -Infinity,
  logCdf: (x, low, high) => logShare(x - low, high - low),
  logTail: (x, low, high) => logShare(high - x, high - low),
  draw(random, low, high) {
    if (!isPositive(high - low)) return NaN;
    const x = low + (high - low) * random.uniform();
    // Rounding can land on an end when the interval is narrow for its size.
    return x > low && x < high ? x : low + 0.5 * (high - low);
  },
};

/** The log odds of a Beta(a, b) draw. One of the shapes may be 0. */
export function drawBetaLogOdds(random: Random, a: number, b: number): number {
  // With small shapes Jöhnk's (1964) test nearly always passes, and needs no gamma draw.
  for (let tries = 0; a + b < 1 && a > 1e-290 && b > 1e-290 && tries < 100; tries++) {
    const logFirst = Math.log(random.uniform()) / a;
    const logSecond = Math.log(random.uniform()) / b;
    const isSurelyBelowOne = Math.max(logFirst, logSecond) < -Math.LN2;
    if (isSurelyBelowOne || logAddExp(logFirst, logSecond) <= 0) return logFirst - logSecond;
  }
  const first = random.logGamma(a);
  const second = random.logGamma(b);
  if (first !== -Infinity || second !== -Infinity) return first - second;
  // Even the logs overflowed, and in that limit one side takes everything.
  return random.uniform() < a / (a + b) ? Infinity : -Infinity;
}

/** log(part / whole), with the part held between nothing and the whole. */
export function logShare(part: number, whole: number): number {
  return isPositive(whole) ? Math.log(clamp(part / whole, 0, 1)) : NaN;
}
