import { expect, test } from "vitest";
import {
  between,
  breakPaths,
  evenly,
  integers,
  integral,
  partitions,
  paths,
  positive,
  vector,
} from "../exact/domains.js";
import {
  bernoulli,
  beta,
  binomial,
  breaksOf,
  franchise,
  gamma,
  groups,
  logistic,
  negativeBinomial,
  normal,
  normalMass,
  poisson,
  previous,
  product,
  restaurant,
  together,
} from "../exact/formulas.js";
import { holdToExact, moments, samplerOf } from "../exact/harness.js";

const { exp } = Math;
const x = [0.5, -1, 1.2, 0.3];
const ROWS = [0, 1, 2, 3];
/** A missing cell has probability 1. */
const seen = (value: number, density: (value: number) => number): number =>
  Number.isNaN(value) ? 1 : density(value);

const P = [
  [0.8, 0.2],
  [0.3, 0.7],
];
const CHAIN = `
  index k in 1..2
  data y[t]: int
  P = ${JSON.stringify(P)}
  s[t] ~ Categorical(P[s[t-1]]) over k`;
const moves = (s: number[], starts = [0]) =>
  product(s, (label, t) => (starts.includes(t) ? 1 : P[s[t - 1] - 1][label - 1]));
const AUTOREGRESSION = "h[before] = 0\n h[t] ~ Normal(0.6 * h[t-1], var: 0.25)";
const shocks = (h: number[], starts = [0]) =>
  product(h, (value, t) => normal(value, starts.includes(t) ? 0 : 0.6 * h[t - 1], 0.25));
const H = evenly(-2.8, 2.8, 19);

const COUNTS = [0, 7, NaN, 2];
const ONES = [1, 0, NaN, 1];
const PHI = new Map<number, number>();
const Phi = (z: number): number => {
  if (!PHI.has(z)) PHI.set(z, normalMass(-Infinity, z, 0, 1));
  return PHI.get(z);
};
const SLOPES = evenly(-7, 7, 41);
const probitsOf = (own: number[], f: (b: number) => number = () => 1) =>
  integral(SLOPES, (b) => {
    const likelihood = product(own, (t) => seen(ONES[t], (y) => bernoulli(y, Phi(0.3 + b * x[t]))));
    return f(b) * normal(b, 0.5, 1.5) * likelihood;
  });

