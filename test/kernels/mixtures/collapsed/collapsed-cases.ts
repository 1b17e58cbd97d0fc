import { integral, partitions, paths, positive } from "../../../exact/domains.js";
import {
  betaFunction,
  gamma,
  gammaFunction,
  labelCounts,
  product,
  restaurant,
  sharedMean,
  sharedRate,
  sum,
  together,
  urn,
} from "../../../exact/formulas.js";
import type { Case } from "../../../exact/harness.js";
import { jointNormal, matrixStudent } from "./collapsed-marginals.js";

export const PROCESS = "index k in 1..\ng ~ Stick(1) over k\nz[t] ~ Categorical(g)";

/** The rows, from 0, under each label in use. */
function blocks(z: number[]): number[][] {
  return [...new Set(z)].map((label) => z.flatMap((own, t) => (own === label ? [t] : [])));
}

/** A Dirichlet process of mass 1, where `marginal` is the density of one cluster's rows. */
function process(lines: string, data: Case["data"], marginal: (rows: number[]) => number): Case {
  return {
    model: `${PROCESS}\n${lines}`,
    data,
    over: { z: partitions(Object.values(data)[0].length) },
    weight: ({ z }) => restaurant(z, 1) * product(blocks(z), marginal),
    report: ({ z }) => together(z),
  };
}

/** The law of the number of clusters, to four places, from a sum over all partitions. */
function clusterCounts(model: string, data: Case["data"], exact: number[]): Case {
  return { model, data, exact, rounding: 5e-5, report: ({ z }) => labelCounts(z, exact.length) };
}

const y = [-1.2, 0.3, 2.5, 1.9];
const x = [0.5, 2, 1, 3];
const n = [0, 7, 2, 4];
const pairs = [
  [0, 0.4],
  [1, 0.5],
  [-2, 1],
  [-1.5, 2.5],
];
const pick = <T>(values: T[], rows: number[]) => rows.map((t) => values[t]);
const column = (values: number[], rows: number[]) => rows.map((t) => [values[t]]);
export const NORMAL_INVERSE_GAMMA = `v[k] ~ InverseGamma(shape: 2, scale: 1)
  mu[k] ~ Normal(0, var: 3 * v[k])
  y[t] ~ Normal(mu[z[t]], var: v[z[t]])`;
const normalInverseGamma = (values: number[]) => (rows: number[]) =>
  matrixStudent(column(values, rows), (a, b) => 3 + Number(a === b), 4, [[2]]);

