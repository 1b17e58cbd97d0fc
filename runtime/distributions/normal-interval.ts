// The normal on an interval. Rounded data call these once a row a sweep.
import { clamp, LOG_SQRT_TWO_PI } from "../math/elementary.js";
import { normalCdf, scaledNormalTail } from "../math/normal.js";
import type { Random } from "../random.js";
import { isLocationScale, orImpossible } from "./family.js";

/** log P(low < X < high) for X ~ Normal(mean, sd). */
export function normalLogMass(low: number, high: number, mean: number, sd: number): number {
  if (!isLocationScale(mean, sd)) return NaN;
  if (!(low < high)) return low >= high ? -Infinity : NaN;
  // Reflect the interval so that its far end is above the mean.
  const reflected = mean - low > high - mean;
  const near = (reflected ? mean - high : low - mean) / sd;
  const width = (high - low) / sd;
  const middle = near + 0.5 * width;
  const drop = middle * width;
  if (drop * drop + 4 * width * width < 0.32) {
    const area = width * relativeMeanDensity(0.25 * drop * drop, 0.25 * width * width);
    return Math.log(area) - 0.5 * middle * middle - LOG_SQRT_TWO_PI;
  }
  const far = (reflected ? mean - low : high - mean) / sd;
  if (near < 0) return Math.log1p(-normalCdf(near) - normalCdf(-far));
  const scaledMass = scaledNormalTail(near) - Math.exp(-drop) * scaledNormalTail(far);
  return orImpossible(Math.log(scaledMass) - 0.5 * near * near);
}

/**
 * The mean of the density over m ± h relative to its value at m, by the Hermite series in
 * s = (m h)² and t = h². The terms left out are below 1e-12 while s + 4 t < 0.08.
 */
function relativeMeanDensity(s: number, t: number): number {
  const tt = t * t;
  const second = s - t;
  const fourth = s * (s - 6 * t) + 3 * tt;
  const sixth = s * (s * (s - 15 * t) + 45 * tt) - 15 * tt * t;
  const eighth = s * (s * (s * (s - 28 * t) + 210 * tt) - 420 * tt * t) + 105 * tt * tt;
  return 1 + second * (1 / 6) + fourth * (1 / 120) + sixth * (1 / 5040) + eighth * (1 / 362880);
}

/** A Normal(mean, sd) draw given that it lies in the interval, by rejection (Robert, 1995). */
export function drawNormalBetween(
  random: Random,
  low: number,
  high: number,
  mean: number,
  sd: number,
): number {
  if (!(low < high && isLocationScale(mean, sd))) return NaN;
  const width = (high - low) / sd;
  // Measuring from the near end keeps the digits of a draw far out in a tail.
  if (low >= mean) return Math.min(high, low + sd * drawExcess(random, (low - mean) / sd, width));
  if (high <= mean) return Math.max(low, high - sd * drawExcess(random, (mean - high) / sd, width));
  return clamp(
    mean + sd * drawAcrossZero(random, (low - mean) / sd, (high - mean) / sd),
    low,
    high,
  );
}

function drawAcrossZero(random: Random, low: number, high: number): number {
  const width = high - low;
  for (;;) {
    if (width < 2.5) {
      const z = low + width * random.uniform();
      if (survives(random, 0.5 * z * z)) return z;
    } else {
      const z = random.normal();
      if (z > low && z < high) return z;
    }
  }
}

/** How far a standard normal lies past `near`, given that it is past it by less than `width`. */
function drawExcess(random: Random, near: number, width: number): number {
  if (width * (near + 0.5 * width) < 1.5) {
    for (;;) {
      const excess = width * random.uniform();
      if (survives(random, excess * (near + 0.5 * excess))) return excess;
    }
  }
  const shift = 2 / (near + Math.sqrt(near * near + 4));
  for (;;) {
    const excess = random.exponential() / (near + shift);
    const miss = excess - shift;
    if (excess <= width && survives(random, 0.5 * miss * miss)) return excess;
  }
}

/** True with probability exp(-penalty), mostly settled without the exponential. */
function survives(random: Random, penalty: number): boolean {
  const uniform = random.uniform();
  return uniform < 1 - penalty || uniform < Math.exp(-penalty);
}