holdToExact({
  "negative-binomial counts on a sticky infinite chain, with a slope and an unknown size": {
    model: `
      index k in 1..
      data y[t]: int
      data x[t]
      g ~ Stick(1.5) over k
      P[k] ~ DP(2 * g + onehot(k))
      a[k] ~ Normal(1, var: 1)
      b ~ Normal(0, var: 0.25)
      phi ~ Gamma(shape: 4, rate: 1)
      s[t] ~ Categorical(P[s[t-1]])
      y[t] ~ NegativeBinomial(exp(a[s[t]] + b * x[t]), size: phi)`,
    data: { y: COUNTS, x },
    over: { b: evenly(-2.8, 2.4, 14), phi: positive(0.1, 25, 14), s: partitions(4) },
    weight: ({ b, phi, s }) =>
      normal(b, 0, 0.25) *
      gamma(phi, 4, 1) *
      franchise(s, previous(s), { eta: 1.5, alpha: 2, kappa: 1 }) *
      product(groups(s, ROWS), (own) =>
        integral(
          evenly(-4.5, 6.5, 28),
          (a) =>
            normal(a, 1, 1) *
            product(own, (t) =>
              seen(COUNTS[t], (y) => negativeBinomial(y, exp(a + b * x[t]), phi)),
            ),
        ),
      ),
    report: ({ b, phi, s }) => [...moments(b, phi), ...together(s)],
  },
  "a negative-binomial mean that zeros alone keep positive": {
    model: "data y[t]: int\n a ~ Normal(0, var: 1)\n y[t] ~ NegativeBinomial(a + 1, size: 3)",
    data: { y: [0, 0] },
    over: { a: between(-1, 6) },
    weight: ({ a }) => normal(a, 0, 1) * negativeBinomial(0, a + 1, 3) ** 2,
  },
  "binomial probabilities that no success, and no failure, must keep between 0 and 1": {
    model: `
      data y[t]: int
      data w[t]: int
      a ~ Normal(0, var: 1)
      b ~ Normal(0, var: 1)
      y[t] ~ Binomial(2, a + 0.5)
      w[t] ~ Binomial(2, b + 0.5)`,
    data: { y: [0], w: [2] },
    over: { a: between(-0.5, 0.5, 10), b: between(-0.5, 0.5, 10) },
    weight: ({ a, b }) => normal(a, 0, 1) * normal(b, 0, 1) * ((0.5 - a) * (0.5 + b)) ** 2,
  },
  "an unknown number of trials": {
    model: "data y[t]: int\n n ~ Poisson(5)\n p ~ Beta(2, 2)\n y[t] ~ Binomial(n, p)",
    data: { y: [3, 0, 4] },
    over: { n: integers(4, 30), p: between(0, 1) },
    weight: ({ n, p }) =>
      poisson(n, 5) * beta(p, 2, 2) * product([3, 0, 4], (y) => binomial(y, n, p)),
    sweeps: 30_000,
  },
  "breaks in a rate over an exposure, with a seasonal multiplier": {
    model: `
      index r in 1..
      data y[t]: int
      data x[t]
      rate[r] ~ Gamma(shape: 2, rate: 1)
      effect ~ Gamma(shape: 4, rate: 4)
      s[t] ~ Breaks(0.3) over r
      y[t] ~ Poisson((2 + x[t]) * rate[s[t]] * (if x[t] > 0.4 then effect else 1))`,
    data: { y: COUNTS, x },
    over: { effect: positive(0.005, 8, 30), s: breakPaths(4) },
    weight: ({ effect, s }) =>
      gamma(effect, 4, 4) *
      product(breaksOf(s), (moved) => bernoulli(moved, 0.3)) *
      product(groups(s, ROWS), (own) =>
        integral(positive(0.0002, 40, 60), (rate) => {
          const mean = (t: number) => (2 + x[t]) * rate * (x[t] > 0.4 ? effect : 1);
          const likelihood = product(own, (t) => seen(COUNTS[t], (y) => poisson(y, mean(t))));
          return gamma(rate, 2, 1) * likelihood;
        }),
      ),
    report: ({ effect, s }) => [...moments(effect), ...breaksOf(s)],
  },
  "zero-inflated counts whose regimes are drawn given the log rate alone, with a hole": {
    model: `${CHAIN}\n ${AUTOREGRESSION}
      mu = [0.2, 1.1]
      z[t] ~ Bernoulli(0.7)
      y[t] ~ Poisson(z[t] * exp(mu[s[t]] + h[t]))`,
    data: { y: [0, NaN, 4] },
    alone: /with h moved to offset it/,
    over: { s: paths(2, 3), h: vector(H, H, H) },
    weight: ({ s, h }) => {
      const rate = (t: number) => exp([0.2, 1.1][s[t] - 1] + h[t]);
      return moves(s) * shocks(h) * (0.3 + 0.7 * poisson(0, rate(0))) * poisson(4, rate(2));
    },
  },
  "the same in two sequences, where one regime's rate is 0": {
    model: `${CHAIN}\n ${AUTOREGRESSION}
      rate = [0, 1.5]
      y[t] ~ Poisson(rate[s[t]] * exp(h[t]))`,
    data: { y: [0, 2, 0] },
    starts: [0, 2],
    over: { s: paths(2, 3), h: vector(H, H, H) },
    weight: ({ s, h }) =>
      moves(s, [0, 2]) *
      shocks(h, [0, 2]) *
      product([0, 2, 0], (y, t) => poisson(y, [0, 1.5][s[t] - 1] * exp(h[t]))),
  },
  "binomial log odds that are a regime's level less twice a path": {
    model: `${CHAIN}\n ${AUTOREGRESSION}
      mu[k] ~ Normal(k - 1.5, var: 0.5)
      y[t] ~ Binomial(5, logistic(mu[s[t]] - 2 * h[t]))`,
    data: { y: [1, 4] },
    over: { s: paths(2, 2), h: vector(H, H), mu: vector(evenly(-4, 3, 13), evenly(-3, 4, 13)) },
    weight: ({ s, h, mu }) =>
      moves(s) *
      shocks(h) *
      product<number>(mu, (level, k) => normal(level, k - 0.5, 0.5)) *
      product([1, 4], (y, t) => {
        const p = logistic(mu[s[t] - 1] - 2 * h[t]);
        return p ** y * (1 - p) ** (5 - y);
      }),
  },
  "a gamma rate that the level of a path offsets": {
    model: `data y[t]: int\n ${AUTOREGRESSION}
      rate ~ Gamma(shape: 3, rate: 1)
      y[t] ~ NegativeBinomial(rate * exp(h[t]), size: 6)`,
    data: { y: [1, 6] },
    over: { rate: positive(0.05, 25, 24), h: vector(H, H) },
    weight: ({ rate, h }) =>
      gamma(rate, 3, 1) *
      shocks(h) *
      product([1, 6], (y, t) => negativeBinomial(y, rate * exp(h[t]), 6)),
  },
  "a Dirichlet process mixture of probits, with a hole": {
    model: `
      index k in 1..
      data y[t]: int
      data x[t]
      g ~ Stick(1.5) over k
      b[k] ~ Normal(0.5, var: 1.5)
      s[t] ~ Categorical(g)
      y[t] ~ Bernoulli(Phi(0.3 + b[s[t]] * x[t]))
      slope = b[s[first]]`,
    data: { y: ONES, x },
    over: { s: partitions(4) },
    weight: ({ s }) => restaurant(s, 1.5) * product(groups(s, ROWS), (own) => probitsOf(own)),
    given: ({ s }) => {
      const mean = (row: number, f: (b: number) => number): number => {
        const own = ROWS.filter((t) => s[t] === s[row]);
        return probitsOf(own, f) / probitsOf(own);
      };
      const hole = mean(2, (b) => Phi(0.3 + b * x[2]));
      return [mean(0, (b) => b), mean(0, (b) => b * b), hole, ...together(s)];
    },
    report: ({ slope, y, s }) => [slope, slope ** 2, y[2], ...together(s)],
  },
});

