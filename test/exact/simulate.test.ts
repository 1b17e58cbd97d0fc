import { patterns } from "./formulas.js";
import { type Case, holdToExact, moments } from "./harness.js";

const data = { y: [1, 1, 1] };

function law(draw: string, mean: number, variance: number): [string, Case] {
  const type = /Binomial|Poisson|Discrete/.test(draw) ? ": int" : "";
  const model = `data y[t]${type}\n y[t] ~ ${draw}`;
  const exact = [mean, variance + mean ** 2];
  return [draw, { model, data, simulated: true, report: ({ y }) => moments(y[1]), exact }];
}

holdToExact({
  ...Object.fromEntries([
    law("Normal(1, precision: 4)", 1, 0.25),
    law("Normal(0, sd: 1) in (0, inf)", Math.sqrt(2 / Math.PI), 1 - 2 / Math.PI),
    law("Normal(0.3, sd: 2) rounded 2", 0.3, 4 + 4 / 12),
    law("StudentT(1, df: 10, scale: 2)", 1, 5),
    law("Laplace(1, scale: 2)", 1, 8),
    law("LogNormal(0, var: 0.2)", Math.exp(0.1), Math.exp(0.4) - Math.exp(0.2)),
    law("Gamma(shape: 3, scale: 2)", 6, 12),
    law("InverseGamma(shape: 10, scale: 9)", 1, 1 / 8),
    law("Exponential(mean: 2)", 2, 4),
    law("Uniform(0, 3)", 1.5, 0.75),
    law("Binomial(5, 0.2)", 1, 0.8),
    law("NegativeBinomial(2, size: 4)", 2, 3),
    law("DiscreteUniform(1, 4)", 2.5, 1.25),
  ]),
  "a sticky infinite chain and its data": {
    model: `
      index k in 1..
      data y[t]
      g ~ Stick(1) over k
      P[k] ~ DP(g + onehot(k))
      mu[k] ~ Normal(0, var: 1)
      s[t] ~ Categorical(P[s[t-1]])
      y[t] ~ Normal(mu[s[t]], var: 1)`,
    data,
    simulated: true,
    report: ({ s, y }) => [...patterns(s), y[0] ** 2, y[0] * y[1]],
    exact: [23 / 36, 1 / 9, 1 / 24, 1 / 6, 1 / 24, 2, 0.75],
  },
  "breaks with a random hazard": {
    model: `
      index k in 1..
      data y[t]
      p ~ Beta(1, 1)
      mu[k] ~ Normal(0, var: 1)
      r[t] ~ Breaks(p) over k
      y[t] ~ Normal(mu[r[t]], var: 1)`,
    data,
    simulated: true,
    report: ({ r, y }) => [r[2] === 1, r[2] === 3, y[0] * y[2]],
    exact: [1 / 3, 1 / 3, 1 / 3],
  },
  "a moving average, through its residual": {
    model: `
      data y[t]
      e[before] = 0
      e[t] = y[t] - 0.5 * e[t-1]
      y[t] ~ Normal(0.5 * e[t-1], var: 1)`,
    data,
    simulated: true,
    report: ({ y }) => [y[0] ** 2, y[2] ** 2, y[1] * y[2], y[0] * y[2]],
    exact: [1, 1.25, 0.5, 0],
  },
  "a requirement restricts the joint prior": {
    model: `
      data y[t]
      m ~ Normal(0, var: 1)
      a ~ Normal(m, var: 1)
      require a > 0
      y[t] ~ Normal(a, var: 1)`,
    data,
    simulated: true,
    report: ({ m, a }) => [m, a],
    exact: [1 / Math.sqrt(Math.PI), 2 / Math.sqrt(Math.PI)],
  },
  "a requirement on each element leaves the hyperprior alone": {
    model: `
      index k in 1..
      data y[t]
      m ~ Normal(0, var: 0.25)
      mu[k] ~ Normal(m, var: 1)
      require mu[k] > 0
      g ~ Stick(1) over k
      z[t] ~ Categorical(g)
      y[t] ~ Normal(mu[z[t]], var: 1)`,
    data,
    simulated: true,
    report: ({ m, mu }) => [m, m * m, mu[0] > 0],
    exact: [0, 0.25, 1],
  },
});
