// Marginal likelihoods from the covariance of all of a cluster's rows at once, where the sampler
// works with one row's predictive density at a time.
import { gammaFunction, product } from "../../../exact/formulas.js";

type Covariance = (a: number, b: number) => number;

/** By elimination, for matrices whose leading minors are positive. */
function determinant([top, ...rest]: number[][]): number {
  if (!top) return 1;
  const reduced = rest.map((row) => row.map((x, j) => x - (row[0] * top[j]) / top[0]).slice(1));
  return top[0] * determinant(reduced);
}

/** |C| and |S + Y' C⁻¹ Y|, the second from the determinant of C bordered by Y and S. */
function determinants(y: number[][], covariance: Covariance, scale: number[][]): number[] {
  const inner = y.map((_, a) => y.map((_, b) => covariance(a, b)));
  const bordered = [
    ...inner.map((row, a) => [...row, ...y[a]]),
    ...scale.map((row, j) => [...y.map((values) => -values[j]), ...row]),
  ];
  return [determinant(inner), determinant(bordered) / determinant(inner)];
}

/** Rows with mean zero and this covariance between them, times an inverse Wishart within each. */
export function matrixStudent(y: number[][], rows: Covariance, df: number, scale: number[][]) {
  const [n, d] = [y.length, scale.length];
  const [between, within] = determinants(y, rows, scale);
  return (
    product(scale, (_, j) => gammaFunction((df + n - j) / 2) / gammaFunction((df - j) / 2)) *
    Math.PI ** ((-n * d) / 2) *
    determinant(scale) ** (df / 2) *
    between ** (-d / 2) *
    within ** (-(df + n) / 2)
  );
}

export function jointNormal(y: number[], covariance: Covariance): number {
  const rows = y.map((value) => [value]);
  const [spread, onePlusSquares] = determinants(rows, covariance, [[1]]);
  return Math.exp((1 - onePlusSquares) / 2) / Math.sqrt((2 * Math.PI) ** y.length * spread);
}