test.each([
  ["an indicator", "z[t] ~ Bernoulli(0.5)\n y[t] ~ Poisson(3 * z[t])"],
  ["a number of trials", "n[t] ~ Poisson(3)\n y[t] ~ Binomial(n[t], 0.5)"],
])("a start is found where every row restricts %s", (_, lines) => {
  const y = Array.from({ length: 200 }, (_, t) => t % 5);
  const { sampler } = samplerOf({ model: `data y[t]: int\n ${lines}`, data: { y } });
  expect(sampler.logDensity()).toSatisfy(Number.isFinite);
});

test("a row that no indicator can explain is the one that is named", () => {
  const x = Array.from({ length: 60 }, (_, t) => Number(t !== 50));
  const model = "data y[t]: int\n data x[t]\n z[t] ~ Bernoulli(0.5)\n y[t] ~ Poisson(x[t] * z[t])";
  expect(() => samplerOf({ model, data: { y: x.map(() => 1), x } })).toThrow(
    expect.objectContaining({ row: 50, message: expect.stringContaining("y has zero density") }),
  );
});

test.each(["NegativeBinomial(z[t] * exp(h[t]), size: 5)", "Binomial(5, z[t] * logistic(h[t]))"])(
  "blocks of a path are accepted beside the zeros of %s",
  (line) => {
    const model = `data y[t]: int\n ${AUTOREGRESSION}\n z[t] ~ Bernoulli(0.01)\n y[t] ~ ${line}`;
    const { sampler, steps } = samplerOf({ model, data: { y: [0, 0, 2, 0] } });
    const laplace = steps.findIndex(({ summary }) => summary.includes("Laplace"));
    // Only an accepted block claims a change in the log density.
    const claims = Array.from({ length: 50 }, () => sampler.auditStep(laplace));
    expect(claims.filter((claim) => claim !== 0).length).toBeGreaterThan(35);
  },
);

test.each([
  ["Poisson(exp(a + h[t]))", true],
  ["Poisson(if t > 2 then exp(a + h[t]) else 1)", true],
  ["Poisson(exp(a * h[t]))", false],
  ["Poisson(exp(a + h[t]) + exp(h[t]))", false],
  ["Bernoulli(logistic(a * (a + h[t])))", false],
  ["NegativeBinomial(exp(a + h[t]), size: exp(a))", false],
])("whether a level can be moved between a and h in %s: %s", (line, isMoved) => {
  const model = `data y[t]: int\n ${AUTOREGRESSION}\n a ~ Normal(0, sd: 1)\n y[t] ~ ${line}`;
  const { steps } = samplerOf({ model, data: { y: [1, 0, 1] } });
  expect(steps.some(({ summary }) => summary.includes("the level of h"))).toBe(isMoved);
});
