import { between, evenly, positive, vector } from "./domains.js";
import { gamma, inverseGamma, normal, product, student } from "./formulas.js";
import { holdToExact } from "./harness.js";

const x = [0.5, 1, 2, 1.5, -0.5];
const y = [0.3, 1.1, 1.4, 0.2, -0.8];
const WIDE = evenly(-5, 5, 40);
const line = (a, b, v) => product(y, (value, t) => normal(value, a + b * x[t], v));
const XY = "data x[t]\n data y[t]\n";

holdToExact({
  "separate coefficients and a variance": {
    model: `${XY}
      a ~ Normal(1, sd: 0.8)
      b ~ Normal(0, precision: 2)
      v ~ InverseGamma(shape: 6, scale: 5)
      y[t] ~ Normal(a + b * x[t], var: v)`,
    data: { x, y },
    over: { a: WIDE, b: WIDE, v: positive(0.1, 60, 30) },
    weight: ({ a, b, v }) =>
      normal(a, 1, 0.64) * normal(b, 0, 0.5) * inverseGamma(v, 6, 5) * line(a, b, v),
  },
  "coefficients whose prior scales with the precision": {
    model: `${XY}
      tau ~ Gamma(shape: 6, scale: 0.25)
      b ~ Normal([1, 0], precision: tau * [[2, 1], [1, 3]])
      y[t] ~ Normal(dot(b, [1, x[t]]), sd: 1 / sqrt(tau))`,
    data: { x, y },
    over: { tau: positive(0.03, 12, 30), b: vector(evenly(-5, 5, 60), evenly(-5, 5, 60)) },
    weight: ({ tau, b: [a, b] }) =>
      gamma(tau, 6, 4) *
      normal(b, 0, 1 / (2.5 * tau)) *
      normal(a, 1 - b / 2, 1 / (2 * tau)) *
      line(a, b, 1 / tau),
  },
  "a product of coefficients, one the other's prior mean": {
    model: `${XY}
      a ~ Normal(0.5, var: 1)
      b ~ Normal(a / 2, var: 0.5)
      y[t] ~ Normal(a * (1 + b * x[t]), var: 1 + x[t]^2)`,
    data: { x, y },
    over: { a: evenly(-5, 5, 100), b: evenly(-5, 5, 100) },
    weight: ({ a, b }) =>
      normal(a, 0.5, 1) *
      normal(b, a / 2, 0.5) *
      product(y, (value, t) => normal(value, a * (1 + b * x[t]), 1 + x[t] ** 2)),
  },
  "an autoregression written as a sum, in two sequences": {
    model: `
      index j in 1..2
      data y[t]
      phi[j] ~ Normal(0, sd: 1 / j)
      y[t] ~ Normal(sum(phi[j] * y[t-j] for j), var: 0.5)`,
    data: { y: [...y, 1, -1, 0.7] },
    starts: [0, 5],
    over: { phi: vector(WIDE, WIDE) },
    weight: ({ phi: [a, b] }) =>
      normal(a, 0, 1) *
      normal(b, 0, 0.25) *
      normal(0.7, b - a, 0.5) *
      product([2, 3, 4], (t) => normal(y[t], a * y[t - 1] + b * y[t - 2], 0.5)),
  },
  "a first row with a law of its own": {
    model: `
      data y[t]
      phi ~ Uniform(-0.9, 0.9)
      y[first] ~ Normal(0, var: 1 / (1 - phi^2))
      y[t] ~ Normal(phi * y[t-1], var: 1)`,
    data: { y },
    over: { phi: between(-0.9, 0.9) },
    weight: ({ phi }) =>
      product(y, (value, t) =>
        t ? normal(value, phi * y[t - 1], 1) : normal(value, 0, 1 / (1 - phi ** 2)),
      ),
  },
  "a stated value before the first row": {
    model: `
      data y[t]
      phi ~ Normal(0, var: 1)
      y[before] = 2
      y[t] ~ Normal(phi * y[t-1], var: 1)`,
    data: { y },
    over: { phi: WIDE },
    weight: ({ phi }) =>
      normal(phi, 0, 1) * product(y, (value, t) => normal(value, phi * (y[t - 1] ?? 2), 1)),
  },
  "a lag reached through a definition": {
    model: `${XY}
      a ~ Normal(0, var: 1)
      change[t] = x[t] - x[t-1]
      y[t] ~ Normal(a * change[t-1], var: 1)`,
    data: { x, y },
    over: { a: WIDE },
    weight: ({ a }) =>
      normal(a, 0, 1) * product([2, 3, 4], (t) => normal(y[t], a * (x[t - 1] - x[t - 2]), 1)),
  },
  "ARMA(1, 1)": {
    model: `
      data y[t]
      c ~ Normal(0, sd: 1)
      ar ~ Normal(0, sd: 1) in (-1, 1)
      ma ~ Normal(0, sd: 1) in (-1, 1)
      e[before] = 0
      m[t] = c + ar * y[t-1] + ma * e[t-1]
      e[t] = y[t] - m[t]
      y[t] ~ Normal(m[t], sd: 1)`,
    data: { y },
    over: { c: WIDE, ar: between(-1, 1, 16), ma: between(-1, 1, 16) },
    weight: ({ c, ar, ma }) => {
      let e = 0;
      return (
        product([c, ar, ma], (b) => normal(b, 0, 1)) *
        product([1, 2, 3, 4], (t) => normal((e = y[t] - c - ar * y[t - 1] - ma * e), 0, 1))
      );
    },
  },
  "flat priors": {
    model: `${XY}
      a ~ Flat()
      b ~ Flat() in (0, inf)
      y[t] ~ Normal(a + b * x[t], var: 1)`,
    data: { x, y },
    over: { a: WIDE, b: between(0, 5) },
    weight: ({ a, b }) => line(a, b, 1),
  },
  "a flat prior on a precision": {
    model: "data y[t]\n tau ~ Flat() in (0, inf)\n y[t] ~ Normal(0, precision: tau)",
    data: { y },
    over: { tau: positive() },
    weight: ({ tau }) => line(0, 0, 1 / tau),
  },
  "group effects with one fixed and one given its own prior": {
    model: `
      data y[t]
      data group[t]: category
      index j in levels(group)
      w ~ Gamma(shape: 5, rate: 5)
      mu[1] = 0.5
      mu[2] ~ Normal(2, var: 0.3)
      mu[j] ~ Normal(mu[2], precision: w)
      y[t] ~ Normal(mu[group[t]], var: 1)`,
    data: { y, group: ["a", "b", "c", "c", "b"] },
    over: { w: positive(0.02, 10, 24), mu: vector(0.5, WIDE, WIDE) },
    weight: ({ w, mu }) =>
      gamma(w, 5, 5) *
      normal(mu[1], 2, 0.3) *
      normal(mu[2], mu[1], 1 / w) *
      product([0, 1, 2, 2, 1], (j, t) => normal(y[t], mu[j], 1)),
  },
  "Student errors written as a scale mixture": {
    model: `
      data y[t]
      a ~ Normal(0, var: 1)
      nu ~ Uniform(2, 8)
      w[t] ~ Gamma(shape: nu / 2, rate: nu / 2)
      y[t] ~ Normal(a, var: 0.5 / w[t])`,
    data: { y },
    over: { a: WIDE, nu: between(2, 8, 12) },
    weight: ({ a, nu }) =>
      normal(a, 0, 1) * product(y, (value) => student(value, a, nu, Math.sqrt(0.5))),
  },
  "a precision that enters squared, and in a mean": {
    model: `${XY}
      a ~ Gamma(shape: 4, rate: 3)
      b ~ Gamma(shape: 4, rate: 3)
      x[t] ~ Normal(0, sd: 1 / a)
      y[t] ~ Normal(b, precision: b)`,
    data: { x, y },
    over: { a: positive(0.01, 10), b: positive(0.01, 10) },
    weight: ({ a, b }) =>
      gamma(a, 4, 3) *
      gamma(b, 4, 3) *
      product(x, (value) => normal(value, 0, 1 / a ** 2)) *
      line(b, 0, 1 / b),
  },
});
