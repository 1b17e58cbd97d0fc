import {
  between,
  evenly,
  integers,
  integral,
  partitions,
  paths,
  vector,
} from "../../exact/domains.js";
import * as f from "../../exact/formulas.js";
import { holdToExact, moments } from "../../exact/harness.js";

const { exp } = Math;
const y = [1.4, 1.1, -0.9, -1.2];

/** The probability of a path of two states that stay with chances `a` and `b`, from its stationary law. */
const chain = (s: number[], a: number, b: number) =>
  f.product(s, (state, t) =>
    t === 0
      ? (state === 1 ? 1 - b : 1 - a) / (2 - a - b)
      : f.bernoulli(state === s[t - 1], s[t - 1] === 1 ? a : b),
  );
const stays = { a: between(0, 1, 24), b: between(0, 1, 24) };
const STATIONARY = `index j in 1..2
  data y[t]
  P[j] ~ Dirichlet(2) over j
  s[first] ~ Categorical(stationary(P))
  s[t] ~ Categorical(P[s[t-1]])`;
const rows = (a: number, b: number) => f.beta(a, 2, 2) * f.beta(b, 2, 2);
const levels = (s: number[]) => f.product(s, (state, t) => f.normal(y[t], 2 * state - 3, 1));
const LEVELS = "y[t] ~ Normal(2 * s[t] - 3, var: 1)";

/** Residuals that share a variance with an inverse gamma prior. */
function sharedVariance(residuals: number[], shape: number, scale: number) {
  const after = shape + residuals.length / 2;
  const spread = scale + f.sum(residuals.map((one) => one * one)) / 2;
  return (
    (f.gammaFunction(after) * scale ** shape) /
    (f.gammaFunction(shape) * spread ** after * (2 * Math.PI) ** (residuals.length / 2))
  );
}

const pathChances = new Map(
  paths(2, 3).map(([s]) => [
    String(s),
    integral(stays.a, (a) => integral(stays.b, (b) => rows(a, b) * chain(s, a, b))),
  ]),
);

const u = [0.1, 0.12, 0.15, 0.9, 0.2];
const clayton = (value: number, w: number, theta: number) =>
  (1 + theta) *
  (value * w) ** (-1 - theta) *
  (value ** -theta + w ** -theta - 1) ** (-2 - 1 / theta);

