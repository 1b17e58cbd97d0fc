import { Random } from "../../../../runtime/random.js";
import { between, evenly, partitions, positive, vector } from "../../../exact/domains.js";
import {
  franchise,
  gamma,
  groups,
  inverseGamma,
  normal,
  patterns,
  previous,
  product,
  student,
} from "../../../exact/formulas.js";
import { type Case, moments } from "../../../exact/harness.js";
import { filterOnGrid, stationary } from "./grid.js";

const { exp, sqrt } = Math;
const LEVEL = evenly(-6, 6, 26);

export const QUICK: Record<string, Case> = {
  "an exact zero, a value in the left tail, a gap and two sequences": {
    model: `
      data y[t]
      v ~ InverseGamma(shape: 12, scale: 8)
      h[first] ~ Normal(0, var: 1)
      h[t] ~ Normal(h[t-1], var: v)
      y[t] ~ Normal(0, var: exp(h[t]))`,
    data: { y: [0, NaN, 2, 0.0001] },
    starts: [0, 3],
    over: { v: positive(0.2, 5, 14), h: vector(LEVEL, evenly(-7, 8, 30), LEVEL) },
    weight: ({ v, h: [a, c, d] }) =>
      inverseGamma(v, 12, 8) *
      normal(a, 0, 1) *
      normal(c, a, 2 * v) *
      normal(d, 0, 1) *
      product([0, 2, 0.0001], (y, t) => normal(y, 0, exp([a, c, d][t]))),
    report: ({ v, h }) => moments(v, h.length === 4 ? [h[0], h[2], h[3]] : h),
    rounding: 1e-4,
  },
  "outliers that a tight prior keeps in the right tail": {
    model: `
      data y[t]
      h[first] ~ Normal(0, var: 0.02)
      h[t] ~ Normal(0.5 * h[t-1], var: 0.02)
      y[t] ~ Normal(0, var: exp(h[t]))`,
    data: { y: [5.5, 30] },
    over: { h: vector(evenly(-1, 2.5, 50), evenly(0.5, 3, 50)) },
    weight: ({ h: [a, b] }) =>
      normal(a, 0, 0.02) *
      normal(b, 0.5 * a, 0.02) *
      normal(5.5, 0, exp(a)) *
      normal(30, 0, exp(b)),
  },
  "a level that trades off against a variance and its prior's scale": {
    model: `
      data y[t]
      scale ~ Gamma(shape: 6, rate: 2)
      w ~ InverseGamma(shape: 8, scale: scale)
      h[first] ~ Normal(0, var: 1)
      h[t] ~ Normal(0.8 * h[t-1], var: 0.5)
      y[t] ~ Normal(0, sd: sqrt(w) * exp(h[t] / 2))`,
    data: { y: [1.5, -0.4] },
    over: { scale: positive(0.1, 20, 22), w: positive(0.01, 12, 28), h: vector(LEVEL, LEVEL) },
    weight: ({ scale, w, h: [a, b] }) =>
      gamma(scale, 6, 2) *
      inverseGamma(w, 8, scale) *
      normal(a, 0, 1) *
      normal(b, 0.8 * a, 0.5) *
      normal(1.5, 0, w * exp(a)) *
      normal(-0.4, 0, w * exp(b)),
    rounding: 1e-4,
  },
};

/** 500 rows, which is more than one block, with a crash and some zeros. */
function returns(): number[] {
  const random = new Random(5);
  let h = 0;
  return Array.from({ length: 500 }, (_, row) => {
    h = 0.9 * h + 0.3 * random.normal();
    return row === 200 ? -15 : row % 50 === 7 ? 0 : exp(h / 2) * random.normal();
  });
}

const RETURNS = returns();
const filterReturns = ({ phi, v }) =>
  filterOnGrid({
    ...stationary(0, phi, v),
    grid: evenly(-5, 7, 70),
    rows: RETURNS.length,
    // The constant keeps the product within a double.
    seen: (h, row) => 4 * normal(RETURNS[row], 0, exp(h)),
  });
const filtered = new Map<string, ReturnType<typeof filterReturns>>();
function filterOnce({ phi, v }: Record<string, number>) {
  const key = `${phi} ${v}`;
  if (!filtered.has(key)) filtered.set(key, filterReturns({ phi, v }));
  return filtered.get(key)!;
}

const REGIME_DATA = [0.3, -3, 1];
const REGIME_GRID = evenly(-6, 6, 24);

/** The density of data that share a variance with an inverse gamma prior. */
function sharedVariance(y: number[], shape: number, scale: number): number {
  return product(y, (x) => {
    const density = student(x, 0, 2 * shape, sqrt(scale / shape));
    [shape, scale] = [shape + 0.5, scale + (x * x) / 2];
    return density;
  });
}

