// Small dense matrices as arrays of rows, sharing no code with the runtime.
export type Matrix = number[][];

export const build = (rows: number, columns: number, cell): Matrix =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => cell(i, j)));
export const transpose = (A: Matrix) => build(A[0].length, A.length, (i, j) => A[j][i]);
export const times = (A: Matrix, B: Matrix) =>
  build(A.length, B[0].length, (i, j) => A[i].reduce((sum, a, k) => sum + a * B[k][j], 0));
export const turn = (R: Matrix, M: Matrix) => times(times(R, M), transpose(R));
export const scaled = (by: number, A: Matrix) => A.map((row) => row.map((a) => by * a));
export const meanOf = (list: Matrix[]) =>
  list[0].map((row, i) => row.map((_, j) => list.reduce((s, M) => s + M[i][j], 0) / list.length));

const minor = (A: Matrix, i: number, j: number) =>
  A.toSpliced(i, 1).map((row) => row.toSpliced(j, 1));
const cofactor = (A: Matrix, i: number, j: number) => (-1) ** (i + j) * determinant(minor(A, i, j));

export function determinant(A: Matrix): number {
  return A.length ? A[0].reduce((sum, a, j) => sum + a * cofactor(A, 0, j), 0) : 1;
}

export const inverse = (A: Matrix) =>
  build(A.length, A.length, (i, j) => cofactor(A, j, i) / determinant(A));

/** The eigenvectors of a positive definite matrix as rows, largest first, by orthogonal iteration. */
export function principalAxes(A: Matrix): Matrix {
  let axes = build(A.length, A.length, (i, j) => Number(i === j) + 0.1);
  for (let round = 0; round < 2000; round++) {
    axes = times(axes, A);
    axes.forEach((axis, i) => {
      for (const earlier of axes.slice(0, i)) {
        const [[along]] = times([axis], transpose([earlier]));
        earlier.forEach((value, j) => (axis[j] -= along * value));
      }
      const length = Math.hypot(...axis);
      axis.forEach((_, j) => (axis[j] /= length));
    });
  }
  const largest = (axis: number[]) => axis.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return axes.map((axis) => axis.map((value) => value * Math.sign(largest(axis))));
}

/** Of a multiple of one half. */
function logGamma(x: number): number {
  if (x <= 1) return x === 1 ? 0 : Math.log(Math.PI) / 2;
  return Math.log(x - 1) + logGamma(x - 1);
}

/** For whole degrees of freedom. */
export function inverseWishartLogDensity(X: Matrix, df: number, scale: Matrix): number {
  const k = X.length;
  const trace = times(scale, inverse(X)).reduce((sum, row, i) => sum + row[i], 0);
  const gammas = X.reduce((sum, _, i) => sum + logGamma((df - i) / 2), 0);
  return (
    (df / 2) * Math.log(determinant(scale) / 2 ** k) -
    ((df + k + 1) / 2) * Math.log(determinant(X)) -
    trace / 2 -
    ((k * (k - 1)) / 4) * Math.log(Math.PI) -
    gammas
  );
}

/** Positive definite matrices that vary from day to day. */
export function days(count: number, side: number, phase = 0): Matrix[] {
  return Array.from({ length: count }, (_, t) => {
    const wave = (i: number, j: number) => Math.sin(phase + (t + 1) * (1 + i + 3.3 * j) ** 1.5);
    const root = build(side, side + 2, (i, j) => (1 + i / 2) * (wave(i, j) + (j ? 0 : 0.8)));
    return build(
      side,
      side,
      (i, j) => times(root, transpose(root))[i][j] / 4 + (i === j ? 0.2 : 0),
    );
  });
}