holdToExact({
  "a stationary start": {
    model: `${STATIONARY}\n${LEVELS}`,
    data: { y },
    over: { ...stays, s: paths(2, 4) },
    weight: ({ a, b, s }) => rows(a, b) * chain(s, a, b) * levels(s),
    given: ({ a, b, s }) => moments(a, b, s),
    report: ({ P, s }) => moments(P[0], P[3], s),
  },
  "a stationary start of two sequences, under a requirement": {
    model: `${STATIONARY}\n${LEVELS}\nrequire P[1, 1] > 0.6`,
    data: { y },
    starts: [0, 2],
    over: { ...stays, a: between(0.6, 1, 24), s: paths(2, 4) },
    weight: ({ a, b, s }) =>
      rows(a, b) * chain(s.slice(0, 2), a, b) * chain(s.slice(2), a, b) * levels(s),
    given: ({ a, b, s }) => moments(a, b, s),
    report: ({ P, s }) => moments(P[0], P[3], s),
  },
  "ordered means whose priors lie the other way": {
    model: `index j in 1..3
      mu[j] ~ Normal(2 - j, var: 0.5) in (-0.5, inf)
      require mu[1] < mu[2] and mu[3] > mu[2]`,
    data: { y },
    over: { first: between(-0.5, 3.5, 30), gaps: vector(between(0, 3, 24), between(0, 3, 24)) },
    weight: ({ first, gaps: [a, b] }) =>
      f.product([first, first + a, first + a + b], (mu, j) => f.normal(mu, 1 - j, 0.5)),
    given: ({ first, gaps: [a, b] }) => moments(first, first + a, first + a + b),
    report: ({ mu }) => moments(mu),
    rounding: 1e-4,
  },
  "ordered rates, compared pair by pair": {
    model: `index j in 1..2
      rate[j] ~ Exponential(rate: j)
      require rate[1] <= rate[j]`,
    data: { y },
    // The least of two exponentials is exponential, and so is what the other has left.
    exact: [1 / 3, 1 / 3 + 1 / 2],
    report: ({ rate }) => rate,
  },
  "a Dirichlet process over variances beside a chain with ordered means": {
    model: `${STATIONARY}
      index k in 1..
      mu[j] ~ Normal(0, var: 1)
      require mu[1] < mu[2]
      g ~ Stick(0.5) over k
      v[k] ~ InverseGamma(shape: 3, scale: 2)
      z[t] ~ Categorical(g)
      y[t] ~ Normal(mu[s[t]], var: v[z[t]])`,
    data: { y: [2.5, 0.1, -0.9] },
    over: { low: evenly(-5, 4, 24), gap: between(0, 7, 20), s: paths(2, 3), z: partitions(3) },
    weight: ({ low, gap, s, z }) => {
      const residuals = [2.5, 0.1, -0.9].map((value, t) => value - low - (s[t] - 1) * gap);
      return (
        f.normal(low, 0, 1) *
        f.normal(low + gap, 0, 1) *
        pathChances.get(String(s))! *
        f.restaurant(z, 0.5) *
        f.product(f.groups(z, residuals), (own) => sharedVariance(own, 3, 2))
      );
    },
    given: ({ low, gap, s, z }) => [...moments(low, low + gap, s), ...f.together(z)],
    report: ({ mu, s, z }) => [...moments(mu, s), ...f.together(z)],
    rounding: 1e-4,
    sweeps: 5000,
    slower: 8,
  },
  "a Dirichlet process over the dependence of a Clayton copula": {
    model: `index k in 1..
      data u[t]
      logdensity Clayton(u, w, theta) in (0, 1) = (log1p(theta) - (1 + theta) * log(u * w)
        - (2 + 1 / theta) * log(u^-theta + w^-theta - 1))
      g ~ Stick(0.5) over k
      theta[k] ~ LogNormal(0.5, var: 0.5)
      z[t] ~ Categorical(g)
      u[t] ~ Clayton(u[t-1], theta[z[t]])`,
    data: { u },
    over: { z: partitions(4) },
    weight: ({ z }) =>
      f.restaurant(z, 0.5) *
      f.product(f.groups(z, [1, 2, 3, 4]), (own) =>
        integral(
          evenly(-4, 4.5, 60),
          (x) => f.product(own, (t) => clayton(u[t], u[t - 1], exp(x))) * f.normal(x, 0.5, 0.5),
        ),
      ),
    report: ({ z }) => f.together(z),
    sweeps: 8000,
    slower: 4,
  },
  // The tiny addend breaks the pair and leaves the answer of van den Hauwe's (2015) base as it is.
  "variances that are drawn as if they were not conjugate": {
    model: `index k in 1..
      data y[t]
      g ~ Stick(0.5) over k
      v[k] ~ InverseGamma(shape: 3, scale: 4)
      z[t] ~ Categorical(g)
      y[t] ~ Normal(0, var: v[z[t]] + 1e-12)`,
    data: { y: [0.5, -1, 0.3, 6, -7] },
    report: ({ z }) => f.labelCounts(z, 4),
    exact: [0.2465, 0.5328, 0.1992, 0.0211],
    rounding: 5e-5,
    slower: 2,
  },
  "a threshold on a grid": {
    model: `index i in 1..2
      data y[t]
      data x[t]
      cut ~ DiscreteUniform(0, 4)
      mu[i] ~ Normal(0, var: 2)
      y[t] ~ Normal(if x[t] <= cut then mu[1] else mu[2], var: 1)`,
    data: { y, x: [1, 3, 2, 4] },
    over: { cut: integers(0, 4) },
    weight: ({ cut }) =>
      f.product(
        f.groups(
          [1, 3, 2, 4].map((x) => (x <= cut ? 1 : 2)),
          y,
        ),
        (own) => f.sharedMean(own, 1, 0, 2),
      ),
  },
});
