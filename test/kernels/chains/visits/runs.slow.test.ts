import { test } from "vitest";
import { paths } from "../../../exact/domains.js";
import * as f from "../../../exact/formulas.js";
import { holdToExact } from "../../../exact/harness.js";
import { evidenceOf, expectWithinError, rowsOf } from "../../../workflow/sequential/replicates.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { LONG, SIX, cycle, levels, logVariances, sandwiches, variances } from "./cases.js";

const GAPPED = SIX.with(3, NaN);
const BY_MOVES = { off: ["runs"], sweeps: 8000 };
const POINTS = [
  [0.3, -0.5],
  [2.5, 1],
  [-3, 0.4],
];

/** The runs of a path, each as its rows. */
function runsOf(path: number[]): number[][] {
  const runs: number[][] = [];
  path.forEach((state, t) => (state === path[t - 1] ? runs.at(-1).push(t) : runs.push([t])));
  return runs;
}

/** The density of data whose mean walks from run to run, by Kalman's filter. */
function walking(path: number[]): number {
  let [mean, spread] = [0, 0];
  return f.product(runsOf(path), (rows) => {
    spread += 2;
    return f.product(rows, (t) => {
      const error = SIX[t] - path[t] - mean;
      const density = f.normal(error, 0, spread + 1);
      mean += (spread / (spread + 1)) * error;
      spread /= spread + 1;
      return density;
    });
  });
}

/** The scatter of these points plus I, cell by cell. */
function scatterOf(points: number[][]): number[] {
  const cell = (i: number, j: number) => Number(i === j) + f.sum(points.map((x) => x[i] * x[j]));
  return [cell(0, 0), cell(0, 1), cell(1, 0), cell(1, 1)];
}
const [a, b, , d] = scatterOf(POINTS.map(([x, y]) => [x + 2 * y, 3 * y - x]));
const wrapping = (prior: string, spread: string) => ({
  model: `data y[t]: vector
    R = [[1, -1], [2, 3]]
    M ~ ${prior}(df: 7, scale: identity(2))
    y[t] ~ Normal([0, 0], ${spread}: R @ M @ transpose(R))`,
  data: { y: POINTS },
  report: ({ M }) => M,
  sweeps: 4000,
});

holdToExact({
  "a gap in a run": variances(GAPPED),
  "a gap, with no conjugate pair": logVariances(GAPPED),
  "a mean and a variance, under moves that vary by row": levels(),
  "counts, in a chain that can only cycle": cycle(),
  "thinned starts": { ...variances(LONG), sweeps: 10_000 },
  "thinned starts, with no conjugate pair": { ...logVariances(LONG), sweeps: 10_000 },
  "Metropolis moves": { ...variances(SIX), ...BY_MOVES },
  "Metropolis moves, in a chain that can only cycle": { ...cycle([2, 3, 1, 6]), ...BY_MOVES },
  "a mean that walks from run to run": {
    model: `index r in 1..
      data y[t]
      s[t] ~ Categorical([[0.7, 0.3], [0.4, 0.6]][s[t-1]])
      m[1] ~ Normal(0, var: 2)
      m[r] ~ Normal(m[r-1], var: 2)
      y[t] ~ Normal(s[t] + m[run(s)[t]], var: 1)`,
    data: { y: SIX },
    over: { s: paths(2, 6) },
    weight: ({ s }) =>
      walking(s) * f.product(s.slice(1), (to, t) => f.bernoulli(to === 1, s[t] === 1 ? 0.7 : 0.4)),
    report: ({ s }) => [...s, ...f.breaksOf(s)],
    sweeps: 8000,
  },
  "a covariance between any square matrix and its transpose": {
    ...wrapping("InverseWishart", "cov"),
    exact: scatterOf(POINTS.map(([x, y]) => [(3 * x + y) / 5, (y - 2 * x) / 5])).map(
      (cell) => cell / 7,
    ),
  },
  "a precision between them": {
    ...wrapping("Wishart", "precision"),
    exact: [d, -b, -b, a].map((cell) => (10 * cell) / (a * d - b * b)),
  },
});

for (const [name, { model, data, evidence }] of Object.entries({
  variances: variances(SIX),
  sandwiches: sandwiches(),
})) {
  test(`the evidence for ${name}`, () => {
    expectWithinError(evidenceOf(compile(rowsOf(model)), dataOf(data)), Math.log(evidence));
  });
}
