import { between, evenly, integral, partitions, paths, positive } from "./domains.js";
import {
  franchise,
  gamma,
  groups,
  labelCounts,
  normal,
  poisson,
  product,
  restaurant,
  sharedMean,
  together,
  under,
  urn,
} from "./formulas.js";
import { holdToExact, moments } from "./harness.js";

const y = [-1.2, -0.8, 1.5, 1.9, 0.2];
const n = [0, 1, 7, 5, 2];
const means = (z) => product(groups(z, y), (own) => sharedMean(own, 0.5, 0, 2));
const mixture = (mass: number | string, index = "1..") => `
  index k in ${index}
  g ~ Stick(${mass}) over k
  z[t] ~ Categorical(g)`;
const MEANS = `
  data y[t]
  mu[k] ~ Normal(0, var: 2)
  y[t] ~ Normal(mu[z[t]], var: 0.5)`;

holdToExact({
  "a Dirichlet process over variances": {
    model: `${mixture(0.5)}
      data y[t]
      v[k] ~ InverseGamma(shape: 3, scale: 4)
      y[t] ~ Normal(0, var: v[z[t]])`,
    data: { y: [0.5, -1, 0.3, 6, -7] },
    report: ({ z }) => labelCounts(z, 4),
    exact: [0.2465, 0.5328, 0.1992, 0.0211],
    rounding: 5e-5,
    sweeps: 30_000,
  },
  "a normal-gamma base (Raykov et al. 2016)": {
    model: `${mixture(1)}
      data y[t]
      tau[k] ~ Gamma(shape: 1.5, scale: 4)
      mu[k] ~ Normal(0, precision: 0.5 * tau[k])
      y[t] ~ Normal(mu[z[t]], precision: tau[z[t]])`,
    data: { y: [-2, -1.5, 1.5, 2.5] },
    report: ({ z }) => labelCounts(z, 4),
    exact: [0.0936, 0.6284, 0.2532, 0.0248],
    rounding: 5e-5,
    sweeps: 30_000,
  },
  "a normal-inverse-Wishart base": {
    model: `${mixture(1)}
      data y[t]: vector
      V[k] ~ InverseWishart(df: 6, scale: 4 * identity(2))
      mu[k] ~ Normal([0, 0], cov: 5 * V[k])
      y[t] ~ Normal(mu[z[t]], cov: V[z[t]])`,
    data: {
      y: [
        [0, 0],
        [1, 0.5],
        [-0.5, 1],
        [-6, -8],
        [-5, -9],
      ],
    },
    report: ({ z }) => labelCounts(z, 4).slice(1),
    exact: [0.598, 0.3482, 0.0532],
    rounding: 5e-5,
    without: ["joint-scale", "allocation"],
  },
  "a learned concentration (Escobar and West 1995)": {
    model: `a ~ Gamma(shape: 2, rate: 1) ${mixture("a")} ${MEANS}`,
    data: { y },
    over: { a: positive(0.001, 40), z: partitions(5) },
    weight: ({ a, z }) => gamma(a, 2, 1) * restaurant(z, a) * means(z),
    report: ({ a, z }) => [a, a * a, ...together(z)],
  },
  "a base that is not conjugate": {
    model: `${mixture(1)}
      data n[t]: int
      m ~ Normal(1, var: 0.5)
      b[k] ~ Normal(m, var: 1)
      n[t] ~ Poisson(exp(b[z[t]]))`,
    data: { n: n.slice(0, 4) },
    over: { m: evenly(-3, 5, 20), z: partitions(4) },
    weight: ({ m, z }) =>
      normal(m, 1, 0.5) *
      restaurant(z, 1) *
      product(groups(z, n), (own) =>
        integral(
          evenly(-7, 4, 50),
          (b) => normal(b, m, 1) * product(own, (x) => poisson(x, Math.exp(b))),
        ),
      ),
    report: ({ m, z }) => [m, m * m, ...together(z)],
  },
  "a truncated base whose normaliser depends on a hyperparameter": {
    model: `${mixture(1)}
      data y[t]
      m ~ Normal(0, var: 1)
      mu[k] ~ Normal(m, var: 1) in (0, 2)
      y[t] ~ Normal(mu[z[t]], var: 0.5)`,
    data: { y: y.slice(0, 4) },
    over: { m: evenly(-6, 6, 24), z: partitions(4) },
    weight: ({ m, z }) =>
      normal(m, 0, 1) *
      restaurant(z, 1) *
      product(
        groups(z, y),
        (own) =>
          integral(
            between(0, 2, 16),
            (mu) => normal(mu, m, 1) * product(own, (x) => normal(x, mu, 0.5)),
          ) / integral(between(0, 2, 16), (mu) => normal(mu, m, 1)),
      ),
    report: ({ m, z }) => [m, m * m, ...together(z)],
  },
  "the weak limit of a stick": {
    model: `a ~ Gamma(shape: 4, rate: 1) ${mixture("a", "1..3")} ${MEANS}`,
    data: { y },
    over: { a: positive(0.02, 40, 24), z: paths(3, 5) },
    weight: ({ a, z }) => gamma(a, 4, 1) * urn(z, [a / 3, a / 3, a / 3]) * means(z),
    report: ({ a, z }) => [a, a * a, ...together(z)],
  },
  "a finite mixture with unequal masses": {
    model: `
      index k in 1..3
      data y[t]
      g ~ Dirichlet([1, 2, 4]) over k
      z[t] ~ Categorical(g)
      mu[k] ~ Normal(k - 2, var: 1)
      y[t] ~ Normal(mu[z[t]], var: 0.5)`,
    data: { y },
    over: { z: paths(3, 5) },
    weight: ({ z }) =>
      urn(z, [1, 2, 4]) * product([1, 2, 3], (k) => sharedMean(under(k, z, y), 0.5, k - 2, 1)),
    report: ({ z, g }) => [...moments(z), g[0]],
    given: ({ z }) => [...moments(z), (1 + under(1, z, y).length) / 12],
    sweeps: 30_000,
  },
  "groups that share clusters (Teh et al. 2006)": {
    model: `${MEANS}
      index k in 1..
      data group[t]: category
      index j in levels(group)
      eta ~ Gamma(shape: 4, rate: 2)
      alpha ~ Gamma(shape: 4, rate: 2)
      g ~ Stick(eta) over k
      w[j] ~ DP(alpha * g)
      z[t] ~ Categorical(w[group[t]])`,
    data: { y, group: ["a", "b", "a", "a", "b"] },
    over: { eta: positive(0.03, 15, 14), alpha: positive(0.03, 15, 14), z: partitions(5) },
    weight: ({ eta, alpha, z }) =>
      gamma(eta, 4, 2) *
      gamma(alpha, 4, 2) *
      franchise(z, [1, 2, 1, 1, 2], { eta, alpha }) *
      means(z),
    report: ({ eta, alpha, z }) => [eta, alpha, ...together(z)],
  },
  "clusters of subjects, not of rows": {
    model: `
      index k in 1..
      data y[t]
      data subject[t]: category
      index i in levels(subject)
      g ~ Stick(1) over k
      z[i] ~ Categorical(g)
      mu[k] ~ Normal(0, var: 2)
      y[t] ~ Normal(mu[z[subject[t]]], var: 0.5)`,
    data: { y, subject: ["a", "a", "b", "b", "c"] },
    over: { z: partitions(3) },
    weight: ({ z }) => restaurant(z, 1) * means([z[0], z[0], z[1], z[1], z[2]]),
    report: ({ z }) => together(z).slice(1),
  },
});
