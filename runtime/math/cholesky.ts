// Matrices are flat and row-major, with side n. `out` is never one of the inputs.

/** Asymmetry, on the scale of a correlation, beyond what rounding explains. */
const SYMMETRY_TOLERANCE = 1e-6;

/** The lower factor, or all NaN if the matrix is not symmetric and positive definite. */
export function cholesky(out: Float64Array, matrix: Float64Array, n: number): Float64Array {
  for (let row = 0; row < n; row++) {
    const diagonal = matrix[row * n + row];
    let pivot = diagonal;
    for (let column = 0; column < row; column++) {
      let sum = matrix[row * n + column];
      const asymmetry = (sum - matrix[column * n + row]) / SYMMETRY_TOLERANCE;
      if (!((asymmetry / diagonal) * asymmetry <= matrix[column * n + column])) {
        return out.fill(NaN, 0, n * n);
      }
      for (let k = 0; k < column; k++) sum -= out[row * n + k] * out[column * n + k];
      const entry = sum / out[column * n + column];
      out[row * n + column] = entry;
      out[column * n + row] = 0;
      pivot -= entry * entry;
    }
    if (!(pivot > 0 && pivot > n * Number.EPSILON * diagonal)) return out.fill(NaN, 0, n * n);
    out[row * n + row] = Math.sqrt(pivot);
  }
  return out;
}

/** The exactly symmetric inverse of the matrix with this lower factor. */
export function inverseFromCholesky(
  out: Float64Array,
  factor: Float64Array,
  n: number,
): Float64Array {
  // Lᵀ X = L⁻¹ is lower triangular, which fixes each entry of X from those below and to its right.
  for (let row = n - 1; row >= 0; row--) {
    const reciprocal = 1 / factor[row * n + row];
    for (let column = n - 1; column >= row; column--) {
      let sum = column === row ? reciprocal : 0;
      for (let k = row + 1; k < n; k++) sum -= factor[k * n + row] * out[column * n + k];
      out[row * n + column] = out[column * n + row] = sum * reciprocal;
    }
  }
  return out;
}

/** The log determinant of the matrix with this lower factor. */
export function logDeterminantFromCholesky(factor: Float64Array, n: number): number {
  let sum = 0;
  for (let row = 0; row < n; row++) sum += Math.log(factor[row * n + row]);
  return 2 * sum;
}

/** Replaces the vector v by L⁻¹ v. */
export function solveLower(factor: Float64Array, vector: Float64Array, n: number): Float64Array {
  for (let row = 0; row < n; row++) {
    let sum = vector[row];
    for (let k = 0; k < row; k++) sum -= factor[row * n + k] * vector[k];
    vector[row] = sum / factor[row * n + row];
  }
  return vector;
}

/** Replaces the vector v by L⁻ᵀ v. */
export function solveLowerTransposed(
  factor: Float64Array,
  vector: Float64Array,
  n: number,
): Float64Array {
  for (let row = n - 1; row >= 0; row--) {
    let sum = vector[row];
    for (let k = row + 1; k < n; k++) sum -= factor[k * n + row] * vector[k];
    vector[row] = sum / factor[row * n + row];
  }
  return vector;
}
