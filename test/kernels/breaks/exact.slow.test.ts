import { expect, test } from "vitest";
import { breakPaths, evenly, paths, positive, vector } from "../../exact/domains.js";
import * as f from "../../exact/formulas.js";
import { type Case, holdToExact } from "../../exact/harness.js";
import { evidenceOf, expectWithinError, rowsOf } from "../../workflow/sequential/replicates.js";
import { compile, dataOf } from "../../support/sampler.js";
import * as m from "./marginals.js";

const { breaksOf, groups, product } = f;
const y = [0.1, -0.3, 0.2, 2.5, 3.1, 2.7];
const x = [0, 1, -1, 2, 0.5, -0.4];
const n = [2, 3, 1, 9, 28, 10];
const MILD = n.with(4, 8);
const ALL = breakPaths(6);
const steady = (r, hazard: (t: number) => number = () => 0.3) =>
  product(breaksOf(r), (moved, t) => f.bernoulli(moved, hazard(t + 1)));
const agesOf = (path: number[]) =>
  path.reduce<number[]>((ages, s, t) => [...ages, s === path[t - 1] ? ages[t - 1] + 1 : 1], []);
const rates = (r, data = n) => product(groups(r, data), (own) => f.sharedRate(own, 2, 0.5));
const levels = (own: number[]) =>
  m.normalGamma(
    own,
    [...own, 0].map(() => [1]),
    1,
    0.5,
  );
const breaks = (hazard: string) => `index k in 1..\n r[t] ~ Breaks(${hazard}) over k`;
const counts = (hazard: string) => `${breaks(hazard)}
  data n[t]: int
  lambda[k] ~ Gamma(shape: 2, rate: 0.5)
  n[t] ~ Poisson(lambda[r[t]])`;
const LEVELS = `
  data y[t]
  tau[k] ~ Gamma(shape: 1, rate: 0.5)
  mu[k] ~ Normal(0, precision: tau[k])
  y[t] ~ Normal(mu[r[t]], precision: tau[r[t]])`;
const DURATIONS = "hazard(Poisson(lam), age(r)[t-1] - 1)";
const onBreaks = { over: { r: ALL }, report: ({ r }) => breaksOf(r), sweeps: 6000 };
const PAIRS = y.map((value, t) => [value, x[t]]);
const SYMBOLS = [1, 1, 2, 3, 3, 3];