export const CASES: Record<string, Case> = {
  "variances alone": clusterCounts(
    `index k in 1..\ndata y[t]\ng ~ Stick(0.5) over k\nz[t] ~ Categorical(g)
    v[k] ~ InverseGamma(shape: 3, scale: 4)
    y[t] ~ Normal(0, var: v[z[t]])`,
    { y: [0.5, -1, 0.3, 6, -7] },
    [0.2465, 0.5328, 0.1992],
  ),
  "normal-inverse-Wishart": clusterCounts(
    `${PROCESS}\ndata y[t]: vector
    Sigma[k] ~ InverseWishart(df: 6, scale: 4 * identity(2))
    mu[k] ~ Normal([0, 0], cov: 5 * Sigma[k])
    y[t] ~ Normal(mu[z[t]], cov: Sigma[z[t]])`,
    { y: [[0, 0], [1, 0.5], [-0.5, 1], [-6, -8], [-5, -9]] }, // prettier-ignore
    [0.0004, 0.598, 0.3482, 0.0532],
  ),
  "normal-gamma": clusterCounts(
    `${PROCESS}\ndata y[t]
    tau[k] ~ Gamma(shape: 1.5, rate: 0.25)
    mu[k] ~ Normal(0, precision: 0.5 * tau[k])
    y[t] ~ Normal(mu[z[t]], precision: tau[z[t]])`,
    { y: [-2, -1.5, 1.5, 2.5] },
    [0.0936, 0.6284, 0.2532, 0.0248],
  ),
  "a weighted regression with two variables in its block": process(
    `data y[t]\ndata x[t]
    v[k] ~ InverseGamma(shape: 2, scale: 1)
    a[k] ~ Normal(1, var: 2 * v[k])
    b[k] ~ Normal(0, sd: sqrt(v[k]))
    y[t] ~ Normal(a[z[t]] + b[z[t]] * x[t], var: x[t] * v[z[t]])`,
    { y, x },
    (rows) =>
      matrixStudent(
        rows.map((t) => [y[t] - 1]),
        (a, b) => 2 + x[rows[a]] * (x[rows[b]] + Number(a === b)),
        4,
        [[2]],
      ),
  ),
  "an autoregression with correlated coefficients": {
    ...process(
      `data y[t]
      tau[k] ~ Gamma(shape: 2, rate: 1)
      b[k] ~ Normal([0, 0], cov: [[2, 0.8], [0.8, 1]] / tau[k])
      y[t] ~ Normal(dot(b[z[t]], [1, y[t-1]]), precision: tau[z[t]])`,
      { y },
      (rows) => {
        const lag = pick([1, ...y], rows);
        const covariance = (a, b) => 2 + 0.8 * (lag[a] + lag[b]) + lag[a] * lag[b] + +(a === b);
        return matrixStudent(column(y, rows), covariance, 4, [[2]]);
      },
    ),
    data: { y: [1, ...y] },
  },
  "data at a billion, with a spread of a hundredth": {
    ...process(
      `data y[t]
      v[k] ~ InverseGamma(shape: 2, scale: 1e-4)
      mu[k] ~ Normal(1e9, var: 3 * v[k])
      y[t] ~ Normal(mu[z[t]], var: v[z[t]])`,
      { y },
      normalInverseGamma(y),
    ),
    data: { y: y.map((value) => 1e9 + value / 100) },
  },
  "a missing cell": process(`data y[t]\n${NORMAL_INVERSE_GAMMA}`, { y: [...y, NaN] }, (rows) =>
    normalInverseGamma(y)(rows.filter((t) => t < 4)),
  ),
  "a shared variance that scales the prior, and an unknown concentration": {
    model: `index k in 1..\ndata y[t]
      alpha ~ Gamma(shape: 2, rate: 2)
      g ~ Stick(alpha) over k
      z[t] ~ Categorical(g)
      v ~ InverseGamma(shape: 3, scale: 1)
      mu[k] ~ Normal(0, var: 4 * v)
      y[t] ~ Normal(mu[z[t]], var: v)`,
    data: { y },
    over: { z: partitions(4) },
    weight: ({ z }) =>
      integral(positive(1e-4), (alpha) => gamma(alpha, 2, 2) * restaurant(z, alpha)) *
      matrixStudent(column(y, [0, 1, 2, 3]), (a, b) => 4 * +(z[a] === z[b]) + +(a === b), 6, [[2]]),
    report: ({ z }) => together(z),
  },
  "vector means with a known covariance": process(
    `data y[t]: vector
    mu[k] ~ Normal([0, 0], cov: [[3, -1], [-1, 2]])
    y[t] ~ Normal(mu[z[t]], cov: [[1, 0.5], [0.5, 1]])`,
    { y: pairs },
    (rows) =>
      jointNormal(pick(pairs, rows).flat(), (a, b) => {
        const entry = (a % 2) + (b % 2);
        return [3, -1, 2][entry] + (a >> 1 === b >> 1 ? [1, 0.5, 1][entry] : 0);
      }),
  ),
  "weighted precision matrices alone": process(
    `data y[t]: vector\ndata x[t]
    Q[k] ~ Wishart(df: 3, scale: [[1, 0.5], [0.5, 0.5]])
    y[t] ~ Normal([0, 0], precision: x[t] * Q[z[t]])`,
    { y: pairs, x },
    (rows) =>
      matrixStudent(pick(pairs, rows), (a, b) => +(a === b) / x[rows[a]], 3, [[2, -2], [-2, 4]]), // prettier-ignore
  ),
  "a mean and a variance for each cluster and group": process(
    `data y[t]\ndata group[t]: category\nindex j in levels(group)
    v[j, k] ~ InverseGamma(shape: 2, scale: 1)
    mu[j, k] ~ Normal(0, var: 3 * v[j, k])
    y[t] ~ Normal(mu[group[t], z[t]], var: v[group[t], z[t]])`,
    { y, group: ["a", "b", "a", "b"] },
    (rows) => product([0, 1], (j) => normalInverseGamma(y)(rows.filter((t) => t % 2 === j))),
  ),
  "rates, probabilities and categories side by side": process(
    `data n[t]: int\ndata m[t]: int\ndata c[t]: category\nindex v in levels(c)
    lambda[k] ~ Gamma(shape: 2, rate: 0.5)
    p[k] ~ Beta(1, 2)
    theta[k] ~ Dirichlet(0.5) over v
    n[t] ~ Poisson(lambda[z[t]])
    m[t] ~ Binomial(3, p[z[t]])
    c[t] ~ Categorical(theta[z[t]])`,
    { n, m: [0, 3, 1, 2], c: ["a", "b", "a", "c"] },
    (rows) => {
      const successes = sum(pick([0, 3, 1, 2], rows));
      return (
        sharedRate(pick(n, rows), 2, 0.5) *
        (betaFunction(1 + successes, 2 + 3 * rows.length - successes) / betaFunction(1, 2)) *
        urn(pick([1, 2, 1, 3], rows), [0.5, 0.5, 0.5])
      );
    },
  ),
  "an outlier that swamps its cluster's sums": process(
    `data w[t]
    rate[k] ~ Gamma(shape: 0.05, rate: 1e-9)
    w[t] ~ Exponential(rate: rate[z[t]])`,
    { w: [1e-9, 3e-8, 2e-9, 1e9] },
    (rows) =>
      (1e-9 ** 0.05 * gammaFunction(0.05 + rows.length)) /
      gammaFunction(0.05) /
      (1e-9 + sum(pick([1e-9, 3e-8, 2e-9, 1e9], rows))) ** (0.05 + rows.length),
  ),
  "a regressor that swamps its cluster's squares": process(
    `data y[t]\ndata x[t]\n${NORMAL_INVERSE_GAMMA.replace("(mu[z[t]]", "(mu[z[t]] * x[t]")}`,
    { y: [-1.2, 0.3, 2.5, 5e4], x: [1, 2, 1, 1e5] },
    (rows) => {
      const own = pick([1, 2, 1, 1e5], rows);
      const covariance = (a, b) => 3 * own[a] * own[b] + Number(a === b);
      return matrixStudent(column([-1.2, 0.3, 2.5, 5e4], rows), covariance, 4, [[2]]);
    },
  ),
  "labels of subjects with several rows each": {
    model: `index k in 1..\ndata y[t]\ndata subject[t]: category\nindex i in levels(subject)
      g ~ Stick(1) over k
      z[i] ~ Categorical(g)
      ${NORMAL_INVERSE_GAMMA.replaceAll("z[t]", "z[subject[t]]")}`,
    data: { y: [...y, 0.8], subject: ["a", "b", "c", "c", "a"] },
    over: { z: partitions(3) },
    weight: ({ z }) =>
      restaurant(z, 1) * product(blocks(pick(z, [0, 1, 2, 2, 0])), normalInverseGamma([...y, 0.8])),
    report: ({ z }) => together(z),
  },
  "a finite mixture whose components have different priors": {
    model: `index k in 1..3\ndata y[t]
      g ~ Dirichlet([0.5, 1, 2]) over k
      z[t] ~ Categorical(g)
      mu[k] ~ Normal(k - 2, var: k)
      y[t] ~ Normal(mu[z[t]], var: 0.8)
      data n[t]: int
      lambda[k] ~ Gamma(shape: k, rate: 0.5)
      n[t] ~ Poisson(lambda[z[t]])`,
    data: { y, n },
    over: { z: paths(3, 4) },
    weight: ({ z }) =>
      urn(z, [0.5, 1, 2]) *
      product(
        blocks(z),
        (rows) =>
          sharedMean(pick(y, rows), 0.8, z[rows[0]] - 2, z[rows[0]]) *
          sharedRate(pick(n, rows), z[rows[0]], 0.5),
      ),
  },
};
