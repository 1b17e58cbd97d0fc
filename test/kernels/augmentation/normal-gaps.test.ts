import { describe, expect, test } from "vitest";
import { planModel } from "../../../compiler/index.js";
import { evenly, paths, vector } from "../../exact/domains.js";
import { normal, product } from "../../exact/formulas.js";
import { holdToExact, moments } from "../../exact/harness.js";

const line = evenly(-7, 7, 22);

/** The density of a pair with unit variances times `v`, and correlation `r`. */
const pair = ([a, b]: number[], v: number, r: number): number =>
  normal(a, 0, v) * normal(b, r * a, v * (1 - r * r));

const TWO_LAGS = `data y[t]
  index l in 1..2
  y[t] ~ Normal(sum([0.6, -0.4][l] * y[t-l] for l), sd: 1)`;

describe("missing cells with a normal conditional", () => {
  holdToExact({
    "a whole row and a ragged end of a vector with a lag and switching covariances": {
      model: `index k in 1..2
        data y[t]: vector
        s[first] ~ Categorical([0.5, 0.5]) over k
        s[t] ~ Categorical([[0.8, 0.2], [0.3, 0.7]][s[t-1]])
        r[k] = [0.5, -0.3][k]
        y[t] ~ Normal([[0.5, 0.3], [-0.2, 0.4]] @ y[t-1], cov: s[t] * [[1, r[s[t]]], [r[s[t]], 1]])`,
      data: {
        y: [
          [1, -1],
          [NaN, NaN],
          [2, NaN],
        ],
      },
      over: { s: paths(2, 2), y: vector(1, -1, line, line, 2, evenly(-8, 8, 26)) },
      weight: ({ s, y }) =>
        [
          [0.8, 0.2],
          [0.3, 0.7],
        ][s[0] - 1][s[1] - 1] *
        product(s, (k: number, t) => {
          const [a, b, c, d] = y.slice(2 * t);
          return pair([c - 0.5 * a - 0.3 * b, d + 0.2 * a - 0.4 * b], k, [0.5, -0.3][k - 1]);
        }),
      report: ({ s, y }) => moments(s, y[2], y[3], y[5]),
      rounding: 1e-4,
    },
    "two lags in a sum, which stop at the end of a sequence": {
      model: TWO_LAGS,
      data: { y: [1, 2, NaN, NaN, 3, -2, NaN, 1.5] },
      starts: [0, 4],
      over: { y: vector(1, 2, line, line, 3, -2, evenly(-8, 6, 22), 1.5) },
      weight: ({ y }) =>
        product([2, 3, 6, 7], (t) => normal(y[t], 0.6 * y[t - 1] - 0.4 * y[t - 2], 1)),
      report: ({ y }) => moments(y[2], y[3], y[6]),
      rounding: 1e-4,
    },
    "a vector drawn cell by cell, each reading the mean of the row before": {
      model: `index i in 1..2
        data y[t]: vector
        y[t, i] ~ Normal(0.4 * i * mean(y[t-1]), var: i)`,
      data: {
        y: [
          [1, 2],
          [NaN, NaN],
          [2, -1],
        ],
      },
      over: { y: vector(1, 2, line, evenly(-8, 9, 26), 2, -1) },
      weight: ({ y }) =>
        product([2, 3, 4, 5], (cell) => {
          const [i, before] = [1 + (cell % 2), cell - (cell % 2) - 2];
          return normal(y[cell], 0.2 * i * (y[before] + y[before + 1]), i);
        }),
      report: ({ y }) => moments(y[2], y[3]),
      rounding: 1e-4,
    },
  });

  const kernelOf = (model: string): string =>
    planModel(`index t in rows\n${model}`, { name: "model" }).plan.steps.at(-1).kernel;

  test("are drawn exactly", () => {
    expect(kernelOf(TWO_LAGS)).toMatch(/Gibbs draw from a normal/);
  });

  test.each([
    "y[t] ~ Normal(tanh(y[t-1]), sd: 1)",
    "y[t] ~ Normal(0, var: 1 + y[t-1]^2)",
    "y[t] ~ Normal(if y[t-1] > 0 then y[t-1] else 0, sd: 1)",
    "y[t] ~ Normal(y[t-1], sd: 1) in (0, inf)",
    "y[t] ~ Normal(y[t-1], sd: 1) rounded 0.1",
    "y[t] ~ LogNormal(y[t-1], sd: 1)",
    "log(y[t]) ~ Normal(y[t-1], sd: 1)",
    "m[first] = 0\nm[t] = 0.5 * m[t-1] + y[t-1]\ny[t] ~ Normal(m[t], sd: 1)",
  ])("are not assumed in %s", (model) => {
    const { steps } = planModel(`index t in rows\ndata y[t]\n${model}`, { name: "model" }).plan;
    const own = steps.filter(({ subjects }) => subjects.includes("missing cells of y"));
    expect(own.map(({ kernel }) => kernel)).toEqual([expect.stringContaining("slice")]);
  });
});
