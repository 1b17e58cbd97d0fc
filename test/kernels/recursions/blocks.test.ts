import { describe, expect, test } from "vitest";
import { between, evenly, positive, vector } from "../../exact/domains.js";
import { type Case, holdToExact, moments, samplerOf } from "../../exact/harness.js";
import { varianceLikelihood, wobble } from "./series.js";

const y = wobble(30, (row) => (row % 15 < 8 ? 0.6 : 1.8));
const pairs = y.slice(0, 8).map((value, row) => [value, y[row + 8] + value / 2]);

const CASES: Record<string, Case> = {
  "a variance recursion with t errors": {
    model: `data y[t]
      c ~ Exponential(mean: 0.5)
      a ~ Beta(2, 4)
      df ~ Uniform(2, 12)
      v[first] = 1
      v[t] = c + a * y[t-1]^2 + 0.3 * v[t-1]
      y[t] ~ StudentT(0, df: 2 * ceil(df / 2), scale: sqrt(v[t]))`,
    data: { y },
    over: { c: positive(1e-4, 6, 36), a: between(0, 1, 20), df: evenly(2, 12, 5) },
    weight({ c, a, df }) {
      const even = df + 1;
      let constant = Math.sqrt(even) / 2;
      for (let k = 2; k <= even; k += 2) constant *= (k - 1) / k;
      let [v, density] = [1, Math.exp(-2 * c) * a * (1 - a) ** 3];
      y.forEach((value, t) => {
        if (t > 0) v = c + a * y[t - 1] ** 2 + 0.3 * v;
        density *= (constant / Math.sqrt(v)) * (1 + value ** 2 / (even * v)) ** (-(even + 1) / 2);
      });
      return density;
    },
    report: ({ c, a, df }) => moments(c, a, Math.ceil(df / 2)),
    sweeps: 4000,
  },
  "a variance recursion whose t errors are normal to the last digit": {
    model: `data y[t]
      c ~ Exponential(mean: 0.5)
      v[first] = 1
      v[t] = c + 0.3 * v[t-1]
      y[t] ~ StudentT(0, df: 1e20, scale: sqrt(v[t]))`,
    data: { y },
    over: { c: positive(0.05, 12, 40) },
    weight: ({ c }) => Math.exp(-2 * c) * varianceLikelihood(y, 1, (_, v) => c + 0.3 * v),
    sweeps: 2000,
  },
  "a residual recursion in two sequences, under a requirement": {
    model: `data y[t]
      ar ~ Uniform(-1, 1)
      ma ~ Uniform(-1, 1)
      require ar > 0
      e[before] = 0
      m[t] = ar * y[t-1] + ma * e[t-1]
      e[t] = y[t] - m[t]
      y[t] ~ Normal(m[t], sd: 1.5)`,
    data: { y },
    starts: [0, 12],
    over: { ar: between(0, 1, 24), ma: between(-1, 1, 40) },
    weight({ ar, ma }) {
      let [e, squares] = [0, 0];
      y.forEach((value, t) => {
        e = t === 0 || t === 12 ? 0 : value - ar * y[t - 1] - ma * e;
        squares += e * e;
      });
      return Math.exp(-squares / 4.5);
    },
    sweeps: 4000,
  },
  "a matrix recursion": {
    model: `index i, j in 1..2
      data y[t]: vector
      w[i] ~ Beta(2, 2)
      H[first] = identity(2)
      H[t] = [[0.5 * (i == j) + w[i] * w[j] * y[t-1, i] * y[t-1, j] + 0.4 * H[t-1, i, j] for j] for i]
      y[t] ~ Normal([0, 0], cov: H[t])`,
    data: { y: pairs },
    over: { w: vector(between(0, 1, 16), between(0, 1, 16)) },
    weight({ w: [p, q] }) {
      let [a, b, d, density] = [1, 0, 1, p * (1 - p) * q * (1 - q)];
      for (const [u, v] of pairs) {
        const determinant = a * d - b * b;
        const squares = (d * u * u - 2 * b * u * v + a * v * v) / determinant;
        density *= Math.exp(-squares / 2) / Math.sqrt(determinant);
        a = 0.5 + (p * u) ** 2 + 0.4 * a;
        b = p * q * u * v + 0.4 * b;
        d = 0.5 + (q * v) ** 2 + 0.4 * d;
      }
      return density;
    },
    sweeps: 3000,
  },
  "parameters of a regime that is long, short or unused": {
    model: `index k in 1..2
      data y[t]
      c[k] ~ Exponential(mean: 0.5)
      b ~ Beta(2, 2)
      s[t] ~ Categorical(if t < 6 or t > 8 then [1, 0] else [0.7, 0.3])  over k
      v[first] = 1
      v[t] = c[s[t]] + b * v[t-1]
      y[t] ~ Normal(0, var: v[t])`,
    data: { y },
    over: {
      c: vector(positive(1e-5, 9, 30), positive(1e-6, 12, 30)),
      b: between(0, 1, 30),
      visit: vector(...Array(3).fill(evenly(0.5, 2.5, 2))),
    },
    weight: ({ c, b, visit }) =>
      Math.exp(-2 * (c[0] + c[1])) *
      b *
      (1 - b) *
      visit.reduce((prior, label) => prior * (label === 1 ? 0.7 : 0.3), 1) *
      varianceLikelihood(y, 1, (t, v) => c[(visit[t - 5] ?? 1) - 1] + b * v),
    report: ({ c, b }) => moments(c, b),
    rounding: 1e-4,
    sweeps: 6000,
  },
};

describe("the block move of a recursion's parameters", () => {
  holdToExact(CASES);

  test.each(Object.entries(CASES))("is what moves %s", (_, example) => {
    const { steps } = samplerOf({ ...example });
    expect(steps[0].summary).toMatch(/Metropolis moves of the whole block/);
  });
});