const BY_SEGMENTS: Record<string, Case> = {
  "a regression with a variance of its own": {
    ...onBreaks,
    model: `${breaks("0.3")}\n data y[t]\n data x[t]
      tau[k] ~ Gamma(shape: 1, rate: 0.5)
      b[k] ~ Normal([0, 0], precision: tau[k] * identity(2))
      y[t] ~ Normal(dot(b[r[t]], [1, x[t]]), precision: tau[r[t]])`,
    data: { y, x },
    weight: ({ r }) =>
      steady(r) *
      product(groups(r, PAIRS), (own) =>
        m.normalGamma(
          own.map(([value]) => value),
          own.map(([, at]) => [1, at]),
          1,
          0.5,
        ),
      ),
  },
  "the variance alone": {
    ...onBreaks,
    model: `${breaks("0.3")}\n data y[t]
      v[k] ~ InverseGamma(shape: 2, scale: 1)\n y[t] ~ Normal(0, var: v[r[t]])`,
    data: { y },
    weight: ({ r }) => steady(r) * product(groups(r, y), (own) => m.sharedPrecision(own, 2, 1)),
  },
  "a mean and a covariance matrix": {
    ...onBreaks,
    model: `${breaks("0.3")}\n data y[t]: vector
      S[k] ~ InverseWishart(df: 4, scale: identity(2))\n mu[k] ~ Normal([0, 0], cov: S[k])
      y[t] ~ Normal(mu[r[t]], cov: S[r[t]])`,
    data: { y: PAIRS },
    weight: ({ r }) =>
      steady(r) * product(groups(r, PAIRS), (own) => m.normalInverseWishart(own, 4)),
  },
  "categories with a gap, beside counts": {
    ...onBreaks,
    model: `${counts("0.3")}\n data c[t]: int
      w[k] ~ Dirichlet([1, 1, 1])\n c[t] ~ Categorical(w[r[t]])`,
    data: { n, c: SYMBOLS.with(1, NaN) },
    weight: ({ r }) =>
      steady(r) *
      rates(r) *
      product(groups(r, SYMBOLS.with(1, NaN)), (own) => f.urn(own, [1, 1, 1])),
  },
  "a gap, and the level after it": {
    model: `${breaks("0.3")} ${LEVELS}`,
    data: { y: y.with(2, NaN).with(3, NaN) },
    over: { r: ALL },
    weight: ({ r }) => steady(r) * product(groups(r, y.with(2, NaN).with(3, NaN)), levels),
    report: ({ r, mu }) => [...breaksOf(r), mu[r[4] - 1]],
    given: ({ r }) => {
      const own = f.under(r[4], r, y.with(2, NaN).with(3, NaN));
      return [...breaksOf(r), f.sum(own) / (own.length + 1)];
    },
    sweeps: 6000,
  },
  "a break that is forced at one date and forbidden at another": {
    ...onBreaks,
    model: counts("if t == 3 then 1 else if t == 4 then 0 else 0.3"),
    data: { n },
    weight: ({ r }) => steady(r, (t) => (t === 2 ? 1 : t === 3 ? 0 : 0.3)) * rates(r),
  },
  "Poisson durations with a learned mean": {
    model: `lam ~ Exponential(mean: 2)\n ${counts(DURATIONS)}`,
    data: { n },
    over: { lam: positive(0.0005, 40, 60), r: ALL },
    weight: ({ lam, r }) => f.gamma(lam, 1, 0.5) * m.poissonDurations(r, lam) * rates(r),
    report: ({ lam, r }) => [lam, ...breaksOf(r)],
    sweeps: 6000,
    slower: 3,
  },
  "a hazard in the age and a covariate": {
    ...onBreaks,
    model: `data x[t]\n ${counts("logistic(x[t] + age(r)[t-1] - 3)")}`,
    data: { n, x },
    weight: ({ r }) => steady(r, (t) => f.logistic(x[t] + agesOf(r)[t - 1] - 3)) * rates(r),
  },
  "a probability of staying for each regime": {
    model: `q[k] ~ Beta(3, 1)\n ${counts("1 - q[r[t-1]]")}`,
    data: { n },
    over: { r: ALL },
    weight: ({ r }) =>
      rates(r) *
      product(groups(r, n), (own, k) => 3 * f.betaFunction(2 + own.length, k + 1 < r[5] ? 2 : 1)),
    report: ({ r, q }) => [...breaksOf(r), q[0]],
    given: ({ r }) => {
      const length = r.lastIndexOf(1) + 1;
      return [...breaksOf(r), (2 + length) / (3 + length + Number(length < 6))];
    },
    sweeps: 6000,
  },
  "a mean and a variance on separate clocks": {
    model: `${breaks("0.3")}\n index j in 1..\n data y[t]\n q[t] ~ Breaks(0.3) over j
      mu[k] ~ Normal(0, var: 4)\n tau[j] ~ Gamma(shape: 2, rate: 1)
      y[t] ~ Normal(mu[r[t]], precision: tau[q[t]])`,
    data: { y: y.slice(1, 4) },
    over: {
      r: breakPaths(3),
      q: breakPaths(3),
      tau: vector(...Array(3).fill(positive(0.001, 30, 24))),
    },
    weight: ({ r, q, tau }) =>
      steady(r) *
      steady(q) *
      product<number>(tau, (own) => f.gamma(own, 2, 1)) *
      product(groups(r, [0, 1, 2]), (rows) => {
        let [mean, spread] = [0, 4];
        return product(rows, (t) => {
          const width = spread + 1 / tau[q[t] - 1];
          const density = f.normal(y[t + 1], mean, width);
          mean += (spread / width) * (y[t + 1] - mean);
          spread *= 1 - spread / width;
          return density;
        });
      }),
    report: ({ r, q }) => [...breaksOf(r), ...breaksOf(q)],
    sweeps: 6000,
  },
};

