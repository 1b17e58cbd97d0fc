// A `...Factor` is the lower Cholesky factor of the matrix named.
import { logDeterminantFromCholesky, solveLower } from "../math/cholesky.js";
import { logGamma } from "../math/gamma.js";
import { Scratch } from "../math/scratch.js";
import type { Random } from "../random.js";
import { clampPositive, isPositive, orImpossible } from "./family.js";

interface MatrixFamily {
  logDensity(valueFactor: Float64Array, df: number, scaleFactor: Float64Array, n: number): number;
  /** Writes the matrix itself, exactly symmetric, and not its factor. */
  draw(
    random: Random,
    out: Float64Array,
    df: number,
    scaleFactor: Float64Array,
    n: number,
  ): Float64Array;
}

const vectorScratch = new Scratch();
const bartlettScratch = new Scratch();
const rootScratch = new Scratch();

/** The mean is df × scale. */
export const Wishart: MatrixFamily = {
  logDensity(valueFactor, df, scaleFactor, n) {
    if (!isPositive(df - (n - 1))) return -Infinity;
    const determinants =
      (df - n - 1) * logDeterminantFromCholesky(valueFactor, n) -
      df * logDeterminantFromCholesky(scaleFactor, n);
    const trace = traceOfRatio(valueFactor, scaleFactor, n);
    return orImpossible(0.5 * (determinants - trace) - wishartLogNormaliser(df, n));
  },
  draw(random, out, df, scaleFactor, n) {
    if (!isPositive(df - (n - 1))) return out.fill(NaN, 0, n * n);
    const bartlett = drawBartlettFactor(random, df, n);
    const root = rootScratch.take(n * n);
    for (let row = 0; row < n; row++) {
      for (let column = 0; column < n; column++) {
        let sum = 0;
        for (let k = column; k <= row; k++) {
          sum += scaleFactor[row * n + k] * bartlett[k * n + column];
        }
        root[row * n + column] = sum;
      }
    }
    return timesOwnTranspose(out, root, n);
  },
};

/** The mean is scale / (df - n - 1). */
export const InverseWishart: MatrixFamily = {
  logDensity(valueFactor, df, scaleFactor, n) {
    if (!isPositive(df - (n - 1))) return -Infinity;
    const determinants =
      df * logDeterminantFromCholesky(scaleFactor, n) -
      (df + n + 1) * logDeterminantFromCholesky(valueFactor, n);
    const trace = traceOfRatio(scaleFactor, valueFactor, n);
    return orImpossible(0.5 * (determinants - trace) - wishartLogNormaliser(df, n));
  },
  draw(random, out, df, scaleFactor, n) {
    if (!isPositive(df - (n - 1))) return out.fill(NaN, 0, n * n);
    const bartlett = drawBartlettFactor(random, df, n);
    // With A the Bartlett factor and L that of the scale, the draw's root is L A⁻ᵀ.
    const root = rootScratch.take(n * n);
    const vector = vectorScratch.take(n);
    for (let row = 0; row < n; row++) {
      for (let k = 0; k < n; k++) vector[k] = k <= row ? scaleFactor[row * n + k] : 0;
      solveLower(bartlett, vector, n);
      for (let k = 0; k < n; k++) root[row * n + k] = vector[k];
    }
    return timesOwnTranspose(out, root, n);
  },
};

/** The lower triangle of the factor of a Wishart(df, identity) draw (Bartlett, 1933). */
function drawBartlettFactor(random: Random, df: number, n: number): Float64Array {
  const factor = bartlettScratch.take(n * n);
  for (let row = 0; row < n; row++) {
    for (let column = 0; column < row; column++) factor[row * n + column] = random.normal();
    factor[row * n + row] = Math.sqrt(clampPositive(2 * random.gamma(0.5 * (df - row))));
  }
  return factor;
}

function timesOwnTranspose(out: Float64Array, root: Float64Array, n: number): Float64Array {
  for (let row = 0; row < n; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += root[row * n + k] * root[column * n + k];
      out[row * n + column] = out[column * n + row] = sum;
    }
  }
  return out;
}

/** The trace of B⁻¹ A, from the factors of A and B. */
function traceOfRatio(topFactor: Float64Array, bottomFactor: Float64Array, n: number): number {
  const vector = vectorScratch.take(n);
  let trace = 0;
  for (let column = 0; column < n; column++) {
    for (let k = 0; k < n; k++) vector[k] = k >= column ? topFactor[k * n + column] : 0;
    solveLower(bottomFactor, vector, n);
    for (let k = column; k < n; k++) trace += vector[k] * vector[k];
  }
  return trace;
}

/** Of either family. It is infinite where df is too small, so that the density is zero. */
export function wishartLogNormaliser(df: number, n: number): number {
  if (!isPositive(df - (n - 1))) return Infinity;
  let sum = 0.5 * df * n * Math.LN2 + 0.25 * n * (n - 1) * Math.log(Math.PI);
  for (let row = 0; row < n; row++) sum += logGamma(0.5 * (df - row));
  return sum;
}
