// Families on the positive half-line.
import { logComplement } from "../math/elementary.js";
import { logGamma, logGammaKernel } from "../math/gamma.js";
import { logGammaLower, logGammaUpper } from "../math/incomplete.js";
import { clampPositive, type FamilyOf, HUGE, isPositive, orImpossible, TINY } from "./family.js";
import { Normal } from "./symmetric.js";

/** Above this shape, the terms of the textbook gamma density cancel too many digits. */
const LARGE_SHAPE = 1000;

export const LogNormal: FamilyOf<[location: number, sd: number]> = {
  discrete: false,
  smallest: TINY,
  largest: HUGE,
  logDensity(x, location, sd) {
    const logX = Math.log(x);
    return orImpossible(Normal.logDensity(logX, location, sd) - logX);
  },
  logCdf: (x, location, sd) => Normal.logCdf(Math.log(Math.max(x, 0)), location, sd),
  logTail: (x, location, sd) => Normal.logTail(Math.log(Math.max(x, 0)), location, sd),
  draw: (random, location, sd) => clampPositive(Math.exp(Normal.draw(random, location, sd))),
};

export const Gamma: FamilyOf<[shape: number, rate: number]> = {
  discrete: false,
  smallest: TINY,
  largest: HUGE,
  logDensity(x, shape, rate) {
    if (!(x > 0)) return -Infinity;
    const logX = Math.log(x);
    if (shape > LARGE_SHAPE) return orImpossible(logGammaKernel(rate * x, shape) - logX);
    return orImpossible(shape * (Math.log(rate) + logX) - rate * x - logX - logGamma(shape));
  },
  logCdf: (x, shape, rate) => (isPositive(rate) ? logGammaLower(rate * x, shape) : NaN),
  logTail: (x, shape, rate) => (isPositive(rate) ? logGammaUpper(rate * x, shape) : NaN),
  draw(random, shape, rate) {
    if (!(isPositive(shape) && isPositive(rate))) return NaN;
    if (shape >= 1) return clampPositive(random.gamma(shape) / rate);
    return clampPositive(Math.exp(random.logGamma(shape) - Math.log(rate)));
  },
};

export const InverseGamma: FamilyOf<[shape: number, scale: number]> = {
  discrete: false,
  smallest: TINY,
  largest: HUGE,
  logDensity(x, shape, scale) {
    if (!(x > 0)) return -Infinity;
    const logX = Math.log(x);
    if (shape > LARGE_SHAPE) return orImpossible(logGammaKernel(scale / x, shape) - logX);
    return orImpossible(shape * (Math.log(scale) - logX) - scale / x - logX - logGamma(shape));
  },
  logCdf: (x, shape, scale) =>
    isPositive(scale) ? logGammaUpper(scale / Math.max(x, 0), shape) : NaN,
  logTail: (x, shape, scale) =>
    isPositive(scale) ? logGammaLower(scale / Math.max(x, 0), shape) : NaN,
  draw: (random, shape, scale) => clampPositive(1 / Gamma.draw(random, shape, scale)),
};

export const Exponential: FamilyOf<[rate: number]> = {
  discrete: false,
  smallest: TINY,
  largest: HUGE,
  logDensity: (x, rate) => (x >= 0 ? orImpossible(Math.log(rate) - rate * x) : -Infinity),
  logCdf: (x, rate) => logComplement(Exponential.logTail(x, rate)),
  logTail: (x, rate) => (isPositive(rate) ? -rate * Math.max(x, 0) : NaN),
  draw: (random, rate) => (isPositive(rate) ? clampPositive(random.exponential() / rate) : NaN),
};

/** P(X > x) is exp(-(x / scale) ^ shape). */
export const Weibull: FamilyOf<[shape: number, scale: number]> = {
  discrete: false,
  smallest: TINY,
  largest: HUGE,
  logDensity(x, shape, scale) {
    const logPower = weibullLogPower(x, shape, scale);
    return orImpossible(Math.log(shape) - Math.log(x) + logPower - Math.exp(logPower));
  },
  logCdf(x, shape, scale) {
    const logPower = weibullLogPower(x, shape, scale);
    // The power itself may underflow, and down there it is the probability.
    return logPower < Math.log(TINY) ? logPower : logComplement(-Math.exp(logPower));
  },
  logTail: (x, shape, scale) => -Math.exp(weibullLogPower(x, shape, scale)),
  draw(random, shape, scale) {
    if (!(isPositive(shape) && isPositive(scale))) return NaN;
    return clampPositive(scale * random.exponential() ** (1 / shape));
  },
};

/** The log of (x / scale) ^ shape, or NaN if a parameter is invalid. */
function weibullLogPower(x: number, shape: number, scale: number): number {
  if (!(isPositive(shape) && isPositive(scale))) return NaN;
  return shape * (Math.log(Math.max(x, 0)) - Math.log(scale));
}
