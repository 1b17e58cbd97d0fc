import { clamp } from "../math/elementary.js";
import type { Random } from "../random.js";
import { type ScalarFamily, TINY } from "./family.js";
import { NARROW_GAP } from "./interval-mass.js";
import { drawNormalBetween } from "./normal-interval.js";
import { Normal } from "./symmetric.js";

const PLAIN_TRIES = 3;
const NEWTON_STEPS = 40;
/** A log density that varies by less than this over a narrow interval counts as flat. */
const FLAT = 0.01;

/**
 * A draw given that it lies in the interval, with both ends included for a discrete family.
 * NaN if the interval has no mass or the parameters are invalid.
 */
export function drawBetween(
  random: Random,
  family: ScalarFamily,
  low: number,
  high: number,
  a: number,
  b = NaN,
  c = NaN,
): number {
  if (family === Normal) return drawNormalBetween(random, low, high, a, b);
  if (family.between) return family.between.draw(random, low, high, a, b);
  const first = family.discrete ? Math.ceil(low) : low;
  const last = family.discrete ? Math.floor(high) : high;
  const start = family.discrete ? first - 1 : first;
  if (!(start < last)) return NaN;

  // A plain draw that lands inside is exact, and so is what follows if none does.
  for (let tries = 0; tries < PLAIN_TRIES; tries++) {
    const x = family.draw(random, a, b, c);
    if (Number.isNaN(x) || (x > start && (family.discrete ? x <= last : x < last))) return x;
  }

  const logBelowLast = family.logCdf(last, a, b, c);
  const inLowerTail = logBelowLast < -Math.LN2;
  const outer = inLowerTail ? logBelowLast : family.logTail(start, a, b, c);
  const gap = outer - logOfTail(family, inLowerTail, inLowerTail ? start : last, a, b, c);
  if (gap < NARROW_GAP) {
    const x = drawIfFlat(random, family, first, last, a, b, c);
    if (!Number.isNaN(x)) return x;
  }
  if (!(gap > 0)) return NaN;

  const target = outer + Math.log1p(random.uniform() * Math.expm1(-gap));
  const from = clamp(family.smallest, first, last);
  const to = clamp(family.largest, first, last);
  return family.discrete
    ? invertDiscrete(family, inLowerTail, target, from, to, a, b, c)
    : invertContinuous(family, inLowerTail, target, from, to, a, b, c);
}

function logOfTail(
  family: ScalarFamily,
  lower: boolean,
  x: number,
  a: number,
  b: number,
  c: number,
): number {
  return lower ? family.logCdf(x, a, b, c) : family.logTail(x, a, b, c);
}

/** Rejection from a uniform, for intervals too narrow to invert. NaN if the density is not flat. */
function drawIfFlat(
  random: Random,
  family: ScalarFamily,
  low: number,
  high: number,
  a: number,
  b: number,
  c: number,
): number {
  const width = high - low;
  const middle = low + (family.discrete ? Math.floor(0.5 * width) : 0.5 * width);
  const atLow = family.logDensity(low, a, b, c);
  const atMiddle = family.logDensity(middle, a, b, c);
  const atHigh = family.logDensity(high, a, b, c);
  const highest = Math.max(atLow, atMiddle, atHigh);
  if (!(highest - Math.min(atLow, atMiddle, atHigh) < FLAT)) return NaN;
  for (;;) {
    const x = low + (family.discrete ? random.integer(width + 1) : width * random.uniform());
    if (random.uniform() < Math.exp(family.logDensity(x, a, b, c) - highest - FLAT)) return x;
  }
}

/** The first integer at which the log tail passes the target, by bisection. */
function invertDiscrete(
  family: ScalarFamily,
  lower: boolean,
  target: number,
  low: number,
  high: number,
  a: number,
  b: number,
  c: number,
): number {
  while (low < high) {
    const x = clamp(Math.floor(split(low, high, 1)), low, high - 1);
    const excess = logOfTail(family, lower, x, a, b, c) - target;
    if (Number.isNaN(excess)) return NaN;
    if (lower ? excess >= 0 : excess <= 0) high = x;
    else low = x + 1;
  }
  return low;
}

/** Where the log tail meets the target, by Newton's method inside a shrinking bracket. */
function invertContinuous(
  family: ScalarFamily,
  lower: boolean,
  target: number,
  low: number,
  high: number,
  a: number,
  b: number,
  c: number,
): number {
  const tolerance = 8 * Number.EPSILON * Math.abs(target);
  let x = lower ? high : low;
  for (let steps = 0; ; steps++) {
    const logTail = logOfTail(family, lower, x, a, b, c);
    const overshoot = lower ? logTail - target : target - logTail;
    if (Number.isNaN(overshoot)) return NaN;
    if (Math.abs(overshoot) <= tolerance) return x;
    if (overshoot > 0) high = x;
    else low = x;
    const next = x - overshoot * Math.exp(logTail - family.logDensity(x, a, b, c));
    const inside = next > low && next < high;
    // The error left by a step is of the order of the square of the one before it.
    if (Math.abs(overshoot) < 1e-10 * Math.abs(target) && Math.abs(overshoot) < 1e-10) {
      if (inside || next === x) return next;
    }
    x = inside && steps < NEWTON_STEPS ? next : split(low, high, TINY);
    if (!(x > low && x < high)) return clamp(x, low, high);
  }
}

/** A point that halves a bracket: in orders of magnitude above `unit`, while it spans several. */
function split(low: number, high: number, unit: number): number {
  if (low < 0) return high > 0 ? 0 : -split(-high, -low, unit);
  const floor = Math.max(low, unit);
  return high > 4 * floor ? Math.sqrt(floor) * Math.sqrt(high) : low + 0.5 * (high - low);
}