// Long enough for the filter to thin its candidates several times.
const LONG = Array.from({ length: 110 }, (_, t) =>
  Math.round(3 + 2 * Math.sin(t * t) + Number(t > 45 && t < 90) * 1.6),
);
const tens = (values: (number | boolean)[]) =>
  Array.from({ length: 11 }, (_, at) => f.sum(values.slice(10 * at, 10 * at + 10).map(Number)));
BY_SEGMENTS["more rows than the filter follows starts"] = {
  model: counts("0.01 + age(r)[t-1] / 2000"),
  data: { n: LONG },
  report: ({ r }) => tens(breaksOf(r)),
  exact: tens(
    m.overBoundaries(
      LONG.length,
      (start, end) => {
        let [shape, rate] = [2, 0.5];
        return product(LONG.slice(start, end), (count) => {
          const ways = product([...Array(count).keys()], (i) => (shape + i) / (rate + 1));
          const chance = ways * (rate / (rate + 1)) ** shape;
          [shape, rate] = [shape + count, rate + 1];
          return chance;
        });
      },
      (_, age) => 0.01 + age / 2000,
    ).breaks,
  ),
  without: false,
};

holdToExact(BY_SEGMENTS);

test.each(Object.keys(BY_SEGMENTS))("%s is drawn by segments", (name) => {
  const { steps } = compile(rowsOf(BY_SEGMENTS[name].model)).description;
  const kernels = steps.filter(({ writes }) => writes.includes("r")).map(({ summary }) => summary);
  expect(kernels).toEqual([expect.stringMatching(/segments/)]);
});

holdToExact({
  "Poisson durations under the generic kernels, in two sequences": {
    model: `lam = 1.5\n ${counts(DURATIONS)}`,
    data: { n },
    starts: [0, 4],
    over: { r: vector(breakPaths(4), breakPaths(2)).map(([parts]) => [parts.flat(), 1]) },
    weight: ({ r }) =>
      m.poissonDurations(r.slice(0, 4), 1.5) * m.poissonDurations(r.slice(4), 1.5) * rates(r),
    report: ({ r }) => breaksOf(r),
  },
  "a trend that starts anew in each state of a chain": {
    model: `index k in 1..2\n data y[t]\n b ~ Normal(0, var: 1)
      s[t] ~ Categorical(0.3 + 0.4 * onehot(s[t-1])) over k
      y[t] ~ Normal(b * age(s)[t] * s[t], var: 1)`,
    data: { y: y.slice(1, 5) },
    over: { s: paths(2, 4), b: evenly(-5, 5, 80) },
    weight: ({ s, b }) =>
      f.normal(b, 0, 1) *
      steady(s) *
      product(agesOf(s), (age, t) => f.normal(y[t + 1], b * age * s[t], 1)),
  },
});

test.each([
  ["Maheu and Song 2013", `${breaks("0.1")} ${LEVELS}`, { y }, -11.635641],
  ["the same, with a beta hazard", `p ~ Beta(1, 9)\n ${breaks("p")} ${LEVELS}`, { y }, -11.792443],
  ["van den Hauwe et al. 2011", counts("0.2"), { n: MILD }, -15.681283],
  [
    "Poisson durations",
    `lam = 1.5\n ${counts(DURATIONS)}`,
    { n: MILD },
    Math.log(f.sum(ALL.map(([r]) => m.poissonDurations(r, 1.5) * rates(r, MILD)))),
  ],
])("the evidence of %s", (_, model, data, exact) => {
  expectWithinError(evidenceOf(compile(rowsOf(model)), dataOf(data)), exact);
});
