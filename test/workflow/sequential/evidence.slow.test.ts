import { describe, expect, test } from "vitest";
import * as domains from "../../exact/domains.js";
import * as f from "../../exact/formulas.js";
import { compile, dataOf } from "../../support/sampler.js";
import { evidenceOf, expectWithinError, rowsOf } from "./replicates.js";

const { integral, evenly, between, paths, partitions, breakPaths } = domains;
const { exp, log } = Math;

const BINARY_CHAIN = rowsOf(`index k in 1..
data y[t]: int
g ~ Stick(1) over k
P[k] ~ DP(g)
p[k] ~ Beta(1, 1)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Bernoulli(p[s[t]])`);

const SWITCHING = `index k in 1..2
data y[t]
P[k] ~ Dirichlet(1) over k
mu[k] ~ Normal(0, var: 4)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], var: 0.25)`;

const LEVELS = [-1.2, -0.7, 1.9, 2.4, NaN, 2.1, -0.9, -1.4, 2.2];
const COUNTS = [5, 7, 4, 1, 0, 1, 2];
const WAVE = Array.from({ length: 40 }, (_, t) => 3 + Math.sin(t * t));

const moves = (...sequences: number[][]) =>
  f.product([1, 2], (label) =>
    f.urn(
      sequences.flatMap((path) => f.after(label, path)),
      [1, 1],
    ),
  );
const levels = (path: number[], y: number[]) =>
  f.product(f.groups(path, y), (group) => f.sharedMean(group, 0.25, 0, 4));
const switching = (y: number[]) =>
  integral(paths(2, y.length), (path) => 0.5 * moves(path) * levels(path, y));
const rates = (path: number[]) =>
  f.product(f.groups(path, COUNTS), (group) => f.sharedRate(group, 2, 1));

