import { between, evenly, integers, positive, vector } from "./domains.js";
import { beta, binomial, gamma, normal, poisson, product } from "./formulas.js";
import { holdToExact } from "./harness.js";

const { exp, abs } = Math;
const LEVEL = evenly(-6, 6, 26);

holdToExact({
  "stochastic volatility": {
    model: `
      data y[t]
      h[first] ~ Normal(0, var: 0.25 / (1 - 0.81))
      h[t] ~ Normal(0.9 * h[t-1], var: 0.25)
      y[t] ~ Normal(0, var: exp(h[t]))`,
    data: { y: [0.5, -2, 1] },
    report: ({ h }) => h,
    exact: [0.4146, 0.5694, 0.4859],
    rounding: 5e-5,
  },
  "stochastic volatility with an unknown persistence and a drawn value before the first": {
    model: `
      data y[t]
      phi ~ Uniform(0, 0.9)
      h[before] ~ Normal(1, var: 0.5)
      h[t] ~ Normal(phi * h[t-1], var: 0.5)
      y[t] ~ Normal(0, var: exp(h[t]))`,
    data: { y: [2, -0.5] },
    over: { phi: between(0, 0.9, 12), h: vector(LEVEL, LEVEL) },
    weight: ({ phi, h: [a, b] }) =>
      normal(a, phi, 0.5 + 0.5 * phi ** 2) *
      normal(b, phi * a, 0.5) *
      normal(2, 0, exp(a)) *
      normal(-0.5, 0, exp(b)),
  },
  "volatility with leverage and tilt": {
    model: `
      data y[t]
      e[t] = y[t] * exp(-l[t] / 2)
      l[first] ~ Normal(0, var: 0.5)
      l[t] ~ Normal(-0.1 + 0.95 * l[t-1] - 0.2 * e[t-1] + 0.1 * abs(e[t-1]), var: 0.05)
      y[t] ~ Normal(0, var: exp(l[t]))`,
    data: { y: [0.5, -1.2, 2] },
    over: { l: vector(evenly(-3, 4, 36), evenly(-3, 4, 36), evenly(-3, 4, 36)) },
    weight: ({ l }) =>
      product([0.5, -1.2, 2], (y, t) => {
        const e = y * exp(-l[t] / 2);
        const next =
          t < 2 ? normal(l[t + 1], -0.1 + 0.95 * l[t] - 0.2 * e + 0.1 * abs(e), 0.05) : 1;
        return normal(y, 0, exp(l[t])) * next;
      }) * normal(l[0], 0, 0.5),
    sweeps: 30_000,
  },
  "a local level with an unknown step, a gap and two sequences": {
    model: `
      data y[t]
      w ~ Gamma(shape: 8, rate: 8)
      h[first] ~ Normal(0, var: 1)
      h[t] ~ Normal(h[t-1], precision: w)
      y[t] ~ Normal(h[t], var: 1)`,
    data: { y: [NaN, 2, -1] },
    starts: [0, 2],
    over: { w: positive(0.08, 4.5, 12), h: vector(LEVEL, LEVEL, LEVEL) },
    weight: ({ w, h: [a, b, c] }) =>
      w ** 7 *
      exp(-8 * w) *
      normal(a, 0, 1) *
      normal(b, a, 1 / w) *
      normal(c, 0, 1) *
      normal(2, b, 1) *
      normal(-1, c, 1),
  },
  "a positive path": {
    model: `
      data n[t]: int
      h[first] ~ Gamma(shape: 4, rate: 2)
      h[t] ~ Gamma(shape: 4, rate: 4 / h[t-1])
      n[t] ~ Poisson(h[t])`,
    data: { n: [1, 4] },
    over: { h: vector(positive(0.02, 30, 40), positive(0.02, 30, 40)) },
    weight: ({ h: [a, b] }) => gamma(a, 4, 2) * gamma(b, 4, 4 / a) * poisson(1, a) * poisson(4, b),
  },
  "an unknown number of trials": {
    model: `
      data n[t]: int
      lambda ~ Gamma(shape: 6, rate: 1)
      trials ~ Poisson(lambda)
      p ~ Beta(3, 3)
      n[t] ~ Binomial(trials, p)`,
    data: { n: [3, 2, 4] },
    over: { lambda: positive(0.3, 40, 40), trials: integers(4, 40), p: between(0, 1, 30) },
    weight: ({ lambda, trials, p }) =>
      gamma(lambda, 6, 1) *
      poisson(trials, lambda) *
      beta(p, 3, 3) *
      product([3, 2, 4], (n) => binomial(n, trials, p)),
    sweeps: 30_000,
  },
  "a latent count at each row": {
    model: `
      data y[t]
      lambda ~ Gamma(shape: 3, rate: 2)
      jumps[t] ~ Poisson(lambda)
      y[t] ~ Normal(jumps[t], var: 1)`,
    data: { y: [0.2, 3.5] },
    over: { lambda: positive(0.005, 15, 30), jumps: vector(integers(0, 9), integers(0, 12)) },
    weight: ({ lambda, jumps }) =>
      gamma(lambda, 3, 2) *
      product([0.2, 3.5], (y, t) => poisson(jumps[t], lambda) * normal(y, jumps[t], 1)),
  },
  "one change point": {
    model: `
      data n[t]: int
      date ~ DiscreteUniform(1, 4)
      early ~ Gamma(shape: 2, rate: 1)
      late ~ Gamma(shape: 2, rate: 1)
      n[t] ~ Poisson(if t <= date then early else late)`,
    data: { n: [1, 0, 3, 2, 5] },
    over: { date: integers(1, 4), early: positive(0.001, 15, 40), late: positive(0.05, 20, 40) },
    weight: ({ date, early, late }) =>
      gamma(early, 2, 1) *
      gamma(late, 2, 1) *
      product([1, 0, 3, 2, 5], (n, t) => poisson(n, t < date ? early : late)),
  },
  "a coefficient that may be switched off": {
    model: `
      data y[t]
      included ~ Bernoulli(0.3)
      b ~ Normal(0, var: 1)
      y[t] ~ Normal(included * b, var: 1)`,
    data: { y: [1, 1.5] },
    over: { included: integers(0, 1), b: LEVEL },
    weight: ({ included, b }) =>
      (included ? 0.3 : 0.7) *
      normal(b, 0, 1) *
      product([1, 1.5], (y) => normal(y, included * b, 1)),
  },
});
