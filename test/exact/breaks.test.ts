import { between, breakPaths, evenly, positive, vector } from "./domains.js";
import {
  bernoulli,
  beta,
  betaFunction,
  breaksOf,
  gamma,
  groups,
  logistic,
  normal,
  product,
  sharedMean,
  sharedRate,
} from "./formulas.js";
import { holdToExact } from "./harness.js";

const n = [2, 3, 1, 6, 4];
const y = [0.1, -0.3, 1.2, 1.5, 0.2];
const x = [0, 1, -1, 2, 0.5];
const rates = (r, rate = 0.5) => product(groups(r, n), (own) => sharedRate(own, 2, rate));
const hazards = (r, hazard: (t: number) => number) =>
  product(breaksOf(r), (moved, t) => bernoulli(moved, hazard(t + 1)));
const counts = (hazard: string, index = "1..", rate = "0.5") => `
  index k in ${index}
  data n[t]: int
  lambda[k] ~ Gamma(shape: 2, rate: ${rate})
  r[t] ~ Breaks(${hazard}) over k
  n[t] ~ Poisson(lambda[r[t]])`;
const normalGamma = (hazard: string) => `
  index k in 1..
  data y[t]
  tau[k] ~ Gamma(shape: 1, rate: 0.5)
  mu[k] ~ Normal(0, precision: tau[k])
  r[t] ~ Breaks(${hazard}) over k
  y[t] ~ Normal(mu[r[t]], precision: tau[r[t]])`;

