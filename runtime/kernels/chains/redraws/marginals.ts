// What data that add (`first`, `second`) to a conjugate prior (a, b) multiply its normaliser by.
import { logRising } from "../../../math/index.js";

export function betaLogMarginal(a: number, b: number, first: number, second: number): number {
  if (!(a > 0 && b > 0)) return -Infinity;
  return logRising(a, first) + logRising(b, second) - logRising(a + b, first + second);
}

/** By shape and rate; the same for an inverse gamma, by shape and scale. */
export function gammaLogMarginal(a: number, b: number, first: number, second: number): number {
  if (!(a > 0 && b > 0)) return -Infinity;
  return logRising(a, first) + a * Math.log(b) - (a + first) * Math.log(b + second);
}
