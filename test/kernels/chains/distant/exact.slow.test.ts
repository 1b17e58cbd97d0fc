import { between, evenly, partitions, paths, vector } from "../../../exact/domains.js";
import {
  bernoulli,
  franchise,
  logistic,
  normal,
  previous,
  product,
  restaurant,
  together,
} from "../../../exact/formulas.js";
import { type Case, holdToExact, moments } from "../../../exact/harness.js";
import { SEVEN, THREE, TWO, chain, jointNormal, moves, residualDensity } from "./models.js";

const y = [-0.7, 0.2, 1.4, 0.9, -0.3];
const mu = [-1, 0, 1.5];
const MEANS = `mu = ${JSON.stringify(mu)}`;

const TWO_LAGS: Case = {
  model: `${chain(THREE)}
    ${MEANS}
    s[before] = 1
    y[t] ~ Normal(mu[s[t]] + 0.5 * mu[s[t-1]] - 0.7 * mu[s[t-2]], var: 1)`,
  data: { y: SEVEN },
  starts: [0, 4, 5],
  over: { s: paths(3, 7) },
  weight: ({ s }) =>
    product([s.slice(0, 4), s.slice(4, 5), s.slice(5)], (own, sequence) => {
      const all = [1, 1, ...own];
      const at = (t) => mu[all[t] - 1];
      const first = [0, 4, 5][sequence];
      return (
        moves(THREE, all.slice(1)) *
        product(own, (_, t) =>
          normal(SEVEN[first + t], at(t + 2) + 0.5 * at(t + 1) - 0.7 * at(t), 1),
        )
      );
    }),
};

/** `mu[s[t]]` plus MA(1) noise with coefficient 0.8 and variance 0.5, with the means integrated out. */
const movingAverage = (s: number[]): number =>
  jointNormal(y, (t, u) => {
    const noise = t === u ? 1 + (t > 0 ? 0.64 : 0) : Math.abs(t - u) === 1 ? 0.8 : 0;
    return 2 * Number(s[t] === s[u]) + 0.5 * noise;
  });
const MOVING_AVERAGE = `
  mu[k] ~ Normal(0, var: 2)
  e[before] = 0
  e[t] = y[t] - mu[s[t]] - 0.8 * e[t-1]
  y[t] ~ Normal(mu[s[t]] + 0.8 * e[t-1], var: 0.5)`;
const UNBOUNDED = "index k in 1..\n data y[t]\n g ~ Stick(1.5) over k";
const STICKY = `${UNBOUNDED}
  P[k] ~ DP(2 * g + onehot(k))
  s[t] ~ Categorical(P[s[t-1]])`;
const sticky = (s: number[]): number => franchise(s, previous(s), { eta: 1.5, alpha: 2, kappa: 1 });

