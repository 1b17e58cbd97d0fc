import { logAddExp, logComplement } from "../math/elementary.js";
import type { ScalarFamily } from "./family.js";
import { normalLogMass } from "./normal-interval.js";
import { Normal } from "./symmetric.js";

/** When the log tails at an interval's ends are closer than this, their difference loses digits. */
export const NARROW_GAP = 1e-3;
/** Up to this many integers are summed one by one. */
const SHORT_RUN = 16;

/**
 * The log probability of an interval, with both ends included for a discrete family.
 * NaN if the parameters are invalid.
 */
export function logMass(
  family: ScalarFamily,
  low: number,
  high: number,
  a: number,
  b = NaN,
  c = NaN,
): number {
  if (family === Normal) return normalLogMass(low, high, a, b);
  if (family.between) return family.between.logMass(low, high, a, b);
  const start = family.discrete ? Math.ceil(low) - 1 : low;
  const end = family.discrete ? Math.floor(high) : high;
  const logBelowEnd = family.logCdf(end, a, b, c);
  if (Number.isNaN(logBelowEnd) || Number.isNaN(start)) return NaN;
  if (start >= end) return -Infinity;
  if (family.discrete && end - start <= SHORT_RUN) return sumMasses(family, start, end, a, b, c);

  // Take the difference in the smaller tail, where the logs have digits to spare.
  const inLowerTail = logBelowEnd < -Math.LN2;
  const outer = inLowerTail ? logBelowEnd : family.logTail(start, a, b, c);
  if (outer === -Infinity) return -Infinity;
  const gap = outer - (inLowerTail ? family.logCdf(start, a, b, c) : family.logTail(end, a, b, c));
  if (gap < NARROW_GAP && !family.discrete) {
    const integral = integrateIfSmooth(family, start, end, a, b, c);
    if (!Number.isNaN(integral)) return integral;
  }
  return outer + logComplement(-gap);
}

/** The log probability of the integers after `start`, up to and including `end`. */
function sumMasses(
  family: ScalarFamily,
  start: number,
  end: number,
  a: number,
  b: number,
  c: number,
): number {
  let total = -Infinity;
  for (let step = 1; step <= end - start; step++) {
    total = logAddExp(total, family.logDensity(start + step, a, b, c));
  }
  return total;
}

/** Boole's rule in logs, or NaN if the two Simpson's rules within it disagree. */
function integrateIfSmooth(
  family: ScalarFamily,
  low: number,
  high: number,
  a: number,
  b: number,
  c: number,
): number {
  const width = high - low;
  const logMiddle = family.logDensity(low + 0.5 * width, a, b, c);
  const ends =
    Math.exp(family.logDensity(low, a, b, c) - logMiddle) +
    Math.exp(family.logDensity(high, a, b, c) - logMiddle);
  const quarters =
    Math.exp(family.logDensity(low + 0.25 * width, a, b, c) - logMiddle) +
    Math.exp(family.logDensity(high - 0.25 * width, a, b, c) - logMiddle);
  const coarse = (ends + 4) / 6;
  const fine = (ends + 4 * quarters + 2) / 12;
  const tolerance = 1e-9 + 16 * Number.EPSILON * Math.abs(logMiddle);
  if (!(Math.abs(fine - coarse) < tolerance)) return NaN;
  return logMiddle + Math.log(width * (fine + (fine - coarse) / 15));
}
