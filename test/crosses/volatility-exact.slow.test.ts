// The crosses of volatility.slow.test.ts on a few rows, where their posteriors can be summed.
import { between, breakPaths, evenly, paths, positive, vector } from "../exact/domains.js";
import {
  bernoulli,
  beta,
  breaksOf,
  gamma,
  inverseGamma,
  normal,
  poisson,
  product,
  student,
  sum,
} from "../exact/formulas.js";
import { type Case, holdToExact } from "../exact/harness.js";

const { abs, exp, log, min, sqrt } = Math;

/** The density of a normal vector with mean zero, one element given those before it. */
function jointNormal(values: number[], covariance: (t: number, u: number) => number): number {
  const rest = [...values];
  const left = values.map((_, t) => values.map((_, u) => covariance(t, u)));
  return product(values, (_, pivot) => {
    for (let t = pivot + 1; t < values.length; t++) {
      const slope = left[t][pivot] / left[pivot][pivot];
      rest[t] -= slope * rest[pivot];
      for (let u = pivot + 1; u < values.length; u++) left[t][u] -= slope * left[pivot][u];
    }
    return normal(rest[pivot], 0, left[pivot][pivot]);
  });
}

const stickyChain = (s: number[]): number => product(breaksOf(s), (moves) => bernoulli(moves, 0.3));
const STICKY_CHAIN = `index k in 1..2
  s[t] ~ Categorical(if s[t-1] == 1 then [0.7, 0.3] else [0.3, 0.7]) over k`;

const RETURNS = [0.2, NaN, -4];
const BREAKING_LEVEL = `index k in 1..
  data y[t]
  s[t] ~ Breaks(0.3) over k
  mu[k] ~ Normal(0, sd: 1)
  v ~ InverseGamma(shape: 8, scale: 3)`;

/** One posterior for both ways to write the model. The missing return's row is integrated out. */
const breakingLevel: Omit<Case, "model"> = {
  data: { y: RETURNS },
  alone: /shift breaks, with \w+ (keeping|moved)/,
  over: { s: breakPaths(3), v: positive(0.08, 4, 20), ends: vector(evenly(-8, 8), evenly(-8, 8)) },
  weight: ({ s, v, ends }) =>
    stickyChain(s) *
    inverseGamma(v, 8, 3) *
    jointNormal(ends, (t, u) => +(s[2 * t] === s[2 * u]) + (v * 0.6 ** abs(2 * (t - u))) / 0.64) *
    product(ends as number[], (h, t) => student(RETURNS[2 * t], 0, 4, exp(h / 2))),
  given: ({ s, v, ends }) => [...breaksOf(s), v, ...ends, ends[0] * ends[1]],
  report: ({ s, v, total }) => [...breaksOf(s), v, total[0], total[2], total[0] * total[2]],
};

/** The chance of these stays, each one row more than a Poisson count, the last unfinished. */
function stays(s: number[], means: number[]): number {
  let [chance, age] = [1, 1];
  for (let t = 1; t < s.length; t++, age++) {
    if (s[t] === s[t - 1]) continue;
    chance *= poisson(age - 1, means[s[t - 1] - 1]);
    age = 0;
  }
  const shorter = Array.from({ length: age - 1 }, (_, n) => poisson(n, means[s.at(-1)! - 1]));
  return chance * (1 - sum(shorter));
}

const SLOPED = { y: [0.4, 2.5, NaN, -1.5, 0.3], x: [1, 0.5, 2, -1, 0.8] };
const OBSERVED = [0, 1, 3, 4];
const SHOCKS = [-1.5, NaN, 2.5, -0.3];
const VARIANCES = { y: [0.5, 0.8, NaN, 4, 2.5], r: [-1, 0.5, -2, 0.3, 0] };

const skewT = (x, m, s, g) => (2 / (g + 1 / g)) * student((x - m) * (x < m ? g : 1 / g), 0, 6, s);