holdToExact({
  "conjugate regimes (Maheu and Song 2013)": {
    model: normalGamma("0.1"),
    data: { y: [0.1, -0.3, 0.2, 2.5, 3.1, 2.7] },
    report: ({ r }) => breaksOf(r),
    exact: [0.08205, 0.17678, 0.71478, 0.03283, 0.02068],
    rounding: 5e-6,
  },
  "a first regime that is defined, not drawn": {
    model: `index k in 1..\n data y[t]\n mu[1] = 0\n mu[k] ~ Normal(0, var: 9)
      r[t] ~ Breaks(0.3) over k\n y[t] ~ Normal(mu[r[t]], var: 1)`,
    data: { y },
    over: { r: breakPaths(y.length) },
    weight: ({ r }) =>
      hazards(r, () => 0.3) *
      product(groups(r, y), (own, i) => sharedMean(own, 1, 0, i === 0 ? 0 : 9)),
    report: ({ r }) => breaksOf(r),
  },
  "conjugate regimes and a learned hazard": {
    model: `p ~ Beta(1, 9) ${normalGamma("p")}`,
    data: { y: [0.1, -0.3, 0.2, 2.5, 3.1, 2.7] },
    report: ({ p }) => [p, p * p],
    exact: [0.13844, 0.13844 ** 2 + 0.09593 ** 2],
    rounding: 5e-6,
  },
  "breaks in counts": {
    model: counts("0.2"),
    data: { n: [2, 3, 1, 9, 8, 10] },
    report: ({ r }) => breaksOf(r),
    exact: [0.1503, 0.181, 0.942, 0.0824, 0.0683],
    rounding: 5e-5,
  },
  "a learned hazard and a learned base": {
    model: `p ~ Beta(2, 3)\n b ~ Gamma(shape: 3, rate: 4) ${counts("p", "1..", "b")}`,
    data: { n },
    over: { p: between(0, 1, 8), b: positive(0.005, 10, 30), r: breakPaths(5) },
    weight: ({ p, b, r }) => beta(p, 2, 3) * gamma(b, 3, 4) * hazards(r, () => p) * rates(r, b),
  },
  "a last regime that absorbs and need not be reached": {
    model: `p ~ Beta(2, 3) ${counts("p", "1..3")}`,
    data: { n },
    over: { p: between(0, 1, 8), r: breakPaths(5, 3) },
    weight: ({ p, r }) => beta(p, 2, 3) * hazards(r, (t) => (r[t - 1] === 3 ? 0 : p)) * rates(r),
  },
  "a hazard for each of a few regimes (Chib 1998)": {
    model: `p[k] ~ Beta(2, 3) ${counts("p[r[t-1]]", "1..3")}`,
    data: { n },
    over: { p: vector(between(0, 1, 6), between(0, 1, 6), between(0, 1, 6)), r: breakPaths(5, 3) },
    weight: ({ p, r }) =>
      product<number>(p, (own) => beta(own, 2, 3)) *
      hazards(r, (t) => (r[t - 1] === 3 ? 0 : p[r[t - 1] - 1])) *
      rates(r),
  },
  "a hazard for each of unboundedly many regimes": {
    model: `p[k] ~ Beta(1, 2) ${counts("p[r[t-1]]")}`,
    data: { n },
    over: { r: breakPaths(5) },
    weight: ({ r }) =>
      rates(r) *
      product(
        groups(r, n),
        (own, k) => betaFunction(k + 1 < r[4] ? 2 : 1, 1 + own.length) / betaFunction(1, 2),
      ),
  },
  "a hazard driven by a covariate": {
    model: `data x[t]\n b ~ Normal(0, var: 1) ${counts("logistic(b * x[t] - 1)")}`,
    data: { n, x },
    over: { b: evenly(-6, 6), r: breakPaths(5) },
    weight: ({ b, r }) => normal(b, 0, 1) * hazards(r, (t) => logistic(b * x[t] - 1)) * rates(r),
  },
  "a hazard that falls with the label": {
    model: counts("0.7 / r[t-1]"),
    data: { n },
    over: { r: breakPaths(5) },
    weight: ({ r }) => hazards(r, (t) => 0.7 / r[t - 1]) * rates(r),
  },
  "two sequences that share their regimes": {
    model: `p ~ Beta(2, 3) ${counts("p")}`,
    data: { n },
    starts: [0, 3],
    over: {
      p: between(0, 1, 8),
      r: vector(breakPaths(3), breakPaths(2)).map(([parts]) => [parts.flat(), 1]),
    },
    weight: ({ p, r }) =>
      beta(p, 2, 3) * hazards(r.slice(0, 3), () => p) * hazards(r.slice(3), () => p) * rates(r),
  },
  "a level that takes a random step at each break": {
    model: `
      index k in 1..
      data y[t]
      mu[1] ~ Normal(0, var: 1)
      mu[k] ~ Normal(mu[k-1], var: 1)
      r[t] ~ Breaks(0.3) over k
      y[t] ~ Normal(mu[r[t]], var: 0.3)`,
    data: { y },
    over: { r: breakPaths(5) },
    weight: ({ r }) => {
      let [level, spread] = [0, 0];
      return (
        hazards(r, () => 0.3) *
        product(y, (value, t) => {
          if (r[t] !== r[t - 1]) spread += 1;
          const density = normal(value, level, spread + 0.3);
          level += (spread / (spread + 0.3)) * (value - level);
          spread = (spread * 0.3) / (spread + 0.3);
          return density;
        })
      );
    },
  },
  "a missing row": {
    model: `
      index k in 1..
      data y[t]
      mu[k] ~ Normal(0, var: 1)
      r[t] ~ Breaks(0.3) over k
      y[t] ~ Normal(mu[r[t]], var: 0.3)`,
    data: { y: y.with(2, NaN) },
    over: { r: breakPaths(5) },
    weight: ({ r }) =>
      hazards(r, () => 0.3) *
      product(groups(r, y.with(2, NaN)), (own) => sharedMean(own, 0.3, 0, 1)),
  },
  "GARCH with breaks, whose variance remembers the path (He 2009)": {
    model: `
      index k in 1..3
      data y[t]
      c = [0.2, 0.6, 0.1]
      r[t] ~ Breaks(0.1) over k
      v[first] = 2
      v[t] = c[r[t]] + 0.1 * y[t-1]^2 + 0.8 * v[t-1]
      y[t] ~ Normal(0, var: v[t])`,
    data: { y: [0.5, -1, 0.3, 2.5, -3, 2] },
    report: ({ r }) => [r[5] === 1, r[5] === 2, r[5] === 3],
    exact: [0.44943, 0.44962, 0.10094],
    rounding: 5e-6,
  },
  "unboundedly many regimes that feed a recursion": {
    model: `
      index k in 1..
      data y[t]
      c[k] ~ Normal(0, var: 1)
      r[t] ~ Breaks(0.3) over k
      e[before] = 0
      e[t] = y[t] - c[r[t]] - 0.5 * e[t-1]
      y[t] ~ Normal(c[r[t]] + 0.5 * e[t-1], var: 0.5)`,
    data: { y: y.slice(1, 4) },
    over: { r: breakPaths(3), c: vector(evenly(-5, 5, 24), evenly(-5, 5, 24), evenly(-5, 5, 24)) },
    weight: ({ r, c }) => {
      let e = 0;
      return (
        hazards(r, () => 0.3) *
        product<number>(c, (level) => normal(level, 0, 1)) *
        product(y.slice(1, 4), (value, t) => normal((e = value - c[r[t] - 1] - 0.5 * e), 0, 0.5))
      );
    },
    report: ({ r, c }) => [...breaksOf(r), c[0], c[r[2] - 1]],
  },
});