const CASES = {
  "the three short rates of a model after Maheu and Yang": {
    text: rowsOf(`index k in 1..
data y[t]
g ~ Stick(3) over k
P[k] ~ DP(2 * g)
b[k] ~ Normal([0, 0], cov: 0.01 * identity(2))
tau[k] ~ Gamma(shape: 2, rate: 0.05)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(y[t-1] + dot(b[s[t]], [1, y[t-1]]), var: y[t-1] / tau[s[t]])`),
    data: dataOf({ y: [4, 4.1, 4, 5.5] }),
    exact: () => exp(-4.59934),
  },
  "three symbols of an infinite chain": {
    text: BINARY_CHAIN,
    data: dataOf({ y: [0, 0, 1] }),
    exact: () => 7 / 72,
  },
  "five symbols of an infinite chain": {
    text: BINARY_CHAIN,
    data: dataOf({ y: [0, 0, 1, 1, 0] }),
    exact: () => 19 / 960,
  },
  "a sticky infinite chain that needs rejuvenating": {
    text: rowsOf(`index k in 1..
data y[t]
g ~ Stick(2) over k
P[k] ~ DP(0.5 * g + 3 * onehot(k))
mu[k] ~ Normal(0, var: 4)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], var: 0.25)`),
    data: dataOf({ y: LEVELS.slice(0, 7) }),
    exact: () =>
      integral(
        partitions(7),
        (path) =>
          f.franchise(path, f.previous(path), { eta: 2, alpha: 0.5, kappa: 3 }) *
          levels(path, LEVELS.slice(0, 7)),
      ),
  },
  "a Dirichlet process mixture": {
    text: rowsOf(`index k in 1..
data y[t]: int
g ~ Stick(0.7) over k
lambda[k] ~ Gamma(shape: 2, rate: 1)
z[t] ~ Categorical(g)
y[t] ~ Poisson(lambda[z[t]])`),
    data: dataOf({ y: COUNTS }),
    exact: () => integral(partitions(7), (path) => f.restaurant(path, 0.7) * rates(path)),
  },
  "a finite chain with a missing cell": {
    text: rowsOf(SWITCHING),
    data: dataOf({ y: LEVELS }),
    exact: () => switching(LEVELS),
  },
  "an ordering, renormalised": {
    text: rowsOf(`${SWITCHING}\nrequire mu[1] < mu[2]`),
    data: dataOf({ y: LEVELS }),
    // The first rows do not say which of the two regimes they are, so the passes differ more.
    effort: 1,
    exact: () => switching(LEVELS),
  },
  "two sequences": {
    text: `index t in rows by id\n${SWITCHING}`,
    data: dataOf({ y: LEVELS }, { sequenceStarts: [0, 4] }),
    exact: () =>
      integral(
        paths(2, 9),
        (path) => 0.25 * moves(path.slice(0, 4), path.slice(4)) * levels(path, LEVELS),
      ),
  },
  "two chains at once": {
    text: rowsOf(`index k in 1..2
data y[t]
P[k] ~ Dirichlet(1) over k
mu[k] ~ Normal(0, var: 4)
s[t] ~ Categorical(P[s[t-1]])
jump[t] ~ Bernoulli(0.2)
y[t] ~ Normal(mu[s[t]] + 2 * jump[t], var: 0.25)`),
    data: dataOf({ y: LEVELS.slice(0, 6) }),
    exact: () =>
      integral(
        paths(2, 6),
        (jumps) =>
          f.product(jumps, (jump: number) => f.bernoulli(jump - 1, 0.2)) *
          switching(jumps.map((jump, t) => LEVELS[t] - 2 * (jump - 1))),
      ),
  },
  "any number of breaks": {
    text: rowsOf(`index r in 1..
data y[t]: int
lambda[r] ~ Gamma(shape: 2, rate: 1)
regime[t] ~ Breaks(0.2) over r
y[t] ~ Poisson(lambda[regime[t]])`),
    data: dataOf({ y: COUNTS }),
    exact: () =>
      integral(
        breakPaths(7),
        (path) => f.product(f.breaksOf(path), (moved) => f.bernoulli(moved, 0.2)) * rates(path),
      ),
  },
  "a break that is required to happen": {
    text: rowsOf(`index r in 1..2
data y[t]: int
lambda[r] ~ Gamma(shape: 2, rate: 1)
regime[t] ~ Breaks(0.1) over r
require regime[last] == 2
y[t] ~ Poisson(lambda[regime[t]])`),
    data: dataOf({ y: COUNTS }),
    exact: () =>
      f.sum(
        [1, 2, 3, 4, 5, 6].map(
          (stay) => 0.9 ** (stay - 1) * 0.1 * rates(COUNTS.map((_, t) => (t < stay ? 1 : 2))),
        ),
      ) /
      (1 - 0.9 ** 6),
  },
  "a vague prior": {
    text: rowsOf("data y[t]\nmu ~ Normal(0, sd: 100)\ny[t] ~ Normal(mu, var: 0.5)"),
    data: dataOf({ y: WAVE }),
    exact: () => f.sharedMean(WAVE, 0.5, 0, 1e4),
  },
  "a prior that summarises all the rows": {
    text: rowsOf("data y[t]\nmu ~ Normal(mean(y), var: 0.01)\ny[t] ~ Normal(mu, var: 0.5)"),
    data: dataOf({ y: WAVE }),
    exact: () => f.sharedMean(WAVE, 0.5, f.sum(WAVE) / 40, 0.01),
  },
  "a recursion through the residual": {
    text: rowsOf(`data y[t]
ma ~ Uniform(-1, 1)
e[before] = 0
e[t] = y[t] - 3 - ma * e[t-1]
y[t] ~ Normal(3 + ma * e[t-1], var: 0.5)`),
    data: dataOf({ y: WAVE }),
    exact: () =>
      integral(between(-1, 1, 80), (ma) => {
        let residual = 0;
        return 0.5 * f.product(WAVE, (y) => f.normal((residual = y - 3 - ma * residual), 0, 0.5));
      }),
  },
  "a continuous path": {
    text: rowsOf(`data y[t]
h[first] ~ Normal(0, var: 4)
h[t] ~ Normal(h[t-1], var: 0.1)
y[t] ~ Normal(h[t], var: 0.5)`),
    data: dataOf({ y: WAVE.slice(0, 15) }),
    exact: () => {
      let [centre, spread] = [0, 4];
      return f.product(WAVE.slice(0, 15), (y) => {
        const density = f.normal(y, centre, spread + 0.5);
        centre += (spread / (spread + 0.5)) * (y - centre);
        spread = (spread * 0.5) / (spread + 0.5) + 0.1;
        return density;
      });
    },
  },
  "rounded data": {
    text: rowsOf("data y[t]\nmu ~ Normal(0, var: 4)\ny[t] ~ Normal(mu, var: 0.09) rounded 0.5"),
    data: dataOf({ y: [1, 1.5, 1, 1, 0.5, 1] }),
    exact: () =>
      integral(
        evenly(-1, 3, 200),
        (mu) =>
          f.normal(mu, 0, 4) *
          f.product([1, 1.5, 1, 1, 0.5, 1], (y) => 2 * f.normalMass(y - 0.25, y + 0.25, mu, 0.09)),
      ),
  },
  "a vector with a hole that the next row reads": {
    text: rowsOf("data y[t]: vector\ny[t] ~ Normal(0.8 * y[t-1], cov: [[1, 0.7], [0.7, 1]])"),
    data: dataOf({
      y: [
        [0, 0],
        [NaN, 2],
        [1.5, 1],
      ],
    }),
    exact: () => {
      const pair = (a, b) => f.normal(b, 0, 1) * f.normal(a, 0.7 * b, 0.51);
      return integral(evenly(-6, 8, 200), (hole) => pair(hole, 2) * pair(1.5 - 0.8 * hole, -0.6));
    },
  },
};

describe("the evidence equals the exact one for", () => {
  test.each(Object.entries(CASES))("%s", (_, { text, data, exact, effort }: any) => {
    const module = compile(text, { freePaths: true });
    expectWithinError(evidenceOf(module, data, { effort }), log(exact()));
  });
});

test("over 20 seeds the estimates spread as their errors say", () => {
  const module = compile(rowsOf(SWITCHING));
  const runs = Array.from({ length: 20 }, (_, seed) =>
    evidenceOf(module, dataOf({ y: LEVELS }), { effort: 0.05, seed: seed + 1 }),
  );
  const exact = log(switching(LEVELS));
  const actual = f.sum(runs.map(({ value }) => (value - exact) ** 2));
  const claimed = f.sum(runs.map(({ mcse }) => mcse ** 2));
  // The central 99.8% of F(20, 140).
  expect(actual / claimed).toBeGreaterThan(0.28);
  expect(actual / claimed).toBeLessThan(2.5);
});
