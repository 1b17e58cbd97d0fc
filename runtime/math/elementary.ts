export const LOG_SQRT_TWO_PI = 0.9189385332046728;

/** x log y, taken as 0 when x is 0 and y is not negative. */
export function xLogY(x: number, y: number): number {
  if (!(y >= 0)) return NaN;
  return x === 0 ? 0 : x * Math.log(y);
}

export function logistic(x: number): number {
  if (x >= 0) return 1 / (1 + Math.exp(-x));
  const odds = Math.exp(x);
  return odds / (1 + odds);
}

export function logLogistic(x: number): number {
  return Math.min(x, 0) - Math.log1p(Math.exp(-Math.abs(x)));
}

/** log(1 + exp(x)), which does not overflow. */
export function softplus(x: number): number {
  return x > 36 ? x : Math.log1p(Math.exp(x));
}

export function logit(p: number): number {
  return Math.log(p / (1 - p));
}

/** log(exp(a) + exp(b)). */
export function logAddExp(a: number, b: number): number {
  if (a === b) return a + Math.LN2;
  const gap = Math.abs(a - b);
  return Math.max(a, b) + (gap > 700 ? 0 : Math.log1p(Math.exp(-gap)));
}

/** The log of the sum of the exponentials of the first `size` values. NaN counts as -Infinity. */
export function logSumExp(logs: Float64Array, size: number): number {
  let peak = -Infinity;
  for (let at = 0; at < size; at++) if (logs[at] > peak) peak = logs[at];
  let sum = 0;
  for (let at = 0; at < size; at++) if (logs[at] > -Infinity) sum += Math.exp(logs[at] - peak);
  return peak + Math.log(sum);
}

/** log(1 - p) from log p, by the two branches of Mächler (2012). */
export function logComplement(logP: number): number {
  if (logP >= 0) return -Infinity;
  return logP > -Math.LN2 ? Math.log(-Math.expm1(logP)) : Math.log1p(-Math.exp(logP));
}

export function clamp(x: number, low: number, high: number): number {
  return x < low ? low : x > high ? high : x;
}