holdToExact({
  "two lags of three states, in several sequences": TWO_LAGS,
  "the same by the surrogate filter": { ...TWO_LAGS, off: ["lagged-ffbs"], sweeps: 30_000 },
  "a variance recursion that depends on the whole path, with a move that is ruled out": {
    model: `${chain(THREE)}
      omega = [0.1, 0.6, 2]
      beta = [0.9, 0.5, 0.2]
      h[first] = omega[s[first]]
      h[t] = omega[s[t]] + 0.2 * y[t-1]^2 + beta[s[t]] * h[t-1]
      y[t] ~ Normal(0, var: h[t])`,
    data: { y: SEVEN },
    starts: [0, 5],
    over: { s: paths(3, 7) },
    weight({ s }) {
      let h = 0;
      const density = product(SEVEN, (value, t) => {
        const carried = t % 5 === 0 ? 0 : 0.2 * SEVEN[t - 1] ** 2 + [0.9, 0.5, 0.2][s[t] - 1] * h;
        return normal(value, 0, (h = [0.1, 0.6, 2][s[t] - 1] + carried));
      });
      return moves(THREE, s, [0, 5]) * density;
    },
    sweeps: 30_000,
  },
  "transitions that read the residual, which has two lags": {
    model: `
      data y[t]
      s[first] ~ Bernoulli(0.4)
      s[t] ~ Bernoulli(logistic(2 * s[t-1] - 1 + e[t-1]))
      e[before] = 0
      m[t] = 1.5 * s[t] + 0.7 * e[t-1] - 0.6 * e[t-2]
      e[t] = y[t] - m[t]
      y[t] ~ Normal(m[t], var: 1)`,
    data: { y: SEVEN },
    over: { s: paths(2, 7).map(([s]) => [s.map((label) => label - 1), 1]) },
    weight({ s }) {
      let prior = 1;
      const density = residualDensity(SEVEN, 1, (t, e) => {
        prior *= bernoulli(s[t], t ? logistic(2 * s[t - 1] - 1 + e[t - 1]) : 0.4);
        return 1.5 * s[t] + 0.7 * (e[t - 1] ?? 0) - 0.6 * (e[t - 2] ?? 0);
      });
      return prior * density;
    },
    sweeps: 30_000,
  },
  "a mean picked by the time spent in the state": {
    model: `${chain(TWO)}
      ${MEANS}
      y[t] ~ Normal(mu[min(age(s)[t], 3)] + s[t] - 1, var: 1)`,
    off: ["ages"],
    data: { y: SEVEN },
    over: { s: paths(2, 7) },
    weight({ s }) {
      let age = 0;
      const meanAt = (t) => mu[Math.min((age = s[t] === s[t - 1] ? age + 1 : 1), 3) - 1] + s[t] - 1;
      return moves(TWO, s) * product(SEVEN, (value, t) => normal(value, meanAt(t), 1));
    },
    sweeps: 30_000,
  },
  "an unbounded sticky chain behind a moving average": {
    model: STICKY + MOVING_AVERAGE,
    data: { y },
    over: { s: partitions(5) },
    weight: ({ s }) => sticky(s) * movingAverage(s),
    report: ({ s }) => together(s),
    sweeps: 40_000,
  },
  "a Dirichlet process mixture behind a moving average": {
    model: `${UNBOUNDED}\n s[t] ~ Categorical(g) ${MOVING_AVERAGE}`,
    data: { y },
    over: { s: partitions(5) },
    weight: ({ s }) => restaurant(s, 1.5) * movingAverage(s),
    report: ({ s }) => together(s),
    sweeps: 40_000,
  },
  "an unbounded chain whose rows read the state before": {
    model: `${STICKY}
      mu[k] ~ Normal(0, var: 2)
      y[first] ~ Normal(mu[s[first]], var: 0.5)
      y[t] ~ Normal(mu[s[t]] + 0.6 * (y[t-1] - mu[s[t-1]]), var: 0.5)`,
    data: { y },
    over: { s: partitions(5) },
    weight: ({ s }) =>
      sticky(s) *
      jointNormal(y, (t, u) => {
        const noise = (0.6 ** Math.abs(t - u) * (1 - 0.36 ** (Math.min(t, u) + 1))) / 0.64;
        return 2 * Number(s[t] === s[u]) + 0.5 * noise;
      }),
    report: ({ s }) => together(s),
    sweeps: 40_000,
  },
  "an intercept and a bounded slope behind a moving average, in two sequences": {
    model: `
      data y[t]
      c ~ Flat()
      b ~ Normal(0.2, var: 1) in (-1, 1)
      e[before] = 0
      m[t] = c + b * y[t-1] + 0.7 * e[t-1] - 0.2 * e[t-2]
      e[t] = y[t] - m[t]
      y[t] ~ Normal(m[t], var: 0.8)`,
    data: { y: SEVEN },
    starts: [0, 5],
    over: { c: evenly(-6, 7, 80), b: between(-1, 1) },
    weight: ({ c, b }) =>
      normal(b, 0.2, 1) *
      product([SEVEN.slice(0, 5), SEVEN.slice(5)], (own) =>
        residualDensity(
          own.slice(1),
          0.8,
          (t, e) => c + b * own[t] + 0.7 * (e[t - 1] ?? 0) - 0.2 * (e[t - 2] ?? 0),
        ),
      ),
  },
  "ordered means behind a moving average, with a missing row": {
    model: `${chain(TWO)}
      require mu[1] < mu[2] ${MOVING_AVERAGE}`,
    data: { y: [-0.7, NaN, 1.4] },
    over: {
      pair: vector(evenly(-7, 7, 28), between(0, 11, 24)),
      gap: evenly(-8, 8, 32),
      s: paths(2, 3),
    },
    weight({ pair: [low, spread], gap, s }) {
      const mu = [low, low + spread];
      const mean = (t, e) => mu[s[t] - 1] + 0.8 * (e[t - 1] ?? 0);
      const prior = product(mu, (own) => normal(own, 0, 2));
      return prior * moves(TWO, s) * residualDensity([-0.7, gap, 1.4], 0.5, mean);
    },
    given: ({ pair: [low, spread], gap, s }) => moments(low, low + spread, gap, s),
    report: ({ mu, y, s }) => moments(mu, y[1], s),
    rounding: 1e-3,
    sweeps: 30_000,
  },
});
