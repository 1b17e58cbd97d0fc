import { between, evenly, integers, integral, paths, positive, vector } from "./domains.js";
import {
  beta,
  binomial,
  gamma,
  inverseGamma,
  normal,
  normalMass,
  poisson,
  product,
  urn,
} from "./formulas.js";
import { holdToExact, moments } from "./harness.js";

const x = [0.5, 1, 2];
const y = [0.3, 1.1, 1.4];
const WIDE = evenly(-5, 5, 40);
const about = (mean, v) => product(y, (value) => normal(value, mean, v));

holdToExact({
  "truncated coefficients in one block": {
    model: `
      data x[t]
      data y[t]
      a ~ Normal(0, var: 1) in (0.5, inf)
      b ~ Normal(0, var: 1) in (-1, 0.3)
      y[t] ~ Normal(a + b * x[t], var: 0.5)`,
    data: { x, y },
    over: { a: between(0.5, 6), b: between(-1, 0.3) },
    weight: ({ a, b }) =>
      normal(a, 0, 1) *
      normal(b, 0, 1) *
      product(y, (value, t) => normal(value, a + b * x[t], 0.5)),
  },
  "a truncation far in the tail": {
    model: "data y[t]\n a ~ Normal(0, var: 1) in (5, inf)\n y[t] ~ Normal(a, var: 1)",
    data: { y },
    over: { a: between(5, 7) },
    weight: ({ a }) => normal(a, 0, 1) * about(a, 1),
  },
  "truncated gamma, inverse gamma and beta priors": {
    model: `
      data y[t]
      data n[t]: int
      tau ~ Gamma(shape: 2, rate: 1) in (1, 3)
      v ~ InverseGamma(shape: 2, scale: 1) in (0.5, 2)
      p ~ Beta(2, 2) in (0.5, 0.9)
      y[t] ~ Normal(0, var: v / tau)
      n[t] ~ Binomial(4, p)`,
    data: { y, n: [1, 0, 3] },
    over: { tau: between(1, 3, 14), v: between(0.5, 2, 14), p: between(0.5, 0.9, 14) },
    weight: ({ tau, v, p }) =>
      gamma(tau, 2, 1) *
      inverseGamma(v, 2, 1) *
      beta(p, 2, 2) *
      about(0, v / tau) *
      product([1, 0, 3], (n) => binomial(n, 4, p)),
  },
  "a truncated prior with a random mean and precision": {
    model: `
      data y[t]
      m ~ Normal(0, var: 0.25)
      w ~ Gamma(shape: 8, rate: 8)
      a ~ Normal(m, precision: w) in (0, inf)
      y[t] ~ Normal(a, var: 1)`,
    data: { y },
    over: { m: evenly(-2.8, 2.8, 20), w: positive(0.08, 4.5, 20), a: between(0, 5, 24) },
    weight: ({ m, w, a }) =>
      (normal(m, 0, 0.25) * gamma(w, 8, 8) * normal(a, m, 1 / w) * about(a, 1)) /
      normalMass(0, Infinity, m, 1 / w),
  },
  "a random bound": {
    model: `
      data y[t]
      low ~ Normal(0, var: 0.5)
      a ~ Normal(0, var: 1) in (low, inf)
      y[t] ~ Normal(a, var: 1)`,
    data: { y },
    over: { low: evenly(-4, 4, 30), gap: between(0, 9) },
    weight: ({ low, gap }) =>
      (normal(low, 0, 0.5) * normal(low + gap, 0, 1) * about(low + gap, 1)) /
      normalMass(low, Infinity, 0, 1),
    report: ({ low, a }) => moments(low, a),
    given: ({ low, gap }) => moments(low, low + gap),
  },
  "a mean truncated under a prior that scales with the precision": {
    model: `
      data y[t]
      tau ~ Gamma(shape: 4, rate: 4)
      a ~ Normal(0, precision: tau) in (0.5, 2)
      y[t] ~ Normal(a, precision: tau)`,
    data: { y },
    over: { tau: positive(0.02, 12, 30), a: between(0.5, 2, 20) },
    weight: ({ tau, a }) =>
      (gamma(tau, 4, 4) * normal(a, 0, 1 / tau) * about(a, 1 / tau)) /
      normalMass(0.5, 2, 0, 1 / tau),
  },
  "truncated data": {
    model: `
      data y[t]
      a ~ Normal(0, var: 0.5)
      tau ~ Gamma(shape: 8, rate: 8)
      y[t] ~ Normal(a, precision: tau) in (0, 1.5)`,
    data: { y },
    over: { a: evenly(-4, 4), tau: positive(0.08, 4.5, 20) },
    weight: ({ a, tau }) =>
      (normal(a, 0, 0.5) * gamma(tau, 8, 8) * about(a, 1 / tau)) /
      integral(between(0, 1.5, 12), (value) => normal(value, a, 1 / tau)) ** 3,
  },
  "truncated counts, ends included, one missing": {
    model: "data n[t]: int\n lambda ~ Gamma(shape: 3, rate: 1)\n n[t] ~ Poisson(lambda) in (1, 4)",
    data: { n: [1, NaN, 4] },
    over: { lambda: positive(), n: vector(1, integers(1, 4), 4) },
    weight: ({ lambda, n }) =>
      gamma(lambda, 3, 1) *
      product<number>(
        n,
        (count) => poisson(count, lambda) / integral(integers(1, 4), (i) => poisson(i, lambda)),
      ),
  },
  "a uniform's unknown end": {
    model: "data y[t]\n high ~ Gamma(shape: 2, rate: 1)\n y[t] ~ Uniform(0, high)",
    data: { y },
    over: { high: between(1.4, 25, 60) },
    weight: ({ high }) => gamma(high, 2, 1) / high ** 3,
  },
  "ordered means in a mixture, normalised once under a random centre": {
    model: `
      index k in 1..2
      data y[t]
      m ~ Normal(0, var: 0.5)
      mu[k] ~ Normal(m * (k - 1), var: 1)
      require mu[1] < mu[2]
      g ~ Dirichlet(1) over k
      z[t] ~ Categorical(g)
      y[t] ~ Normal(mu[z[t]], var: 1)`,
    data: { y },
    over: { m: evenly(-4, 4, 16), low: evenly(-6, 5, 28), gap: between(0, 10, 24), z: paths(2, 3) },
    weight: ({ m, low, gap, z }) =>
      normal(m, 0, 0.5) *
      normal(low, 0, 1) *
      normal(low + gap, m, 1) *
      urn(z, [1, 1]) *
      product(y, (value, t) => normal(value, low + gap * (z[t] - 1), 1)),
    report: ({ m, mu, z }) => moments(m, mu, z),
    given: ({ m, low, gap, z }) => moments(m, low, low + gap, z),
  },
  "a requirement on each element of a finite index is normalised once": {
    model: `
      index k in 1..2
      data y[t]
      m ~ Normal(0, var: 1)
      mu[k] ~ Normal(m, var: 1)
      require mu[k] > 0
      y[t] ~ Normal(mu[1], var: 1)`,
    data: { y },
    over: { m: WIDE, mu: vector(between(0, 6, 24), between(0, 9, 24)) },
    weight: ({ m, mu }) =>
      normal(m, 0, 1) * normal(mu[0], m, 1) * normal(mu[1], m, 1) * about(mu[0], 1),
  },
  "a requirement across a gamma and a beta": {
    model: `
      data y[t]
      data n[t]: int
      tau ~ Gamma(shape: 2, rate: 1)
      p ~ Beta(2, 2)
      require tau + p < 1
      y[t] ~ Normal(0, precision: tau)
      n[t] ~ Bernoulli(p)`,
    data: { y, n: [1, 0, 1] },
    over: { p: between(0, 1), share: between(0, 1) },
    weight: ({ p, share }) =>
      (1 - p) * gamma(share * (1 - p), 2, 1) * beta(p, 4, 3) * about(0, 1 / (share * (1 - p))),
    report: ({ p, tau }) => moments(p, tau),
    given: ({ p, share }) => moments(p, share * (1 - p)),
  },
  "probabilities that sum to 1 but could be negative": {
    model: `data y[t]: int\n p ~ Beta(1, 1)\n q ~ Beta(1, 1)\n y[t] ~ Categorical([p, q, 1 - p - q])`,
    data: { y: [1, 2, 1, 2, 1, 2] },
    report: ({ p, q }) => [p, q],
    exact: [4 / 9, 4 / 9],
  },
  "a requirement on Dirichlet weights": {
    model: `
      index k in 1..2
      data c[t]: int
      g ~ Dirichlet(2) over k
      require g[1] < g[2]
      c[t] ~ Categorical(g)`,
    data: { c: [1, 1, 2] },
    over: { p: between(0, 0.5) },
    weight: ({ p }) => beta(p, 4, 3),
    report: ({ g }) => moments(g[0]),
    given: ({ p }) => moments(p),
  },
});