export const SLOW: Record<string, Case> = {
  "a long series with a crash and zeros": {
    model: `
      data y[t]
      phi ~ Uniform(0.6, 0.97)
      v ~ Uniform(0.04, 0.5)
      h[first] ~ Normal(0, var: v / (1 - phi^2))
      h[t] ~ Normal(phi * h[t-1], var: v)
      y[t] ~ Normal(0, var: exp(h[t]))`,
    data: { y: RETURNS },
    over: { phi: between(0.6, 0.97, 14), v: between(0.04, 0.5, 14) },
    weight: (point) => filterOnce(point).likelihood,
    given: (point) => [...moments(point.phi, point.v), filterOnce(point).last],
    report: ({ phi, v, h }) => [...moments(phi, v), h.at(-1)],
    sweeps: 15_000,
    rounding: 1e-4,
    without: false,
  },
  "parameters in the exponent, and two children a row, one of them at a lag": {
    model: `
      data y[t]
      data x[t]
      m ~ Normal(0, var: 0.5)
      b ~ Uniform(0.2, 1)
      h[before] = 0.5
      h[t] ~ Normal(0.6 * h[t-1], var: 1)
      y[t] ~ Normal(0, var: exp(m + b * h[t]))
      x[t] ~ Normal(1, precision: 2 / exp(b * h[t-1]))`,
    data: { y: [2, 0], x: [0.5, -1] },
    over: { m: evenly(-4, 4, 18), b: between(0.2, 1, 10), h: vector(LEVEL, LEVEL) },
    weight: ({ m, b, h: [first, second] }) =>
      normal(m, 0, 0.5) *
      normal(first, 0.3, 1) *
      normal(second, 0.6 * first, 1) *
      normal(2, 0, exp(m + b * first)) *
      normal(0, 0, exp(m + b * second)) *
      normal(0.5, 1, exp(0.5 * b) / 2) *
      normal(-1, 1, exp(b * first) / 2),
    rounding: 1e-4,
    sweeps: 60_000,
  },
  "a level that trades off against a term of the exponent and its prior's mean": {
    model: `
      data y[t]
      centre ~ Normal(0, var: 0.5)
      m ~ Normal(centre, var: 0.5)
      h[first] ~ Normal(0, var: 1)
      h[t] ~ Normal(h[t-1], var: 0.5)
      y[t] ~ Normal(0, sd: exp(m - h[t] / 2))`,
    data: { y: [3, -1] },
    over: { centre: evenly(-4, 4, 18), m: evenly(-5, 6, 40), h: vector(LEVEL, evenly(-7, 7, 30)) },
    weight: ({ centre, m, h: [a, b] }) =>
      normal(centre, 0, 0.5) *
      normal(m, centre, 0.5) *
      normal(a, 0, 1) *
      normal(b, a, 0.5) *
      normal(3, 0, exp(2 * m - a)) *
      normal(-1, 0, exp(2 * m - b)),
    rounding: 1e-4,
    sweeps: 60_000,
  },
  "volatility times the variances of an infinite chain": {
    model: `
      index k in 1..
      data y[t]
      g ~ Stick(1) over k
      P[k] ~ DP(2 * g)
      scale ~ Gamma(shape: 5, rate: 2)
      w[k] ~ InverseGamma(shape: 3, scale: scale)
      h[first] ~ Normal(0, var: 0.25 / 0.19)
      h[t] ~ Normal(0.9 * h[t-1], var: 0.25)
      s[t] ~ Categorical(P[s[t-1]])
      y[t] ~ Normal(0, var: w[s[t]] * exp(h[t]))`,
    data: { y: REGIME_DATA },
    over: {
      s: partitions(3),
      scale: positive(0.1, 20, 16),
      h: vector(REGIME_GRID, REGIME_GRID, REGIME_GRID),
    },
    weight: ({ s, scale, h }) => {
      const path =
        normal(h[0], 0, 0.25 / 0.19) *
        normal(h[1], 0.9 * h[0], 0.25) *
        normal(h[2], 0.9 * h[1], 0.25);
      if (path < 1e-12) return 0;
      const scaled = REGIME_DATA.map((y, t) => y * exp(-h[t] / 2));
      return (
        path *
        exp(-(h[0] + h[1] + h[2]) / 2) *
        gamma(scale, 5, 2) *
        franchise(s, previous(s), { eta: 1, alpha: 2 }) *
        product(groups(s, scaled), (own) => sharedVariance(own, 3, scale))
      );
    },
    report: ({ s, scale, h }) => [...patterns(s), ...moments(scale, h)],
    rounding: 1e-4,
    sweeps: 40_000,
  },
};
