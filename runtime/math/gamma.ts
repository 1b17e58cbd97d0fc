// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ambient types cannot be imported
/// <reference path="./stdlib.d.ts" />
import stdlibLogGamma from "@stdlib/math/base/special/gammaln/lib/index.js";
import { LOG_SQRT_TWO_PI } from "./elementary.js";

/** From here on, `stirlingError` is accurate to rounding. */
const STIRLING_FROM = 10;

/** What Stirling's formula leaves out of log Γ(x). */
function stirlingError(x: number): number {
  const t = 1 / (x * x);
  const rest = 1 / 1680 - t * (1 / 1188 - t * (691 / 360360 - t / 156));
  return (1 / 12 - t * (1 / 360 - t * (1 / 1260 - t * rest))) / x;
}

/** log Γ(x), or NaN for a negative x. */
export function logGamma(x: number): number {
  if (x >= STIRLING_FROM) {
    return (x - 0.5) * (Math.log(x) - 1) + (LOG_SQRT_TWO_PI - 0.5) + stirlingError(x);
  }
  return x >= 0 ? stdlibLogGamma(x) : NaN;
}

/** log Γ(a + n) - log Γ(a). */
export function logRising(a: number, n: number): number {
  if (n === 0) return 0;
  if (n > 0 && n <= 16 && Number.isInteger(n) && a >= 0 && a < 1e18) {
    let product = a;
    for (let step = 1; step < n; step++) product *= a + step;
    return Math.log(product);
  }
  const end = a + n;
  if (!(a >= STIRLING_FROM && end >= STIRLING_FROM)) return logGamma(end) - logGamma(a);
  const leading = (a - 0.5) * Math.log1p(n / a) + n * (Math.log(end) - 1);
  return leading + (stirlingError(end) - stirlingError(a));
}

export function logBeta(a: number, b: number): number {
  return a < b ? logGamma(a) - logRising(b, a) : logGamma(b) - logRising(a, b);
}

/** count log(count / mean) + mean - count, without the cancellation near count = mean. */
function deviance(count: number, mean: number): number {
  const excess = (mean - count) / count;
  if (excess > -0.5) return count * (excess - Math.log1p(excess));
  return count * (excess + Math.log(count) - Math.log(mean));
}

/** log(x^a e^-x / Γ(a)), in the form of Loader (2000) for large a. */
export function logGammaKernel(x: number, a: number): number {
  if (x === Infinity) return -Infinity;
  if (a < STIRLING_FROM) return a * Math.log(x) - x - logGamma(a);
  return 0.5 * Math.log(a) - LOG_SQRT_TWO_PI - stirlingError(a) - deviance(a, x);
}

/** log(x^a y^b / B(a, b)), where y is 1 - x, given separately to keep its digits. */
export function logBetaKernel(x: number, y: number, a: number, b: number): number {
  if (a < STIRLING_FROM || b < STIRLING_FROM) {
    const powers =
      x < y ? a * Math.log(x) + b * Math.log1p(-x) : a * Math.log1p(-y) + b * Math.log(y);
    return powers - logBeta(a, b);
  }
  const total = a + b;
  const errors = stirlingError(total) - stirlingError(a) - stirlingError(b);
  const peak = 0.5 * Math.log((a / total) * b) - LOG_SQRT_TWO_PI + errors;
  return peak - deviance(a, total * x) - deviance(b, total * y);
}
