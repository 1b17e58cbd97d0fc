// Families on the integers.
import { xLogY } from "../math/elementary.js";
import { logBeta, logGamma, logGammaKernel, logRising } from "../math/gamma.js";
import { logBetaLower, logBetaUpper, logGammaLower, logGammaUpper } from "../math/incomplete.js";
import { logShare } from "./bounded.js";
import { type FamilyOf, HUGE, isPositive, orImpossible } from "./family.js";

export const Bernoulli: FamilyOf<[p: number]> = {
  discrete: true,
  smallest: 0,
  largest: 1,
  logDensity(x, p) {
    if (!isProbability(p)) return -Infinity;
    return x === 1 ? Math.log(p) : x === 0 ? Math.log1p(-p) : -Infinity;
  },
  logCdf: (x, p) => Binomial.logCdf(x, 1, p),
  logTail: (x, p) => Binomial.logTail(x, 1, p),
  draw: (random, p) => (isProbability(p) ? Number(random.uniform() < p) : NaN),
};

export const Binomial: FamilyOf<[n: number, p: number]> = {
  discrete: true,
  smallest: 0,
  largest: Number.MAX_SAFE_INTEGER,
  logDensity(x, n, p) {
    if (!(isCount(x) && isCount(n) && x <= n && isProbability(p))) return -Infinity;
    if (x === n) return xLogY(x, p);
    const logWays = x === 0 ? 0 : -Math.log(x) - logBeta(x, n - x + 1);
    return logWays + xLogY(x, p) + (n - x) * Math.log1p(-p);
  },
  logCdf(x, n, p) {
    if (!(isCount(n) && isProbability(p))) return NaN;
    const count = Math.floor(x);
    return count < 0 ? -Infinity : count >= n ? 0 : logBetaUpper(p, count + 1, n - count);
  },
  logTail(x, n, p) {
    if (!(isCount(n) && isProbability(p))) return NaN;
    const count = Math.floor(x);
    return count < 0 ? 0 : count >= n ? -Infinity : logBetaLower(p, count + 1, n - count);
  },
  draw: (random, n, p) => random.binomial(n, p),
};

export const Poisson: FamilyOf<[mean: number]> = {
  discrete: true,
  smallest: 0,
  largest: Number.MAX_SAFE_INTEGER,
  logDensity(x, mean) {
    if (!(isCount(x) && isMean(mean))) return -Infinity;
    return x === 0 ? -mean : logGammaKernel(mean, x) - Math.log(x);
  },
  logCdf(x, mean) {
    if (!isMean(mean)) return NaN;
    return x < 0 ? -Infinity : x === Infinity ? 0 : logGammaUpper(mean, Math.floor(x) + 1);
  },
  logTail(x, mean) {
    if (!isMean(mean)) return NaN;
    return x < 0 ? 0 : x === Infinity ? -Infinity : logGammaLower(mean, Math.floor(x) + 1);
  },
  draw: (random, mean) => random.poisson(mean),
};

/** The variance is mean + mean² / size. */
export const NegativeBinomial: FamilyOf<[mean: number, size: number]> = {
  discrete: true,
  smallest: 0,
  largest: Number.MAX_SAFE_INTEGER,
  logDensity(x, mean, size) {
    if (!(isCount(x) && isMean(mean) && isPositive(size))) return -Infinity;
    const logWays = logRising(size, x) - logGamma(x + 1);
    return orImpossible(logWays + xLogY(x, mean / (mean + size)) - size * Math.log1p(mean / size));
  },
  logCdf(x, mean, size) {
    if (!(isMean(mean) && isPositive(size))) return NaN;
    if (x < 0 || x === Infinity) return x < 0 ? -Infinity : 0;
    return logBetaLower(size / (mean + size), size, Math.floor(x) + 1, mean / (mean + size));
  },
  logTail(x, mean, size) {
    if (!(isMean(mean) && isPositive(size))) return NaN;
    if (x < 0 || x === Infinity) return x < 0 ? 0 : -Infinity;
    return logBetaUpper(size / (mean + size), size, Math.floor(x) + 1, mean / (mean + size));
  },
  draw(random, mean, size) {
    if (!(isMean(mean) && isPositive(size))) return NaN;
    return random.poisson(Math.min(mean * (random.gamma(size) / size), HUGE));
  },
};

/** Both ends are included. */
export const DiscreteUniform: FamilyOf<[low: number, high: number]> = {
  discrete: true,
  smallest: Number.MIN_SAFE_INTEGER,
  largest: Number.MAX_SAFE_INTEGER,
  logDensity(x, low, high) {
    if (!(Number.isInteger(x) && x >= low && x <= high)) return -Infinity;
    return orImpossible(-Math.log(countBetween(low, high)));
  },
  logCdf: (x, low, high) => logShare(Math.floor(x) - low + 1, countBetween(low, high)),
  logTail: (x, low, high) => logShare(high - Math.floor(x), countBetween(low, high)),
  draw: (random, low, high) => low + random.integer(countBetween(low, high)),
};

function isProbability(p: number): boolean {
  return p >= 0 && p <= 1;
}

function isCount(x: number): boolean {
  return x >= 0 && Number.isInteger(x);
}

function isMean(mean: number): boolean {
  return mean >= 0 && mean < Infinity;
}

function countBetween(low: number, high: number): number {
  return Number.isInteger(low) && Number.isInteger(high) && low <= high ? high - low + 1 : NaN;
}
