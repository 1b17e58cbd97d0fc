// Families that are symmetric about a location on the whole line.
import { clamp, LOG_SQRT_TWO_PI, logComplement } from "../math/elementary.js";
import { logBeta } from "../math/gamma.js";
import { logBetaLower } from "../math/incomplete.js";
import { normalLogCdf } from "../math/normal.js";
import {
  type FamilyOf,
  HUGE,
  isLocationScale,
  isPositive,
  orImpossible,
  standardise,
} from "./family.js";

/** Beyond this, a square is in danger of overflowing and 1 + z² is just z². */
const FAR_OUT = 1e100;

export const Normal: FamilyOf<[mean: number, sd: number]> = {
  discrete: false,
  smallest: -HUGE,
  largest: HUGE,
  logDensity(x, mean, sd) {
    const z = (x - mean) / sd;
    return orImpossible(-0.5 * z * z - Math.log(sd) - LOG_SQRT_TWO_PI);
  },
  logCdf: (x, mean, sd) => normalLogCdf(standardise(x, mean, sd)),
  logTail: (x, mean, sd) => normalLogCdf(-standardise(x, mean, sd)),
  draw: (random, mean, sd) => (isLocationScale(mean, sd) ? mean + sd * random.normal() : NaN),
};

export const StudentT: FamilyOf<[location: number, df: number, scale: number]> = {
  discrete: false,
  smallest: -HUGE,
  largest: HUGE,
  logDensity(x, location, df, scale) {
    const root = Math.sqrt(df);
    const kernel = -0.5 * (df + 1) * logOnePlusSquare((x - location) / scale / root);
    return orImpossible(kernel - Math.log(scale * root) - logBeta(0.5 * df, 0.5));
  },
  logCdf: (x, location, df, scale) => studentLogTail(-standardise(x, location, scale), df),
  logTail: (x, location, df, scale) => studentLogTail(standardise(x, location, scale), df),
  draw(random, location, df, scale) {
    if (!(isLocationScale(location, scale) && isPositive(df))) return NaN;
    const stretch =
      df >= 2
        ? Math.sqrt((0.5 * df) / random.gamma(0.5 * df))
        : Math.exp(0.5 * (Math.log(0.5 * df) - random.logGamma(0.5 * df)));
    return clamp(location + scale * stretch * random.normal(), -HUGE, HUGE);
  },
};

export const Cauchy: FamilyOf<[location: number, scale: number]> = {
  discrete: false,
  smallest: -HUGE,
  largest: HUGE,
  logDensity: (x, location, scale) =>
    orImpossible(-logOnePlusSquare((x - location) / scale) - Math.log(Math.PI * scale)),
  logCdf: (x, location, scale) => cauchyLogTail(-standardise(x, location, scale)),
  logTail: (x, location, scale) => cauchyLogTail(standardise(x, location, scale)),
  draw(random, location, scale) {
    if (!isLocationScale(location, scale)) return NaN;
    return clamp(location + scale * Math.tan(Math.PI * (random.uniform() - 0.5)), -HUGE, HUGE);
  },
};

export const Laplace: FamilyOf<[location: number, scale: number]> = {
  discrete: false,
  smallest: -HUGE,
  largest: HUGE,
  logDensity: (x, location, scale) =>
    orImpossible(-Math.abs(x - location) / scale - Math.log(2 * scale)),
  logCdf: (x, location, scale) => laplaceLogTail(-standardise(x, location, scale)),
  logTail: (x, location, scale) => laplaceLogTail(standardise(x, location, scale)),
  draw(random, location, scale) {
    if (!isLocationScale(location, scale)) return NaN;
    const uniform = random.uniform();
    return location + scale * (uniform < 0.5 ? Math.log(2 * uniform) : -Math.log(2 - 2 * uniform));
  },
};

function logOnePlusSquare(z: number): number {
  return Math.abs(z) > FAR_OUT ? 2 * Math.log(Math.abs(z)) : Math.log1p(z * z);
}

function studentLogTail(z: number, df: number): number {
  if (!isPositive(df)) return NaN;
  if (z < 0) return logComplement(studentLogTail(-z, df));
  const ratio = z / Math.sqrt(df);
  if (ratio > FAR_OUT) return -df * Math.log(ratio) - Math.log(df) - logBeta(0.5 * df, 0.5);
  const square = ratio * ratio;
  return logBetaLower(1 / (1 + square), 0.5 * df, 0.5, square / (1 + square)) - Math.LN2;
}

function cauchyLogTail(z: number): number {
  const beyond = Math.atan2(1, Math.abs(z)) / Math.PI;
  return z > 0 ? Math.log(beyond) : Math.log1p(-beyond);
}

function laplaceLogTail(z: number): number {
  return z > 0 ? -z - Math.LN2 : Math.log1p(-0.5 * Math.exp(z));
}
