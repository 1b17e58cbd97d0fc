// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ambient types cannot be imported
/// <reference path="./stdlib.d.ts" />
import inverseErfc from "@stdlib/math/base/special/erfcinv/lib/index.js";
import scaledErfc from "@stdlib/math/base/special/erfcx/lib/index.js";

/** P(Z > z) exp(z² / 2), which stays in range however large z is. */
export function scaledNormalTail(z: number): number {
  return 0.5 * scaledErfc(z * Math.SQRT1_2);
}

export function normalCdf(z: number): number {
  const tail = scaledNormalTail(Math.abs(z)) * Math.exp(-0.5 * z * z);
  return z > 0 ? 1 - tail : tail;
}

export function normalLogCdf(z: number): number {
  return z > 0 ? Math.log1p(-normalCdf(-z)) : Math.log(scaledNormalTail(-z)) - 0.5 * z * z;
}

export function normalQuantile(p: number): number {
  if (!(p >= 0 && p <= 1)) return NaN;
  return p < 0.5 ? -Math.SQRT2 * inverseErfc(2 * p) : Math.SQRT2 * inverseErfc(2 * (1 - p));
}
