import { between, evenly, paths, positive, vector } from "./domains.js";
import {
  after,
  bernoulli,
  beta,
  gamma,
  groups,
  logistic,
  normal,
  product,
  sharedMean,
  together,
  under,
  urn,
} from "./formulas.js";
import { holdToExact, moments } from "./harness.js";

const y = [-0.7, 0.2, 1.4, 0.9, -0.3];
const x = [0.5, -1, 2, 0, -1.5];
const P = [
  [0.7, 0.2, 0.1],
  [0.3, 0.5, 0.2],
  [0.1, 0.3, 0.6],
];
const mu = [-1, 0, 1.5];
const KNOWN = `
  index k in 1..3
  data y[t]
  P = ${JSON.stringify(P)}
  mu = ${JSON.stringify(mu)}
  s[t] ~ Categorical(P[s[t-1]]) over k`;
const EMITS = "y[t] ~ Normal(mu[s[t]], var: 1)";
const moves = (s, starts = [0]) =>
  product<number>(s, (label, t) => (starts.includes(t) ? 1 : P[s[t - 1] - 1][label - 1]));
const emissions = (s, values = y) =>
  product(values, (value, t) => (Number.isNaN(value) ? 1 : normal(value, mu[s[t] - 1], 1)));

holdToExact({
  "known transitions and a uniform start": {
    model: `${KNOWN}\n ${EMITS}`,
    data: { y },
    over: { s: paths(3, 5) },
    weight: ({ s }) => moves(s) * emissions(s),
  },
  "several sequences, one of a single row, and a stated start": {
    model: `${KNOWN}\n ${EMITS}\n s[first] ~ Categorical([0.2, 0.3, 0.5])`,
    data: { y },
    starts: [0, 2, 3],
    over: { s: paths(3, 5) },
    weight: ({ s }) =>
      product([0, 2, 3], (t) => [0.2, 0.3, 0.5][s[t] - 1]) * moves(s, [0, 2, 3]) * emissions(s),
  },
  "a fixed first state": {
    model: `${KNOWN}\n ${EMITS}\n s[first] = 3`,
    data: { y },
    over: { s: paths(3, 5) },
    weight: ({ s }) => Number(s[0] === 3) * moves(s) * emissions(s),
  },
  "a fixed state before the first": {
    model: `${KNOWN}\n ${EMITS}\n s[before] = 3`,
    data: { y },
    over: { s: paths(3, 5) },
    weight: ({ s }) => P[2][s[0] - 1] * moves(s) * emissions(s),
  },
  "missing rows at both ends and inside": {
    model: `${KNOWN}\n ${EMITS}`,
    data: { y: [NaN, 0.2, NaN, 0.9, NaN] },
    over: { s: paths(3, 5) },
    weight: ({ s }) => moves(s) * emissions(s, [NaN, 0.2, NaN, 0.9, NaN]),
    report: ({ s, y }) => [...moments(s), y[2], y[2] * s[2]],
    given: ({ s }) => [...moments(s), mu[s[2] - 1], mu[s[2] - 1] * s[2]],
    sweeps: 30_000,
  },
  "an emission that reads the state before (Hamilton 1989)": {
    model: `${KNOWN}
      y[first] ~ Normal(mu[s[first]], var: 2)
      y[t] ~ Normal(mu[s[t]] + 0.6 * (y[t-1] - mu[s[t-1]]), var: 1)`,
    data: { y },
    over: { s: paths(3, 5) },
    weight: ({ s }) =>
      moves(s) *
      product(y, (value, t) =>
        t
          ? normal(value, mu[s[t] - 1] + 0.6 * (y[t - 1] - mu[s[t - 1] - 1]), 1)
          : normal(value, mu[s[0] - 1], 2),
      ),
    sweeps: 30_000,
  },
  "transitions driven by a covariate, with an unknown slope": {
    model: `
      index k in 1..2
      data x[t]
      data y[t]
      b ~ Normal(0.5, var: 1)
      a = [-1, 1]
      p[t, k] = logistic(a[k] + b * x[t])
      s[t] ~ Categorical([1 - p[t, s[t-1]], p[t, s[t-1]]]) over k
      y[t] ~ Normal(a[s[t]], var: 1)`,
    data: { x, y },
    over: { b: evenly(-6, 7), s: paths(2, 5) },
    weight: ({ b, s }) =>
      normal(b, 0.5, 1) *
      product(y, (value, t) => normal(value, 2 * s[t] - 3, 1)) *
      product(x, (value, t) =>
        t ? bernoulli(s[t] - 1, logistic(2 * s[t - 1] - 3 + b * value)) : 1,
      ),
  },
  "a chain of Bernoulli draws": {
    model: `
      data y[t]
      p ~ Beta(3, 1)
      q ~ Beta(1, 2)
      s[first] ~ Bernoulli(0.3)
      s[t] ~ Bernoulli(if s[t-1] == 1 then p else q)
      y[t] ~ Normal(s[t], var: 0.5)`,
    data: { y },
    over: {
      p: between(0, 1, 6),
      q: between(0, 1, 6),
      s: paths(2, 5).map(([s]) => [s.map((k) => k - 1), 1]),
    },
    weight: ({ p, q, s }) =>
      beta(p, 3, 1) *
      beta(q, 1, 2) *
      product(
        y,
        (value, t) => bernoulli(s[t], t ? (s[t - 1] ? p : q) : 0.3) * normal(value, s[t], 0.5),
      ),
  },
  "unknown rows and means": {
    model: `
      index k in 1..3
      data y[t]
      P[k] ~ Dirichlet(1 + 2 * onehot(k)) over k
      mu[k] ~ Normal(k - 2, var: 1)
      s[t] ~ Categorical(P[s[t-1]])
      y[t] ~ Normal(mu[s[t]], var: 0.5)`,
    data: { y },
    over: { s: paths(3, 5) },
    weight: ({ s }) =>
      product(
        [1, 2, 3],
        (k) =>
          urn(after(k, s), [1, 1, 1].with(k - 1, 3)) * sharedMean(under(k, s, y), 0.5, k - 2, 1),
      ),
    report: ({ s, P }) => [...moments(s), P[1]],
    given: ({ s }) => [
      ...moments(s),
      (1 + after(1, s).filter((k) => k === 2).length) / (5 + after(1, s).length),
    ],
    sweeps: 40_000,
  },
  "rows written as [p, 1 - p]": {
    model: `
      index k in 1..2
      data y[t]
      p[k] ~ Beta(2, k)
      s[t] ~ Categorical([p[s[t-1]], 1 - p[s[t-1]]]) over k
      y[t] ~ Normal(s[t] - 1, var: 0.4)`,
    data: { y },
    over: { p: vector(between(0, 1, 6), between(0, 1, 6)), s: paths(2, 5) },
    weight: ({ p, s }) =>
      beta(p[0], 2, 1) *
      beta(p[1], 2, 2) *
      product(
        y,
        (value, t) =>
          (t ? bernoulli(s[t] === 1, p[s[t - 1] - 1]) : 1) * normal(value, s[t] - 1, 0.4),
      ),
  },
  "a Dirichlet mass and a start that are learned": {
    model: `
      index k in 1..2
      data y[t]
      a ~ Gamma(shape: 4, rate: 2)
      P[k] ~ Dirichlet(a) over k
      mu[k] ~ Normal(0, var: 1)
      s[first] ~ Categorical(P[1])
      s[t] ~ Categorical(P[s[t-1]])
      y[t] ~ Normal(mu[s[t]], var: 0.5)`,
    data: { y },
    over: { a: positive(), s: paths(2, 5) },
    weight: ({ a, s }) =>
      gamma(a, 4, 2) *
      product([1, 2], (k) => urn(after(k, [1, ...s]), [a, a])) *
      product(groups(s, y), (own) => sharedMean(own, 0.5, 0, 1)),
    report: ({ a, s }) => [a, s[0], ...together(s)],
    sweeps: 30_000,
  },
  "categories emitted by a hidden chain, one missing": {
    model: `
      index k in 1..2
      data c[t]: category
      index v in levels(c)
      P[k] ~ Dirichlet(1 + onehot(k)) over k
      E[k] ~ Dirichlet(k) over v
      s[t] ~ Categorical(P[s[t-1]])
      c[t] ~ Categorical(E[s[t]])`,
    data: { c: ["a", "a", NaN, "c", "b"] },
    over: {
      s: paths(2, 5),
      c: vector(
        1,
        1,
        [
          [1, 1],
          [2, 1],
          [3, 1],
        ],
        3,
        2,
      ),
    },
    weight: ({ s, c }) =>
      product(
        [1, 2],
        (k) => urn(after(k, s), [1, 1].with(k - 1, 2)) * urn(under(k, s, c), [k, k, k]),
      ),
    sweeps: 30_000,
  },
  "a second-order chain": {
    model: `
      data y[t]
      s[before] = 0
      s[t] ~ Bernoulli(0.2 + 0.3 * s[t-1] + 0.4 * s[t-2])
      y[t] ~ Normal(s[t], var: 0.5)`,
    data: { y },
    over: { s: paths(2, 5).map(([s]) => [s.map((k) => k - 1), 1]) },
    weight: ({ s }) =>
      product(
        y,
        (value, t) =>
          bernoulli(s[t], 0.2 + 0.3 * (s[t - 1] ?? 0) + 0.4 * (s[t - 2] ?? 0)) *
          normal(value, s[t], 0.5),
      ),
  },
  "switching ARMA, whose residual remembers the path (Bauwens, Carpantier and Dufays 2015)": {
    model: `
      index k in 1..2
      data y[t]
      P = [[0.9, 0.1], [0.2, 0.8]]
      psi = [[0, 0.2, 0.6], [1, 0.5, -0.7]]
      s[t] ~ Categorical(P[s[t-1]]) over k
      e[before] = 0
      m[t] = dot(psi[s[t]], [1, y[t-1], e[t-1]])
      e[t] = y[t] - m[t]
      y[t] ~ Normal(m[t], var: 0.5)`,
    data: { y: [0, 0.5, -0.3, 1.8, 2.4, 0.9, -0.6] },
    report: ({ s }) => s.map((label) => label === 2),
    exact: [0.3103, 0.3435, 0.8173, 0.7811, 0.343, 0.0041],
    rounding: 5e-5,
    sweeps: 60_000,
  },
});
