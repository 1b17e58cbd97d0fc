import { evenly, paths, vector } from "../../../exact/domains.js";
import { normal, product } from "../../../exact/formulas.js";
import { holdToExact, moments } from "../../../exact/harness.js";
import {
  SEVEN,
  SWITCHING_DYNAMICS,
  SWITCHING_LEVELS,
  TWO,
  chain,
  moves,
  residualDensity,
} from "./models.js";

const y = [-0.7, 0.2, 1.4, 0.9, -0.3];
const mu = [-0.5, 1];

holdToExact({
  "switching ARMA dynamics (Bauwens, Carpantier and Dufays 2015)": {
    model: SWITCHING_DYNAMICS,
    data: { y: SEVEN },
    report: ({ s }) => s.map((label) => label === 2),
    exact: [0.3103, 0.3435, 0.8173, 0.7811, 0.343, 0.0041],
    rounding: 5e-5,
    sweeps: 30_000,
  },
  "an ARMA around a switching level (Billio, Monfort and Robert 1999)": {
    model: SWITCHING_LEVELS,
    data: { y: SEVEN },
    report: ({ s_before, s }) => [...s_before, ...s].map((label) => label === 2),
    exact: [0.3336, 0.1692, 0.4389, 0.004, 0.0188, 0.1121, 0.4163],
    rounding: 5e-5,
    sweeps: 30_000,
  },
  "the concentration of a weak limit (Bauwens, Carpantier and Dufays 2015)": {
    model: `
      index k in 1..10
      data z[t]: int
      eta ~ Exponential(mean: 10)
      g ~ Stick(eta) over k
      z[t] ~ Categorical(g)`,
    data: { z: [1, 1, 1, 1, 1, 1, 2, 2, 2, 3] },
    report: ({ eta }) => [eta],
    exact: [3.684],
    rounding: 5e-4,
    without: false,
  },
  "three lags of the state, drawn with those before the first row": {
    model: `${chain(TWO)}
      index j in 1..3
      mu = ${JSON.stringify(mu)}
      phi = [0.6, -0.4, 0.5]
      s[before] ~ Categorical([0.3, 0.7]) over k
      y[t] ~ Normal(mu[s[t]] + sum(phi[j] * (y[t-j] - mu[s[t-j]]) for j), var: 0.6)`,
    data: { y: SEVEN },
    over: { s_before: paths(2, 3), s: paths(2, 4) },
    weight({ s_before, s }) {
      const all = [...s_before.toReversed(), ...s];
      const gap = (t) => SEVEN[t] - mu[all[t] - 1];
      return (
        product<number>(s_before, (label) => [0.3, 0.7][label - 1]) *
        moves(TWO, all.slice(2)) *
        product([3, 4, 5, 6], (t) =>
          normal(gap(t), 0.6 * gap(t - 1) - 0.4 * gap(t - 2) + 0.5 * gap(t - 3), 0.6),
        )
      );
    },
    alone: /4 rows at a time/,
  },
  "unknown means behind a switching moving average": {
    model: `${chain(TWO)}
      mu[k] ~ Normal(0.3, var: 1)
      theta = [0.8, -0.5]
      e[before] = 0.4
      m[t] = mu[s[t]] + theta[s[t]] * e[t-1]
      e[t] = y[t] - m[t]
      y[t] ~ Normal(m[t], var: 0.7)`,
    data: { y },
    over: { mu: vector(evenly(-5, 6, 44), evenly(-5, 6, 44)), s: paths(2, 5) },
    weight: ({ mu, s }) =>
      product<number>(mu, (mean) => normal(mean, 0.3, 1)) *
      moves(TWO, s) *
      residualDensity(y, 0.7, (t, e) => mu[s[t] - 1] + [0.8, -0.5][s[t] - 1] * (e[t - 1] ?? 0.4)),
    report: ({ mu, s }) => moments(mu, s),
  },
});
