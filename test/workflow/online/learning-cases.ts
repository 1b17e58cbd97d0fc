import {
  type Domain,
  between,
  integral,
  partitions,
  paths,
  positive,
} from "../../exact/domains.js";
import {
  after,
  beta,
  binomial,
  franchise,
  gamma,
  groups,
  inverseGamma,
  labelCounts,
  normal,
  previous,
  product,
  restaurant,
  sharedMean,
  sharedRate,
  sum,
  together,
  under,
  urn,
} from "../../exact/formulas.js";

export interface Case {
  /** The model, less its first line `index t in rows`. */
  model: string;
  data: Record<string, unknown[]>;
  starts?: number[];
  /** The joint density of the data and of a point, which is summed over these. */
  over: Record<string, Domain>;
  weight(point): number;
  /** What is averaged over placed particles, and its mean given a point if that differs. */
  report(point): (number | boolean)[];
  given?(point): (number | boolean)[];
}

export const COINS = `data y[t]: int
  p[k] ~ Beta(1, 1)
  y[t] ~ Bernoulli(p[s[t]])`;
export const CHAIN = "s[t] ~ Categorical(P[s[t-1]])";

const coins = (s, y) =>
  product(groups<number>(s, y), (own) =>
    urn(
      own.map((x) => 2 - x),
      [1, 1],
    ),
  );
const rows = (s, masses) => product(masses, (own: number[], k) => urn(after(k + 1, s), own));
const VARIANCES = positive(0.005, 300, 60);
const CONCENTRATIONS = positive(0.002, 30, 16);

const flips = [0, 0, 1, 1, 0];
const counts = [0, 7, 1, 9, 6];
const y = [-1.2, -0.6, 2.5, 1.9, -0.8];
const x = [0.5, -1, 2, 1, 0.3];
const sizes = [0.4, 3, 0.2, 6, 5];

const POISSON = `data n[t]: int
  lambda[k] ~ Gamma(shape: 2, rate: 0.5)
  n[t] ~ Poisson(lambda[s[t]])`;
const poissons = (s) => product(groups(s, counts), (own) => sharedRate(own, 2, 0.5));

/** A mixture whose every cluster has this marginal likelihood of its rows. */
function mixtureOf(model: string, data, marginal: (own: number[]) => number): Case {
  const all = [0, 1, 2, 3, 4];
  const known = new Map<string, number>();
  const once = (own) => known.get(`${own}`) ?? known.set(`${own}`, marginal(own)).get(`${own}`)!;
  return {
    model: `index k in 1..\n g ~ Stick(1.5) over k\n s[t] ~ Categorical(g)\n ${model}`,
    data,
    over: { s: partitions(5) },
    weight: ({ s }) => restaurant(s, 1.5) * product(groups(s, all), once),
    report: ({ s }) => labelCounts(s, 3),
  };
}

/** Two-dimensional Student's t predictives, from the textbook's updates of a normal-inverse-Wishart. */
function normalInverseWishart(points: number[][]): number {
  let [df, weight, centre, [a, b, c]] = [4, 0.5, [0, 0], [1, 0, 1]];
  return product(points, (point) => {
    const [u, v] = point.map((value, i) => value - centre[i]);
    const shrink = weight / (weight + 1);
    const before = a * c - b * b;
    [a, b, c] = [a + shrink * u * u, b + shrink * u * v, c + shrink * v * v];
    centre = [centre[0] + u / (weight + 1), centre[1] + v / (weight + 1)];
    const density =
      (((df - 1) / 2 / Math.PI) * shrink * before ** (df / 2)) / (a * c - b * b) ** ((df + 1) / 2);
    [df, weight] = [df + 1, weight + 1];
    return density;
  });
}

/** Of (regressor, response) pairs, under a ~ N(0, 2 v) and b ~ N(0.5, v), by a Kalman filter. */
function regression(pairs: number[][], v: number): number {
  let [a, b, aa, ab, bb] = [0, 0.5, 2 * v, 0, v];
  return product(pairs, ([z, response]) => {
    const [first, second] = [aa + ab * z, ab + bb * z];
    const spread = first + second * z + v;
    const error = response - a - b * z;
    [a, b] = [a + (first * error) / spread, b + (second * error) / spread];
    [aa, ab, bb] = [
      aa - first ** 2 / spread,
      ab - (first * second) / spread,
      bb - second ** 2 / spread,
    ];
    return normal(error, 0, spread);
  });
}

const levels = [0.3, -1.2, -0.6, 2.5, 1.9, 1.4, -0.8, 0.1];
const lagged = [1, 2, 3, 5, 6, 7].map((t) => [levels[t - 1], levels[t]]);

