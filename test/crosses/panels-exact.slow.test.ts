// The crosses of panels.slow.test.ts on a few rows, where every path can be summed over.
import { between, evenly, partitions, paths, vector } from "../exact/domains.js";
import {
  bernoulli,
  franchise,
  gammaFunction,
  groups,
  logistic,
  normal,
  previous,
  product,
  sharedMean,
  sum,
  together,
} from "../exact/formulas.js";
import { holdToExact, moments } from "../exact/harness.js";

const STICKY = `index k in 1..
  g ~ Stick(1.5) over k
  P[k] ~ DP(2 * g + onehot(k))
  s[t] ~ Categorical(P[s[t-1]])`;
const MASSES = { eta: 1.5, alpha: 2, kappa: 1 };
const effect = evenly(-4.5, 4.5, 20);

const LONG = [1.8, -0.6, 2.1, -1.5, 0.9];
const FIRM = [0, 0, 0, 1, 1];
const WIDE = [
  [1.8, NaN],
  [-0.6, -1.5],
  [NaN, NaN],
  [NaN, 0.9],
];

/** The density of pairs with mean zero whose covariance is inverse Wishart, with the identity for scale. */
function sharedCovariance(pairs: number[][], df: number): number {
  const cross = (i: number, j: number): number => sum(pairs.map((pair) => pair[i] * pair[j]));
  const determinant = (1 + cross(0, 0)) * (1 + cross(1, 1)) - cross(0, 1) ** 2;
  const gammas = (x: number): number => gammaFunction(x / 2) * gammaFunction((x - 1) / 2);
  const { length } = pairs;
  return gammas(df + length) / gammas(df) / Math.PI ** length / determinant ** ((df + length) / 2);
}

const SERIES = [
  [-1.2, -0.7],
  [NaN, 1.4],
  [2, 1.1],
];
const STEER = [0, 1.5, -1];

/** By the Kalman filter, which integrates the factor out. */
function factorLikelihood(s: number[], phi: number, loadings: number[]): number {
  let [mean, variance, density] = [0, 2, 1];
  SERIES.forEach((row, t) => {
    if (t > 0) [mean, variance] = [[-1, 1][s[t] - 1] + phi * mean, phi * phi * variance + 1];
    row.forEach((y, i) => {
      if (Number.isNaN(y)) return;
      const spread = loadings[i] ** 2 * variance + 0.5;
      const gain = (variance * loadings[i]) / spread;
      density *= normal(y, loadings[i] * mean, spread);
      mean += gain * (y - loadings[i] * mean);
      variance *= 1 - gain * loadings[i];
    });
  });
  return density;
}

holdToExact({
  "firms with their own levels and paths, on one transition matrix": {
    model: `${STICKY}
      data y[t]
      data firm[t]: category
      index f in levels(firm)
      a[f] ~ Normal(0, var: 1)
      mu[k] ~ Normal(0, var: 2)
      y[t] ~ Normal(a[firm[t]] + mu[s[t]], var: 0.5)`,
    data: { y: LONG, firm: FIRM.map((firm) => "ab"[firm]) },
    starts: [0, 3],
    over: { a: vector(effect, effect), s: partitions(5) },
    weight({ a, s }) {
      const sources = previous(s).map((label, t) => (t === 3 ? undefined : label));
      const residuals = LONG.map((y, t) => y - a[FIRM[t]]);
      return (
        product(a, (x: number) => normal(x, 0, 1)) *
        franchise(s, sources, MASSES) *
        product(groups(s, residuals), (own) => sharedMean(own, 0.5, 0, 2))
      );
    },
    report: ({ a, s }) => [...moments(a), ...together(s)],
    rounding: 1e-4,
    sweeps: 10_000,
  },
  "firms on one path, with a date that none has": {
    model: `${STICKY}
      data y[t]: vector
      index i in 1..size(y)
      a[i] ~ Normal(0, var: 1)
      mu[k] ~ Normal(0, var: 2)
      y[t, i] ~ Normal(a[i] + mu[s[t]], var: 0.5)`,
    data: { y: WIDE },
    over: { a: vector(effect, effect), s: partitions(4) },
    weight({ a, s }) {
      const residuals = WIDE.map((row) => row.map((y, i) => y - a[i]).filter(Number.isFinite));
      return (
        product(a, (x: number) => normal(x, 0, 1)) *
        franchise(s, previous(s), MASSES) *
        product(groups(s, residuals), (own) => sharedMean(own.flat(), 0.5, 0, 2))
      );
    },
    report: ({ a, s }) => [...moments(a), ...together(s)],
    rounding: 1e-4,
    sweeps: 10_000,
  },
  "a hole in a vector with a lag, and a covariance for each regime": {
    model: `${STICKY}
      data y[t]: vector
      a ~ Normal(0, var: 0.25)
      Sigma[k] ~ InverseWishart(df: 8, scale: identity(2))
      y[t] ~ Normal(a * y[t-1], cov: Sigma[s[t]])`,
    data: {
      y: [
        [0.5, -0.3],
        [NaN, 0.8],
        [0.9, 1],
        [-0.8, 0.2],
      ],
    },
    over: {
      a: evenly(-2.5, 2.5, 40),
      y: vector(0.5, -0.3, evenly(-5, 5, 60), 0.8, 0.9, 1, -0.8, 0.2),
      s: partitions(3),
    },
    weight({ a, y, s }) {
      const residuals = [2, 4, 6].map((at) => [y[at] - a * y[at - 2], y[at + 1] - a * y[at - 1]]);
      return (
        normal(a, 0, 0.25) *
        franchise(s, previous(s), MASSES) *
        product(groups(s, residuals), (own) => sharedCovariance(own, 8))
      );
    },
    report: ({ a, y, s }) => [...moments(a, y[2]), ...together(s)],
    rounding: 1e-4,
    sweeps: 10_000,
  },
  "a factor whose mean switches as a covariate steers it": {
    model: `index i in 1..2
      data y[t]: vector
      data x[t]
      b ~ Normal(0, var: 1)
      p[t] = logistic([-1, 1][s[t-1]] + b * x[t])
      s[t] ~ Categorical([1 - p[t], p[t]])
      phi ~ Uniform(-1, 1)
      f[first] ~ Normal(0, var: 2)
      f[t] ~ Normal([-1, 1][s[t]] + phi * f[t-1], var: 1)
      lambda[i] ~ Normal(0, var: 1)
      lambda[1] = 1
      y[t, i] ~ Normal(lambda[i] * f[t], var: 0.5)`,
    data: { y: SERIES, x: STEER },
    over: {
      b: effect,
      phi: between(-1, 1, 10),
      lambda: vector(1, evenly(-4, 5, 50)),
      s: paths(2, 3),
    },
    weight: ({ b, phi, lambda, s }) =>
      normal(b, 0, 1) *
      normal(lambda[1], 0, 1) *
      product([1, 2], (t) => bernoulli(s[t] - 1, logistic(2 * s[t - 1] - 3 + b * STEER[t]))) *
      factorLikelihood(s, phi, lambda),
    report: ({ b, phi, lambda, s }) => moments(b, phi, lambda[1], s),
    rounding: 1e-4,
    sweeps: 10_000,
  },
});
