// Models that have the pattern of a move of labels with a path, and strain one of its conditions.
import { expect, test } from "vitest";
import { between, breakPaths, evenly, integral, paths, vector } from "../../exact/domains.js";
import {
  bernoulli,
  breaksOf,
  groups,
  logistic,
  normal,
  poisson,
  product,
} from "../../exact/formulas.js";
import { holdToExact, moments, samplerOf } from "../../exact/harness.js";

const { exp } = Math;
const P = [
  [0.8, 0.2],
  [0.3, 0.7],
];
const MU = [0.2, 1.1];
const CHAIN = `index k in 1..2
  data y[t]: int
  P = ${JSON.stringify(P)}
  mu = ${JSON.stringify(MU)}
  s[t] ~ Categorical(P[s[t-1]]) over k`;
const AUTOREGRESSION = "h[before] = 0\n h[t] ~ Normal(0.6 * h[t-1], var: 0.25)";
const moves = (s: number[]) => product(s.slice(1), (label, t) => P[s[t] - 1][label - 1]);
const shocks = (h: number[]) =>
  product(h, (value, t) => normal(value, 0.6 * (h[t - 1] ?? 0), 0.25));
const H = evenly(-3.2, 3.2, 21);
const y = [1, 0, 4];
const x = [0.5, -1, 1.2];
const over = { s: paths(2, 3), h: vector(H, H, H) };
const alone = /with h moved to offset it/;

holdToExact({
  "an offset with a subscript that only a condition keeps in bounds": {
    model: `${CHAIN}\n ${AUTOREGRESSION}
      c = [0.5, 1.5]
      y[t] ~ Poisson(if t < 3 then exp(h[t] + mu[s[t]] * c[t]) else 1)`,
    data: { y },
    over,
    weight: ({ s, h }) =>
      moves(s) *
      shocks(h) *
      product([0.5, 1.5], (c, t) => poisson(y[t], exp(h[t] + MU[s[t] - 1] * c))),
  },
  "an offset with a lag that the first row lacks": {
    model: `${CHAIN}\n ${AUTOREGRESSION}
      data x[t]
      y[t] ~ Poisson(if t > 1 then exp(h[t] + mu[s[t]] * logistic(x[t-1])) else 1)`,
    data: { y, x },
    alone,
    over,
    weight: ({ s, h }) =>
      moves(s) *
      shocks(h) *
      product([1, 2], (t) => poisson(y[t], exp(h[t] + MU[s[t] - 1] * logistic(x[t - 1])))),
  },
  "labels that also set the mean and the variance of the path": {
    model: `${CHAIN}
      h[first] ~ Normal(0, var: 0.5)
      h[t] ~ Normal(0.6 * h[t-1] + 0.2 * mu[s[t-1]], var: 0.2 * s[t])
      y[t] ~ Poisson(exp(h[t] + mu[s[t]]))`,
    data: { y },
    alone,
    over,
    weight: ({ s, h }) =>
      moves(s) *
      normal(h[0], 0, 0.5) *
      product([1, 2], (t) => normal(h[t], 0.6 * h[t - 1] + 0.2 * MU[s[t - 1] - 1], 0.2 * s[t])) *
      product(y, (count, t) => poisson(count, exp(h[t] + MU[s[t] - 1]))),
  },
  "breaks in a level whose prior the path truncates": {
    model: `index r in 1..
      data y[t]: int
      ${AUTOREGRESSION}
      a[r] ~ Normal(0, sd: 1)
      require a[r] > h[last]
      s[t] ~ Breaks(0.3) over r
      y[t] ~ Poisson(exp(h[t] + a[s[t]]))`,
    data: { y: [0, 4] },
    over: { s: breakPaths(2), h: vector(H, H) },
    weight: ({ s, h }) => {
      const allowed = between(h[1], 6, 40);
      const meanOf = (f: (a: number) => number): number =>
        integral(allowed, (a) => normal(a, 0, 1) * f(a)) /
        integral(allowed, (a) => normal(a, 0, 1));
      return (
        bernoulli(breaksOf(s)[0], 0.3) *
        shocks(h) *
        product(groups(s, [0, 1]), (own) =>
          meanOf((a) => product(own, (t) => poisson([0, 4][t], exp(h[t] + a)))),
        )
      );
    },
    report: ({ s, h }) => [...moments(h), ...breaksOf(s)],
  },
});

const SECOND_MIXTURE = `index j in 1..
  data w[t]
  g ~ Stick(1) over j
  z[t] ~ Categorical(g)
  w[t] ~ Normal(c[z[t]], sd: 1)`;

test.each([
  [
    "labels beside a path",
    `${CHAIN}\n ${AUTOREGRESSION}
    y[t] ~ Poisson(exp(h[t] + mu[s[t]]))
    c[j] ~ Normal(0, sd: 1)
    require c[j] > -mu[s[t]]`,
  ],
  [
    "the coefficients of a mixture of probits",
    `index k in 1..2
    data y[t]: int
    b[k] ~ Normal(0, sd: 1)
    s[t] ~ Categorical([0.4, 0.6]) over k
    y[t] ~ Bernoulli(Phi(b[s[t]]))
    c[j] ~ Normal(b[1], sd: 1)
    require c[j] > 0`,
  ],
])("%s may set a truncated prior over an unbounded set", (_, lines) => {
  const { sampler } = samplerOf({
    model: `${SECOND_MIXTURE}\n ${lines}`,
    data: { y: [1, 0, 1], w: x },
  });
  expect(sampler.logDensity()).toSatisfy(Number.isFinite);
});
