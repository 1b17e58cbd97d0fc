// Gaussian elimination with partial pivoting, on flat row-major matrices with side n.
import { Scratch } from "./scratch.js";

const scratch = new Scratch();

/** The inverse, or all NaN if the matrix is singular to working precision. */
export function inverse(out: Float64Array, matrix: Float64Array, n: number): Float64Array {
  const factors = copyToScratch(matrix, n);
  out.fill(0, 0, n * n);
  for (let row = 0; row < n; row++) out[row * n + row] = 1;
  if (Math.abs(eliminate(factors, out, n)) !== 1) return out.fill(NaN, 0, n * n);
  for (let column = 0; column < n; column++) {
    for (let row = 1; row < n; row++) {
      let sum = out[row * n + column];
      for (let k = 0; k < row; k++) sum -= factors[row * n + k] * out[k * n + column];
      out[row * n + column] = sum;
    }
    for (let row = n - 1; row >= 0; row--) {
      let sum = out[row * n + column];
      for (let k = row + 1; k < n; k++) sum -= factors[row * n + k] * out[k * n + column];
      out[row * n + column] = sum / factors[row * n + row];
    }
  }
  return out;
}

export function determinant(matrix: Float64Array, n: number): number {
  const factors = copyToScratch(matrix, n);
  let product = eliminate(factors, undefined, n);
  if (product === 0) return 0;
  for (let row = 0; row < n; row++) product *= factors[row * n + row];
  return product;
}

function copyToScratch(matrix: Float64Array, n: number): Float64Array {
  const copy = scratch.take(n * n);
  for (let at = 0; at < n * n; at++) copy[at] = matrix[at];
  return copy;
}

/**
 * Overwrites a matrix with its LU factors, swapping the rows of `follower` in step.
 * Returns the sign of the swaps, 0 if the matrix is singular, or NaN if it is not finite.
 */
function eliminate(factors: Float64Array, follower: Float64Array | undefined, n: number): number {
  for (let at = 0; at < n * n; at++) if (!Number.isFinite(factors[at])) return NaN;
  let sign = 1;
  for (let step = 0; step < n; step++) {
    let best = step;
    for (let row = step + 1; row < n; row++) {
      if (Math.abs(factors[row * n + step]) > Math.abs(factors[best * n + step])) best = row;
    }
    if (best !== step) {
      swapRows(factors, step, best, n);
      if (follower) swapRows(follower, step, best, n);
      sign = -sign;
    }
    // A pivot no larger than the rounding error of what was subtracted from it is really zero.
    const pivot = factors[step * n + step];
    let subtracted = 0;
    for (let k = 0; k < step; k++) {
      subtracted += Math.abs(factors[step * n + k] * factors[k * n + step]);
    }
    if (Math.abs(pivot) <= n * Number.EPSILON * subtracted) return 0;
    for (let row = step + 1; row < n; row++) {
      const multiple = (factors[row * n + step] /= pivot);
      for (let k = step + 1; k < n; k++) factors[row * n + k] -= multiple * factors[step * n + k];
    }
  }
  return sign;
}

function swapRows(matrix: Float64Array, first: number, second: number, n: number): void {
  for (let column = 0; column < n; column++) {
    const held = matrix[first * n + column];
    matrix[first * n + column] = matrix[second * n + column];
    matrix[second * n + column] = held;
  }
}
