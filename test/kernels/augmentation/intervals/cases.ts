import {
  between,
  evenly,
  integers,
  integral,
  paths,
  positive,
  vector,
} from "../../../exact/domains.js";
import {
  bernoulli,
  inverseGamma,
  normal,
  normalMass,
  product,
  student,
} from "../../../exact/formulas.js";
import { type Case, moments } from "../../../exact/harness.js";

export const x = [0.5, -1, 2, 0.3, 1, -0.4];
export const grades = [2, 1, 3, NaN, 2, 2];
const signs = [1, 0, 1, 1, 0, 0];

export const Phi = (z: number): number => normalMass(-Infinity, z, 0, 1);
/** The probability of a category, numbered from 1. An empty cell has probability 1. */
export function chanceOf(category: number, cuts: number[], mean: number, v = 1): number {
  const ends = [-Infinity, ...cuts, Infinity];
  return Number.isNaN(category) ? 1 : normalMass(ends[category - 1], ends[category], mean, v);
}

export const ORDERED_PROBIT = `
  data y[t]: int
  data x[t]
  b ~ Normal(0, var: 1)
  lower ~ Normal(-0.5, var: 1)
  upper ~ Normal(0.5, var: 1)
  require lower < upper
  z[t] ~ Normal(b * x[t], sd: 1)
  y[t] ~ Ordinal(z[t], cuts: [lower, upper])`;
export const ORDERED_GRID = {
  b: evenly(-4, 5, 18),
  lower: evenly(-5, 3, 18),
  width: between(0, 8, 18),
};
export const orderedWeight = ({ b, lower, width }: Record<string, number>, y = grades): number =>
  normal(b, 0, 1) *
  normal(lower, -0.5, 1) *
  normal(lower + width, 0.5, 1) *
  product(y, (one, t) => chanceOf(one, [lower, lower + width], b * x[t]));

export const QUICK: Record<string, Case> = {
  "an ordered probit with drawn cuts and an empty cell": {
    model: ORDERED_PROBIT,
    data: { y: grades, x },
    over: ORDERED_GRID,
    weight: (point) => orderedWeight(point),
    given: ({ b, lower, width }) => [
      ...moments(b, lower, lower + width),
      chanceOf(3, [lower, lower + width], b * x[3]),
    ],
    report: ({ b, lower, upper, y }) => [...moments(b, lower, upper), y[3] === 3],
    sweeps: 6000,
    slower: 40,
  },
  "a persistent sign stays with probability 1/2 + asin(phi)/pi": {
    model: `
      data d[t]: int
      z[first] ~ Normal(0, var: 1 / (1 - 0.93^2))
      z[t] ~ Normal(0.93 * z[t-1], var: 1)
      d[t] ~ Bernoulli(z[t] > 0)`,
    data: { d: [1, NaN] },
    exact: [0.5 + Math.asin(0.93) / Math.PI],
    report: ({ d }) => [d[1]],
    slower: 4,
  },
  "the persistence of a stationary path whose first value is far out": {
    model: `
      data y[t]: int
      data r[t]
      phi ~ Normal(0, var: 10) in (-1, 1)
      z[first] ~ Normal(0, var: 1 / (1 - phi^2))
      z[t] ~ Normal(phi * z[t-1], var: 1)
      y[t] ~ Ordinal(z[t] - r[t], cuts: [-0.5, 0.5])`,
    data: { y: [2, 3], r: [3, 0.5] },
    over: { angle: between(-Math.PI / 2, Math.PI / 2, 60), first: between(2.5, 3.5, 8) },
    weight({ angle, first }) {
      const [phi, slope] = [Math.sin(angle), Math.cos(angle)];
      const rise = chanceOf(3, [0, 1], phi * first);
      return slope * normal(phi, 0, 10) * normal(first, 0, slope ** -2) * rise;
    },
    given: ({ angle, first }) => moments(Math.sin(angle), first),
    report: ({ phi, z }) => moments(phi, z[0]),
    sweeps: 6000,
    slower: 4,
  },
};

