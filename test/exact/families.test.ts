import { between, evenly, positive } from "./domains.js";
import {
  beta,
  binomial,
  gamma,
  inverseGamma,
  negativeBinomial,
  normal,
  poisson,
  product,
  student,
} from "./formulas.js";
import { type Case, holdToExact } from "./harness.js";

const { exp, log, abs } = Math;
const y = [0.4, 1.3, 0.8];
const n = [0, 3, 2];

/** Data drawn from `law`, in which `a` has a gamma prior. */
function givenGamma(law: string, density: (x: number, a: number) => number, values = y): Case {
  return {
    model: `data y[t]${values === n ? ": int" : ""}\n a ~ Gamma(shape: 4, rate: 3)\n y[t] ~ ${law}`,
    data: { y: values },
    over: { a: positive(0.005, 20, 60) },
    weight: ({ a }) => gamma(a, 4, 3) * product(values, (x) => density(x, a)),
  };
}

const VECTORS = [
  [1, 0.5],
  [-0.5, 1],
  [2, 1.5],
];
/** Their sum of outer products is [[5.25, 3], [3, 3.5]]. */
const VECTOR_DATA = "data y[t]: vector\n";
const inverse = ([a, b, c, d]) => [d, -b, -c, a].map((x) => x / (a * d - b * c));
const times = (factor: number, matrix: number[]) => matrix.map((x) => factor * x);
const determinant = ([a, b, c, d]) => a * d - b * c;

holdToExact({
  "a gamma's rate": givenGamma("Gamma(shape: 2, rate: 3 * a)", (x, a) => gamma(x, 2, 3 * a)),
  "a gamma's scale": givenGamma("Gamma(shape: 2, scale: a)", (x, a) => gamma(x, 2, 1 / a)),
  "a gamma's shape": givenGamma("Gamma(shape: a, rate: 2)", (x, a) => gamma(x, a, 2)),
  "an inverse gamma's scale": givenGamma("InverseGamma(shape: 3, scale: a)", (x, a) =>
    inverseGamma(x, 3, a),
  ),
  "an exponential's mean": givenGamma("Exponential(mean: 2 / a)", (x, a) => gamma(x, 1, a / 2)),
  "a Laplace scale": givenGamma("Laplace(1, scale: 1 / a)", (x, a) => a * exp(-a * abs(x - 1))),
  "a log-normal's variance": givenGamma("LogNormal(0.5, var: 1 / a)", (x, a) =>
    normal(log(x), 0.5, 1 / a),
  ),
  "a Cauchy scale": givenGamma("Cauchy(0, scale: a)", (x, a) => student(x, 0, 1, a)),
  "Student degrees of freedom": givenGamma("StudentT(0, df: a, scale: 0.5)", (x, a) =>
    student(x, 0, a, 0.5),
  ),
  "a Poisson mean with an offset": givenGamma("Poisson(a + 1)", (x, a) => poisson(x, a + 1), n),
  "a negative binomial's size": givenGamma(
    "NegativeBinomial(2, size: a)",
    (x, a) => negativeBinomial(x, 2, a),
    n,
  ),
  "a log-normal's location": {
    model: "data y[t]\n a ~ Normal(1, var: 1)\n y[t] ~ LogNormal(2 * a, sd: 2)",
    data: { y },
    over: { a: evenly(-5, 5) },
    weight: ({ a }) => normal(a, 1, 1) * product(y, (x) => normal(log(x), 2 * a, 4)),
  },
  "a beta as a probability, as its complement and halved": {
    model: `
      data n[t]: int
      data m[t]: int
      p ~ Beta(2, 3)
      q ~ Beta(2, 3)
      n[t] ~ Binomial(t + 2, if t == 2 then 1 - p else p)
      m[t] ~ Binomial(4, q / 2)`,
    data: { n, m: n },
    over: { p: between(0, 1, 16), q: between(0, 1, 16) },
    weight: ({ p, q }) =>
      beta(p, 2, 3) *
      beta(q, 2, 3) *
      product(n, (x, t) => binomial(x, t + 3, t === 1 ? 1 - p : p) * binomial(x, 4, q / 2)),
  },
  "a Wishart precision": {
    model: `${VECTOR_DATA} Q ~ Wishart(df: 4, scale: [[2, -1], [-1, 1]])\n y[t] ~ Normal([0, 0], precision: 2 * Q)`,
    data: { y: VECTORS },
    report: ({ Q }) => Q,
    exact: times(7, inverse([11.5, 7, 7, 9])),
  },
  "an inverse Wishart covariance": {
    model: `${VECTOR_DATA} V ~ InverseWishart(df: 8, scale: [[2, -1], [-1, 1]])\n y[t] ~ Normal([0, 0], cov: V / 2)`,
    data: { y: VECTORS },
    report: ({ V }) => V,
    exact: times(1 / 8, [12.5, 5, 5, 8]),
  },
  "a normal-Wishart pair": {
    model: `${VECTOR_DATA}
      Q ~ Wishart(df: 5, scale: identity(2))
      m ~ Normal([0, 0], precision: Q)
      y[t] ~ Normal(m, precision: Q)`,
    data: { y: VECTORS },
    report: ({ m, Q }) => [...m, ...Q],
    exact: [
      2.5 / 4,
      3 / 4,
      ...times(8, inverse([6.25 - 6.25 / 4, 3 - 7.5 / 4, 3 - 7.5 / 4, 4.5 - 9 / 4])),
    ],
  },
  "a Wishart prior on an inverse Wishart's scale": {
    model:
      "data y[t]: matrix\n S ~ Wishart(df: 3, scale: identity(2))\n y[t] ~ InverseWishart(df: 5, scale: 2 * S)",
    data: {
      y: [
        [
          [2, 1],
          [1, 1],
        ],
        [
          [1, 0],
          [0, 2],
        ],
      ],
    },
    report: ({ S }) => S,
    exact: times(13, inverse([5, -2, -2, 6])),
  },
  "an inverse Wishart prior on a Wishart's scale": {
    model:
      "data y[t]: matrix\n S ~ InverseWishart(df: 4, scale: identity(2))\n y[t] ~ Wishart(df: 5, scale: S / 5)",
    data: {
      y: [
        [
          [2, 1],
          [1, 1],
        ],
        [
          [1, 0],
          [0, 2],
        ],
      ],
    },
    report: ({ S }) => S,
    exact: times(1 / 11, [16, 5, 5, 16]),
  },
  "a gamma multiplier of an inverse Wishart's scale": {
    model: `${VECTOR_DATA}
      a ~ Gamma(shape: 4, rate: 2)
      V ~ InverseWishart(df: 6, scale: a * identity(2))
      y[t] ~ Normal([0, 0], cov: V)`,
    data: { y: VECTORS },
    over: { a: positive() },
    weight: ({ a }) => gamma(a, 4, 2) * a ** 6 * determinant([a + 5.25, 3, 3, a + 3.5]) ** -4.5,
  },
});