holdToExact({
  "a level of volatility that breaks, added to the path": {
    ...breakingLevel,
    model: `${BREAKING_LEVEL}
      h[first] ~ Normal(0, var: v / 0.64)
      h[t] ~ Normal(0.6 * h[t-1], var: v)
      total[t] = mu[s[t]] + h[t]
      y[t] ~ StudentT(0, df: 4, scale: exp(total[t] / 2))`,
  },
  "a level of volatility that breaks, as the mean of the path": {
    ...breakingLevel,
    model: `${BREAKING_LEVEL}
      total[first] ~ Normal(mu[1], var: v / 0.64)
      total[t] ~ Normal(mu[s[t]] + 0.6 * (total[t-1] - mu[s[t-1]]), var: v)
      y[t] ~ StudentT(0, df: 4, scale: exp(total[t] / 2))`,
  },
  "a drifting slope under noise with explicit stays, and a hole": {
    model: `index k in 1..2
      data y[t]
      data x[t]
      lambda ~ Gamma(shape: 4, rate: 3)
      s[t] ~ Switches(hazard(Poisson(if s[t-1] == 1 then lambda else 1), age(s)[t-1] - 1), to: 1) over k
      wild ~ Gamma(shape: 6, rate: 4)
      tau ~ Gamma(shape: 5, rate: 1)
      a ~ Normal(0, sd: 1)
      b[first] ~ Normal(0, sd: 1)
      b[t] ~ Normal(b[t-1], precision: tau)
      y[t] ~ Normal(a + b[t] * x[t], sd: if s[t] == 1 then 0.4 else wild)`,
    data: SLOPED,
    over: {
      s: paths(2, 5),
      lambda: positive(0.03, 8, 16),
      wild: positive(0.1, 7, 16),
      tau: positive(0.2, 25, 16),
    },
    weight: ({ s, lambda, wild, tau }) =>
      gamma(lambda, 4, 3) *
      gamma(wild, 6, 4) *
      gamma(tau, 5, 1) *
      stays(s, [lambda, 1]) *
      jointNormal(
        OBSERVED.map((t) => SLOPED.y[t]),
        (i, j) => {
          const [t, u] = [OBSERVED[i], OBSERVED[j]];
          const noise = t === u ? (s[t] === 1 ? 0.4 : wild) ** 2 : 0;
          return 1 + SLOPED.x[t] * SLOPED.x[u] * (1 + min(t, u) / tau) + noise;
        },
      ),
  },
  "switching GARCH with leverage, heavy tails and a hole": {
    model: `${STICKY_CHAIN}
      data y[t]
      high ~ Gamma(shape: 6, rate: 4)
      leverage ~ Beta(2, 3)
      v[first] = 1
      v[t] = (if s[t] == 1 then 0.2 else high) + (0.1 + leverage * (y[t-1] < 0)) * y[t-1]^2 + 0.5 * v[t-1]
      y[t] ~ StudentT(0, df: 6, scale: sqrt(v[t]))`,
    data: { y: SHOCKS },
    over: {
      s: paths(2, 4),
      high: positive(0.1, 7, 16),
      leverage: between(0, 1, 8),
      hole: [-30, -4, -1, 0, 1, 4].flatMap((low, at, ends) => between(low, ends[at + 1] ?? 30, 10)),
    },
    weight({ s, high, leverage, hole }) {
      const y = SHOCKS.with(1, hole);
      let v = 1;
      const likelihood = product(y, (value, t) => {
        const news = (0.1 + (y[t - 1] < 0 ? leverage : 0)) * y[t - 1] ** 2;
        if (t > 0) v = (s[t] === 1 ? 0.2 : high) + news + 0.5 * v;
        return student(value, 0, 6, sqrt(v));
      });
      return stickyChain(s) * gamma(high, 6, 4) * beta(leverage, 2, 3) * likelihood;
    },
    given: ({ s, high, leverage, hole }) => [...s, high, leverage, hole < 0, abs(hole) < 1],
    report: ({ s, high, leverage, y }) => [...s, high, leverage, y[1] < 0, abs(y[1]) < 1],
  },
  "the log of a variance under a skewed density of one's own, with a hole": {
    model: `${STICKY_CHAIN}
      data y[t]
      data r[t]
      logdensity SkewT(x, m, s, g) = (log(2 / (g + 1 / g)) - log(s) + lgamma(3.5) - lgamma(3) - log(6 * pi) / 2
        - 3.5 * log1p(((x - m) / s * (if x < m then g else 1 / g))^2 / 6))
      skew ~ Gamma(shape: 12, rate: 10)
      leverage ~ Normal(0, sd: 0.4)
      log(y[t]) ~ SkewT(s[t] - 1.5 + 0.5 * log(y[t-1]) + leverage * min(r[t-1], 0), 0.6, skew)`,
    data: VARIANCES,
    over: {
      s: paths(2, 4),
      skew: positive(0.2, 4, 16),
      leverage: evenly(-2, 2, 24),
      hole: evenly(-8, 10, 72),
    },
    weight({ s, skew, leverage, hole }) {
      const logs = VARIANCES.y.map(log).with(2, hole);
      const meanAt = (t: number): number =>
        s[t] - 1.5 + 0.5 * logs[t] + leverage * min(VARIANCES.r[t], 0);
      const likelihood = product(logs.slice(1), (x, t) => skewT(x, meanAt(t), 0.6, skew));
      return stickyChain(s) * gamma(skew, 12, 10) * normal(leverage, 0, 0.16) * likelihood;
    },
    given: ({ s, skew, leverage, hole }) => [...s, skew, leverage, hole, hole ** 2],
    report: ({ s, skew, leverage, y }) => [...s, skew, leverage, log(y[2]), log(y[2]) ** 2],
  },
});