export const THOROUGH: Record<string, Case> = {
  "two leads that jump, and whose weights change sign, with the latent values integrated out": {
    model: `
      index j in 1..2
      data d[t]: int
      data x[t]
      lead[j] ~ DiscreteUniform(0, 2)
      b[j] ~ Normal(j - 1.3, var: 1)
      z[t] ~ Normal(sum(b[j] * x[t - lead[j]] for j), sd: 1)
      d[t] ~ Bernoulli(z[t] > 0)`,
    data: { d: signs, x },
    over: {
      lead: vector(integers(0, 2), integers(0, 2)),
      b: vector(evenly(-6, 6, 30), evenly(-6, 6, 30)),
    },
    weight: ({ lead, b }) =>
      normal(b[0], -0.3, 1) *
      normal(b[1], 0.7, 1) *
      product([2, 3, 4, 5], (t) =>
        bernoulli(signs[t], Phi(b[0] * x[t - lead[0]] + b[1] * x[t - lead[1]])),
      ),
    slower: 10,
  },
  "a lead that jumps while persistent latent values keep their quantiles": {
    model: `
      data d[t]: int
      data x[t]
      lead ~ DiscreteUniform(1, 3)
      b ~ Normal(0.5, var: 1)
      z[before] = 0
      z[t] ~ Normal(0.8 * z[t-1] + b * x[t - lead], sd: 1)
      d[t] ~ Bernoulli(z[t] > 0)`,
    data: { d: signs.slice(0, 5), x: x.slice(0, 5) },
    over: { lead: integers(1, 3), b: evenly(-6, 6, 30), first: between(0, 14, 30) },
    weight: ({ lead, b, first }) =>
      normal(b, 0.5, 1) * normal(first, b * x[3 - lead], 1) * Phi(-0.8 * first - b * x[4 - lead]),
    report: ({ lead, b, first, z }) => moments(lead, b, first ?? z.at(-2)),
    slower: 4,
  },
  "coefficients and a cut that are rescaled together": {
    model: `
      index k in 1..2
      data y[t]: int
      data x[t]
      b[k] ~ Normal(0.3, var: 2)
      cut ~ InverseGamma(shape: 6, scale: 5)
      z[t] ~ Normal(b[1] + b[2] * x[t], sd: 1)
      y[t] ~ Ordinal(z[t], cuts: [0, cut])`,
    data: { y: grades, x },
    over: { a: evenly(-4, 5, 22), slope: evenly(-4, 7, 22), cut: positive(0.1, 15, 24) },
    weight: ({ a, slope, cut }) =>
      normal(a, 0.3, 2) *
      normal(slope, 0.3, 2) *
      inverseGamma(cut, 6, 5) *
      product(grades, (one, t) => chanceOf(one, [0, cut], a + slope * x[t])),
    given: ({ a, slope, cut }) => moments(a, slope, cut),
    report: ({ b, cut }) => moments(b, cut),
    slower: 10,
  },
  "the mean and variance of values that are known by fixed brackets": {
    model: `
      data y[t]: int
      m ~ Normal(0, var: 1)
      v ~ InverseGamma(shape: 6, scale: 5)
      z[t] ~ Normal(m, var: v)
      y[t] ~ Ordinal(1 - 2 * z[t], cuts: [1.5, -1])`,
    data: { y: grades },
    over: { m: evenly(-4, 4, 30), v: positive(0.08, 60, 40) },
    weight: ({ m, v }) =>
      normal(m, 0, 1) *
      inverseGamma(v, 6, 5) *
      product(grades, (one) => chanceOf(one, [-1, 1.5], 1 - 2 * m, 4 * v)),
    slower: 4,
  },
  "a sign that the next row reads, with an empty cell": {
    model: `
      data d[t]: int
      data x[t]
      a ~ Normal(0, var: 1)
      b ~ Normal(0, var: 1)
      z[t] ~ Normal(a * x[t] + b * d[t-1], sd: 1)
      d[t] ~ Bernoulli(z[t] > 0)`,
    data: { d: signs.with(2, NaN), x },
    over: { a: evenly(-6, 6, 30), b: evenly(-6, 6, 30), gap: integers(0, 1) },
    weight({ a, b, gap }) {
      const d = signs.with(2, gap);
      const fit = product(d.slice(1), (one, t) => bernoulli(one, Phi(a * x[t + 1] + b * d[t])));
      return normal(a, 0, 1) * normal(b, 0, 1) * fit;
    },
    report: ({ a, b, gap, d }) => moments(a, b, gap ?? d[2]),
    slower: 4,
  },
  "two correlated signs a row": {
    model: `
      index j in 1..2
      data d[t]: int
      data e[t]: int
      r ~ Uniform(-0.9, 0.9)
      z[t] ~ Normal([0, 0], cov: [[1, r], [r, 1]])
      d[t] ~ Bernoulli(z[t, 1] > 0)
      e[t] ~ Bernoulli(z[t, 2] < 0)`,
    data: { d: [1, 0, 1, 1, 1], e: [0, 1, 0, 1, NaN] },
    over: { r: between(-0.9, 0.9) },
    weight: ({ r }) => (0.5 + Math.asin(r) / Math.PI) ** 3 * (0.5 - Math.asin(r) / Math.PI),
    given: ({ r }) => [r, r * r, 0.5 - Math.asin(r) / Math.PI],
    report: ({ r, e }) => [r, r * r, e[4]],
    slower: 4,
  },
  "a latent value that is not normal, with an empty cell": {
    model: `
      data y[t]: int
      m ~ Normal(0, var: 1)
      z[t] ~ StudentT(m, df: 2, scale: 1)
      y[t] ~ Ordinal(z[t], cuts: [-1, 0.5])`,
    data: { y: [2, NaN, 3] },
    over: { m: evenly(-6, 6) },
    weight: ({ m }) =>
      normal(m, 0, 1) * integral(between(-1, 0.5), (z) => student(z, m, 2, 1)) * above(0.5 - m),
    given: ({ m }) => [m, m * m, above(0.5 - m)],
    report: ({ m, y }) => [m, m * m, y[1] === 3],
    without: false,
  },
  "a latent value that other data measure too": {
    model: `
      data d[t]: int
      data x[t]
      m ~ Normal(0, var: 1)
      cut ~ Normal(0, var: 1)
      z[t] ~ Normal(m, sd: 1)
      x[t] ~ Normal(z[t], sd: 1)
      d[t] ~ Bernoulli(z[t] > cut)`,
    data: { d: signs, x },
    over: { m: evenly(-4, 4, 30), cut: evenly(-4, 4, 30) },
    weight: ({ m, cut }) =>
      normal(m, 0, 1) *
      normal(cut, 0, 1) *
      product(x, (one, t) => normal(one, m, 2) * chanceOf(signs[t] + 1, [cut], (m + one) / 2, 0.5)),
    slower: 10,
  },
  "categories whose mean switches with a Markov chain": {
    model: `
      index k in 1..2
      data y[t]: int
      m ~ Normal(1, var: 1)
      s[t] ~ Categorical(0.6 * onehot(s[t-1]) + 0.2) over k
      z[t] ~ Normal(if s[t] == 1 then -1 else m, sd: 1)
      y[t] ~ Ordinal(z[t], cuts: [-0.5, 0.5])`,
    data: { y: grades.slice(0, 5) },
    over: { m: evenly(-5, 7, 30), s: paths(2, 5) },
    weight: ({ m, s }) =>
      normal(m, 1, 1) *
      product<number>(s, (one, t) => (t === 0 ? 0.5 : one === s[t - 1] ? 0.8 : 0.2)) *
      product<number>(s, (one, t) => chanceOf(grades[t], [-0.5, 0.5], one === 1 ? -1 : m)),
    sweeps: 30_000,
    slower: 4,
  },
};

/** The upper tail of a t with 2 degrees of freedom. */
function above(z: number): number {
  return 0.5 - z / (2 * Math.sqrt(2 + z * z));
}