export const CASES: Record<string, Case> = {
  "an infinite chain with random concentrations": {
    model: `index k in 1..
      eta ~ Gamma(shape: 3, rate: 2)
      alpha ~ Gamma(shape: 2, rate: 1)
      g ~ Stick(eta) over k
      P[k] ~ DP(alpha * g)\n ${CHAIN}\n ${POISSON}`,
    data: { n: counts },
    over: { s: partitions(5), eta: CONCENTRATIONS, alpha: CONCENTRATIONS },
    weight: ({ s, eta, alpha }) =>
      gamma(eta, 3, 2) *
      gamma(alpha, 2, 1) *
      franchise(s, previous(s), { eta, alpha }) *
      poissons(s),
    report: ({ s, eta, alpha, lambda }) => [eta, alpha, ...labelCounts(s, 4), lambda[s[4] - 1]],
    given: ({ s, eta, alpha }) => {
      const own = under(s[4], s, counts);
      return [eta, alpha, ...labelCounts(s, 4), (2 + sum(own)) / (0.5 + own.length)];
    },
  },
  ...Object.fromEntries(
    [Infinity, 3].map((size): [string, Case] => [
      `a sticky chain over ${size} states, in two sequences`,
      {
        model: `index k in 1..${size < Infinity ? size : ""}
          rho ~ Beta(2, 2)
          g ~ Stick(1.5) over k
          P[k] ~ DP(3 * ((1 - rho) * g + rho * onehot(k)))\n ${CHAIN}\n ${POISSON}`,
        data: { n: counts },
        starts: [0, 3],
        over: { s: size < Infinity ? paths(size, 5) : partitions(5), rho: between(0, 1, 8) },
        weight: ({ s, rho }) =>
          beta(rho, 2, 2) *
          poissons(s) *
          franchise(s, [undefined, s[0], s[1], undefined, s[3]], {
            eta: 1.5,
            alpha: 3 * (1 - rho),
            kappa: 3 * rho,
            size,
          }),
        report: ({ s, rho }) => [rho, ...together(s)],
      },
    ]),
  ),
  "a finite chain whose states have priors of their own, and whose start is learned": {
    model: `index k in 1..2
      data n[t]: int
      initial ~ Dirichlet([1, 2]) over k
      P[k] ~ Dirichlet(k + onehot(k)) over k
      lambda[k] ~ Gamma(shape: 2 * k, rate: 1)
      s[first] ~ Categorical(initial)\n ${CHAIN}
      n[t] ~ Poisson(lambda[s[t]])`,
    data: { n: counts },
    over: { s: paths(2, 5) },
    weight: ({ s }) =>
      (s[0] / 3) *
      rows(s, [
        [2, 1],
        [2, 3],
      ]) *
      product([1, 2], (k) => sharedRate(under(k, s, counts), 2 * k, 1)),
    report: ({ s, initial, P, lambda }) => [...s, initial[0], P[0], lambda[1]],
    given: ({ s }) => [
      ...s,
      (s[0] === 1 ? 2 : 1) / 4,
      (2 + after(1, s).filter((k) => k === 1).length) / (3 + after(1, s).length),
      (4 + sum(under(2, s, counts))) / (1 + under(2, s, counts).length),
    ],
  },
  "a switching autoregression in two sequences": {
    model: `index k in 1..2
      data y[t]
      P[k] ~ Dirichlet(1) over k
      v[k] ~ InverseGamma(shape: 3, scale: 2)
      a[k] ~ Normal(0, var: 2 * v[k])
      b[k] ~ Normal(0.5, var: v[k])\n ${CHAIN}
      y[t] ~ Normal(a[s[t]] + b[s[t]] * y[t-1], var: v[s[t]])`,
    data: { y: levels },
    starts: [0, 4],
    over: { s: paths(2, 6) },
    weight: ({ s }) =>
      product(
        [1, 2],
        (k) => urn([...after(k, s.slice(0, 3)), ...after(k, s.slice(3))], [1, 1]) / 2,
      ) *
      product(groups(s, lagged), (own) =>
        integral(VARIANCES, (v) => inverseGamma(v, 3, 2) * regression(own, v)),
      ),
    report: ({ s }) => together(s),
  },
  "a Dirichlet process mixture whose concentration has a random prior": {
    model: `index k in 1..
      data y[t]
      b ~ Gamma(shape: 4, rate: 2)
      alpha ~ Gamma(shape: 3, rate: b)
      g ~ Stick(alpha) over k
      mu[k] ~ Normal(1, var: 4)
      s[t] ~ Categorical(g)
      y[t] ~ Normal(mu[s[t]], sd: 0.5)`,
    data: { y },
    over: { s: partitions(5), alpha: positive(0.002, 400, 30), b: positive(0.01, 30, 24) },
    weight: ({ s, alpha, b }) =>
      gamma(b, 4, 2) *
      gamma(alpha, 3, b) *
      restaurant(s, alpha) *
      product(groups(s, y), (own) => sharedMean(own, 0.25, 1, 4)),
    report: ({ s, alpha, b, mu }) => [Math.log(alpha), b, ...labelCounts(s, 4), mu[s[0] - 1]],
    given: ({ s, alpha, b }) => {
      const own = under(s[0], s, y);
      const mean = (1 / 4 + 4 * sum(own)) / (1 / 4 + 4 * own.length);
      return [Math.log(alpha), b, ...labelCounts(s, 4), mean];
    },
  },
  "a finite mixture of two series": {
    model: `index k in 1..2
      index v in levels(c)
      data c[t]: category
      w ~ Dirichlet([1, 3]) over k
      emit[k] ~ Dirichlet(0.5) over v
      s[t] ~ Categorical(w)
      c[t] ~ Categorical(emit[s[t]])\n ${COINS}`,
    data: { c: ["a", "a", "c", "b", "a"], y: flips },
    over: { s: paths(2, 5) },
    weight: ({ s }) =>
      urn(s, [1, 3]) *
      coins(s, flips) *
      product(groups(s, [1, 1, 3, 2, 1]), (own) => urn(own, [0.5, 0.5, 0.5])),
    report: ({ s }) => s,
  },
  "variances with a known mean and a multiple that varies": mixtureOf(
    `data y[t]\n data z[t]\n v[k] ~ InverseGamma(shape: 3, scale: 2)
     y[t] ~ Normal(0.5, var: z[t] * v[s[t]])`,
    { y, z: sizes },
    (own) =>
      integral(
        VARIANCES,
        (v) => inverseGamma(v, 3, 2) * product(own, (t) => normal(y[t], 0.5, sizes[t] * v)),
      ),
  ),
  "gamma data": mixtureOf(
    "data y[t]\n r[k] ~ Gamma(shape: 2, rate: 1)\n y[t] ~ Gamma(shape: 3, rate: 2 * r[s[t]])",
    { y: sizes },
    (own) =>
      integral(
        positive(0.001, 60, 80),
        (r) => gamma(r, 2, 1) * product(own, (t) => gamma(sizes[t], 3, 2 * r)),
      ),
  ),
  "binomial data": mixtureOf(
    "data n[t]: int\n p[k] ~ Beta(2, 3)\n n[t] ~ Binomial(n: 10, p: p[s[t]])",
    { n: counts },
    (own) =>
      integral(
        between(0, 1),
        (p) => beta(p, 2, 3) * product(own, (t) => binomial(counts[t], 10, p)),
      ),
  ),
  ...Object.fromEntries(
    ["log(y[t]) ~ Normal", "y[t] ~ LogNormal"].map((law) => [
      `the Jacobian of ${law}`,
      mixtureOf(
        `data y[t]\n tau[k] ~ Gamma(shape: 3, rate: 2)\n mu[k] ~ Normal(0, precision: tau[k] / 2)
         ${law}(mu[s[t]], var: 1 / (3 * tau[s[t]]))`,
        { y: sizes },
        (own) => {
          const logs = own.map((t) => Math.log(sizes[t]));
          const density = (v) => inverseGamma(v, 3, 2) * sharedMean(logs, v / 3, 0, 2 * v);
          return integral(VARIANCES, density) / Math.exp(sum(logs));
        },
      ),
    ]),
  ),
  "vectors with a normal-inverse-Wishart prior": mixtureOf(
    `data y[t]: vector\n Sigma[k] ~ InverseWishart(df: 4, scale: identity(2))
     mu[k] ~ Normal(0, cov: 2 * Sigma[k])\n y[t] ~ Normal(mu[s[t]], cov: Sigma[s[t]])`,
    { y: y.map((value, t) => [value, x[t]]) },
    (own) => normalInverseWishart(own.map((t) => [y[t], x[t]])),
  ),
  "vectors with a known covariance": mixtureOf(
    `data y[t]: vector\n mu[k] ~ Normal(0, cov: 3 * identity(2))
     y[t] ~ Normal(mu[s[t]], cov: [[1, 0.5], [0.5, 1]])`,
    { y: y.map((value, t) => [value, x[t]]) },
    // The sum and the difference of the two components are independent.
    (own) =>
      sharedMean(
        own.map((t) => (y[t] + x[t]) / Math.SQRT2),
        1.5,
        0,
        3,
      ) *
      sharedMean(
        own.map((t) => (y[t] - x[t]) / Math.SQRT2),
        0.5,
        0,
        3,
      ),
  ),
};
