// A two-equation VAR given its path of regimes, solved as one dense Gaussian. No code is the runtime's.
import { betaFunction, groups, normal, product, sum } from "../../../exact/formulas.js";

export type Matrix = number[][];

export const range = (length: number): number[] => [...Array(length).keys()];
export const dot = (a: number[], b: number[]): number => sum(a.map((x, i) => x * b[i]));

export interface Solved {
  evidence: number;
  mean: number[];
  cov: Matrix;
}

/** Conditions coefficients of mean 0 on pairs `y = design × coefficients + noise`, a number at a time. */
export function solve(
  prior: Matrix,
  rows: { y: number[]; design: Matrix; noise: Matrix }[],
): Solved {
  const solved = { evidence: 1, mean: prior.map(() => 0), cov: prior };
  const observe = (value: number, x: number[], variance: number): void => {
    const gain = solved.cov.map((row) => dot(row, x));
    const [centre, spread] = [dot(x, solved.mean), dot(x, gain) + variance];
    solved.evidence *= normal(value, centre, spread);
    solved.mean = solved.mean.map((m, i) => m + (gain[i] * (value - centre)) / spread);
    solved.cov = solved.cov.map((row, i) => row.map((c, j) => c - (gain[i] * gain[j]) / spread));
  };
  for (const { y, design, noise } of rows) {
    const slope = noise[0][1] / noise[0][0];
    observe(y[0], design[0], noise[0][0]);
    const rest = design[1].map((x, i) => x - slope * design[0][i]);
    observe(y[1] - slope * y[0], rest, noise[1][1] - slope * noise[0][1]);
  }
  return solved;
}

export const Y: Matrix = [
  [0.5, -0.4],
  [0.9, 0.3],
  [1.4, -0.2],
  [-1.2, 1.1],
  [-0.3, 1.9],
  [0.8, -1.0],
];

export const NOISE: Matrix[] = [
  [
    [0.5, 0.2],
    [0.2, 0.8],
  ],
  [
    [1.2, -0.6],
    [-0.6, 0.7],
  ],
  [
    [0.6, 0.4],
    [0.4, 1.5],
  ],
];

export const MEAN = "m[t, i] = b[s[t], i] + sum(b[s[t], i + 2 * j] * y[t-1, j] for j)";

/** Three regimes that never return, each with its own hazard and coefficients about a learned centre. */
export const BREAK_VAR = `
  index k in 1..3
  index i, j in 1..2
  index e in 1..6
  data y[t]: vector
  C = ${JSON.stringify(NOISE)}
  hazard[k] ~ Beta(1, 2)
  b0[e] ~ Normal(0, var: 0.7)
  b[k] ~ Normal(b0, cov: 0.3 * identity(6))
  s[t] ~ Breaks(hazard[s[t-1]]) over k
  ${MEAN}
  y[t] ~ Normal(m[t], cov: C[s[t]])`;

/** Over the coefficients of regimes 1, 2 and 3, six each, and then those of their centre. */
export function designOf(regime: number, lagged: number[]): Matrix {
  return range(2).map((equation) => {
    const row = range(24).fill(0);
    [1, ...lagged].forEach((x, at) => (row[6 * (regime - 1) + 2 * at + equation] = x));
    return row;
  });
}

const HIERARCHY = range(24).map((a) =>
  range(24).map((b) => (a % 6 === b % 6 ? 0.7 : 0) + (a === b && a < 18 ? 0.3 : 0)),
);

export function solveBreakVar(path: number[]): Solved {
  return solve(
    HIERARCHY,
    path.map((k, t) => ({ y: Y[t + 1], design: designOf(k, Y[t]), noise: NOISE[k - 1] })),
  );
}

/** Of a path over three regimes, the last absorbing, with a Beta(a, b) hazard for each. */
export function pathPrior(path: number[], a: number, b: number): number {
  const last = path[path.length - 1];
  return product(groups(path, path), ({ length }, k) =>
    k === 2 ? 1 : betaFunction(a + Number(k + 1 < last), b + length - 1) / betaFunction(a, b),
  );
}
