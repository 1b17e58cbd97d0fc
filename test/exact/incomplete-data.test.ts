import { expect, test } from "vitest";
import { evenly, integers, integral, partitions, positive, vector } from "./domains.js";
import {
  gamma,
  groups,
  normal,
  normalMass,
  poisson,
  product,
  restaurant,
  together,
} from "./formulas.js";
import { type Case, holdToExact, samplerOf } from "./harness.js";

const y = [1, 1, 2, 0];
const WIDE = evenly(-7, 7, 40);
const cell = (value, mean, v, step = 1) => normalMass(value - step / 2, value + step / 2, mean, v);
const ROUNDED: Case = {
  model: `
    data y[t]
    phi ~ Normal(0, var: 1)
    tau ~ Gamma(shape: 4, rate: 2)
    y[t] ~ Normal(phi * y[t-1], precision: tau) rounded 0.5`,
  data: { y },
  over: { phi: evenly(-4, 4, 50), tau: positive(0.02, 15, 24) },
  weight: ({ phi, tau }) =>
    normal(phi, 0, 1) *
    gamma(tau, 4, 2) *
    product([1, 2, 3], (t) => cell(y[t], phi * y[t - 1], 1 / tau, 0.5)),
};

test("the likelihood of rounded data is the interval's probability over the step", () => {
  const { sampler, point } = samplerOf(ROUNDED);
  const exact = product(
    [1, 2, 3],
    (t) => cell(y[t], point.phi * y[t - 1], 1 / point.tau, 0.5) / 0.5,
  );
  expect(sampler.logLikelihood()).toBeCloseTo(Math.log(exact), 7);
});

test("the likelihood leaves out missing rows", () => {
  const { sampler, point } = samplerOf({
    model: "data y[t]\n a ~ Normal(0, var: 1)\n y[t] ~ Normal(a, var: 2) in (0, inf)",
    data: { y: [1, NaN, 2] },
  });
  const exact = product(
    [1, 2],
    (value) => normal(value, point.a, 2) / normalMass(0, Infinity, point.a, 2),
  );
  expect(sampler.logLikelihood()).toBeCloseTo(Math.log(exact), 7);
});

holdToExact({
  "rounded data, whose lags are the recorded values": ROUNDED,
  "coarsely rounded data with a missing row": {
    model: `
      data y[t]
      a ~ Normal(0, var: 1)
      tau ~ Gamma(shape: 4, rate: 1)
      y[t] ~ Normal(a, precision: tau) rounded 2`,
    data: { y: [2, 2, NaN, 0] },
    over: { a: evenly(-3, 5, 60), tau: positive(0.05, 30, 24) },
    weight: ({ a, tau }) =>
      normal(a, 0, 1) *
      gamma(tau, 4, 1) *
      product([2, 2, 0], (value) => cell(value, a, 1 / tau, 2)),
  },
  "rounded data under a Dirichlet process": {
    model: `
      index k in 1..
      data y[t]
      g ~ Stick(1) over k
      z[t] ~ Categorical(g)
      mu[k] ~ Normal(0, var: 1)
      y[t] ~ Normal(mu[z[t]], var: 0.2) rounded 1`,
    data: { y },
    over: { z: partitions(4) },
    weight: ({ z }) =>
      restaurant(z, 1) *
      product(groups(z, y), (own) =>
        integral(
          evenly(-4, 5),
          (mu) => normal(mu, 0, 1) * product(own, (value) => cell(value, mu, 0.2)),
        ),
      ),
    report: ({ z }) => together(z),
  },
  "rounded and truncated data": {
    model: "data y[t]\n a ~ Normal(0, var: 1)\n y[t] ~ Normal(a, var: 1) in (0, inf) rounded 1",
    data: { y },
    over: { a: evenly(-4, 5) },
    weight: ({ a }) =>
      normal(a, 0, 1) *
      product(
        y,
        (value) =>
          normalMass(Math.max(0, value - 0.5), value + 0.5, a, 1) / normalMass(0, Infinity, a, 1),
      ),
  },
  "rounded exponential data": {
    model: "data y[t]\n r ~ Gamma(shape: 2, rate: 1)\n y[t] ~ Exponential(rate: r) rounded 1",
    data: { y },
    over: { r: positive() },
    weight: ({ r }) =>
      gamma(r, 2, 1) *
      product(y, (value) => Math.exp(-r * Math.max(0, value - 0.5)) - Math.exp(-r * (value + 0.5))),
  },
  "neighbouring gaps in an autoregression": {
    model: "data y[t]\n phi ~ Normal(0.5, var: 0.1)\n y[t] ~ Normal(phi * y[t-1], var: 1)",
    data: { y: [1, NaN, NaN, 2, 1] },
    over: { phi: evenly(-1.5, 2.5, 24), y: vector(1, WIDE, WIDE, 2, 1) },
    weight: ({ phi, y }) =>
      normal(phi, 0.5, 0.1) * product([1, 2, 3, 4], (t) => normal(y[t], phi * y[t - 1], 1)),
  },
  "a gap that feeds a recursion": {
    model: `
      data y[t]
      a ~ Normal(0, var: 1)
      v[first] = 1
      v[t] = 0.5 + 0.3 * y[t-1]^2 + 0.4 * v[t-1]
      y[t] ~ Normal(a, var: v[t])`,
    data: { y: [1, NaN, 3, -1] },
    over: { a: WIDE, y: vector(1, evenly(-9, 9, 60), 3, -1) },
    weight: ({ a, y }) => {
      let v = 1;
      return (
        normal(a, 0, 1) *
        product<number>(y, (value, t) =>
          normal(value, a, t ? (v = 0.5 + 0.3 * y[t - 1] ** 2 + 0.4 * v) : v),
        )
      );
    },
  },
  "gaps in vectors": {
    model: `
      data y[t]: vector
      a ~ Normal(0, var: 1)
      y[t] ~ Normal([a, 2 * a], cov: [[1, 0.6], [0.6, 1]])`,
    data: {
      y: [
        [1, NaN],
        [0.5, 2],
        [NaN, -1],
      ],
    },
    over: { a: evenly(-3, 3, 30), y: vector(1, WIDE, 0.5, 2, WIDE, -1) },
    weight: ({ a, y }) =>
      normal(a, 0, 1) *
      product(
        [0, 2, 4],
        (i) => normal(y[i], a, 1) * normal(y[i + 1], 2 * a + 0.6 * (y[i] - a), 0.64),
      ),
  },
  "a missing count that the next row reads": {
    model: "data n[t]: int\n a ~ Gamma(shape: 3, rate: 3)\n n[t] ~ Poisson(a * (1 + n[t-1] / 2))",
    data: { n: [2, NaN, 5, 1] },
    over: { a: positive(0.02, 10, 30), n: vector(2, integers(0, 30), 5, 1) },
    weight: ({ a, n }) =>
      gamma(a, 3, 3) * product([1, 2, 3], (t) => poisson(n[t], a * (1 + n[t - 1] / 2))),
  },
});
