import { normalCdf, normalLogCdf } from "../../../../runtime/math/normal.js";
import { between, evenly, paths } from "../../../exact/domains.js";
import { type Case, moments } from "../../../exact/harness.js";

const bell = (x: number): number => Math.exp(-0.5 * x * x);
const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** Labels count from 1. The label `last` takes the rest. */
function weightOf(label: number, fraction: (k: number) => number, last = Infinity): number {
  let weight = label === last ? 1 : fraction(label);
  for (let k = 1; k < label; k++) weight *= 1 - fraction(k);
  return weight;
}

/** `0 * x[t]` changes no weight, but has the compiler treat each row's as its own. */
function fixedFractions(drift: string): Case {
  return {
    model: `index k in 1..
      data x[t]
      s[first] ~ Categorical(sticks(0.5 for k))
      s[t] ~ Categorical(sticks((if s[t-1] == 1 then 0.9 else 0.2) ${drift} for k))`,
    data: { x: [0, 0] },
    report: ({ s }) => [s[1] === 1, s[1] === 2, s[0] === 1, s[0] === 3],
    exact: [0.55, 0.125, 0.5, 0.125],
    sweeps: 20_000,
  };
}

const STOP = normalCdf(Math.SQRT2);
const X = [0.8, -1, 0.3];
const Y = [1.2, 3.5, 2.4];

export const QUICK: Record<string, Case> = {
  "fixed fractions, found afresh at each row": fixedFractions("+ 0 * x[t]"),
  "fixed fractions, found once for all rows": fixedFractions(""),
  "the prior of probit sticks, under the whole sweep": {
    model: `index j, k in 1..
      data x[t]
      a0[k] ~ Normal(2, sd: 1)
      a[j, k] ~ Normal(2, sd: 1)
      s[first] ~ Categorical(sticks(Phi(a0[k]) for k))
      s[t] ~ Categorical(sticks(Phi(a[s[t-1], k] + 0 * x[t]) for k))`,
    data: { x: [0, 0] },
    report: ({ s }) => [s[0] === 1, s[0] === 2, s[0] === 3, s[1] === 1],
    exact: [STOP, STOP * (1 - STOP), STOP * (1 - STOP) ** 2, STOP],
    sweeps: 10_000,
  },
  "a finite chain of logistic sticks, with a gap and two sequences": {
    model: `index k in 1..3
      data x[t]
      data y[t]
      m ~ Normal(0, sd: 1)
      s[t] ~ Categorical(sticks(logistic(m * x[t] + (k == s[t-1])) for k))
      y[t] ~ Normal(s[t], sd: 1)`,
    data: { x: [...X, 1, 2], y: [1.2, NaN, 2.4, 3, 1] },
    starts: [0, 3],
    over: { m: evenly(-6, 6, 30), s: paths(3, 5) },
    weight: ({ m, s }) =>
      [1.2, NaN, 2.4, 3, 1].reduce((weight, y, t) => {
        const fraction = (k: number) => logistic(m * [...X, 1, 2][t] + Number(k === s[t - 1]));
        const move = t % 3 === 0 ? 1 : weightOf(s[t], fraction, 3);
        return weight * move * (Number.isNaN(y) ? 1 : bell(y - s[t]));
      }, bell(m)),
    sweeps: 5000,
  },
  "weights too small for a double": {
    model: `index k in 1..
      data x[t]
      data y[t]
      s[first] ~ Categorical(sticks(0.5 for k))
      s[t] ~ Categorical(sticks(Phi(if k < 3 then x[t] + 0.02 * s[t-1] else 0) for k))
      y[t] ~ Normal(min(s[t], 3), var: 0.5 / 805)`,
    data: { x: [0, -40], y: [1.5, 2] },
    over: { s: paths(24, 2) },
    weight({ s }) {
      const argument = (k: number) => (k < 3 ? -40 + 0.02 * s[0] : 0);
      let log = 1000 + s[0] * Math.log(0.5) + normalLogCdf(argument(s[1]));
      for (let k = 1; k < s[1]; k++) log += normalLogCdf(-argument(k));
      const squares = (1.5 - Math.min(s[0], 3)) ** 2 + (2 - Math.min(s[1], 3)) ** 2;
      return Math.exp(log - 805 * squares);
    },
    report: ({ s }) => [s[0] === 1, s[1] === 2, s[1] === 3],
    sweeps: 10_000,
    without: false,
  },
};

const STEERED: Case = {
  model: `index k in 1..
    data x[t]
    data y[t]
    m ~ Normal(0, sd: 1)
    b ~ Normal(0, sd: 1) in (0, inf)
    s[first] ~ Categorical(sticks(Phi(m) for k))
    s[t] ~ Categorical(sticks(Phi(m + b * x[t] + 0.7 * (k == s[t-1])) for k))
    y[t] ~ Normal(s[t], sd: 1)`,
  data: { x: X, y: Y },
  over: { m: evenly(-4, 4, 24), b: between(0, 5, 14), s: paths(9, 3) },
  weight: ({ m, b, s }) =>
    Y.reduce(
      (weight, y, t) => {
        const shift = (k: number) => (t === 0 ? 0 : b * X[t] + 0.7 * Number(k === s[t - 1]));
        return weight * weightOf(s[t], (k) => normalCdf(m + shift(k))) * bell(y - s[t]);
      },
      bell(m) * bell(b),
    ),
  rounding: 1e-4,
};

const DISCOUNT = 0.2;
const STRENGTH = 0.5;
/** Of two draws of a Pitman-Yor process: the prior chance of one cluster, and the data's density. */
const TOGETHER =
  (((1 - DISCOUNT) / (1 + STRENGTH)) * Math.exp(-0.5 * ((2 * 1 + 2 * 1 + 2 * 1) / 3))) /
  Math.sqrt(3);
const APART = (((STRENGTH + DISCOUNT) / (1 + STRENGTH)) * Math.exp(-0.5)) / 2;

export const LONGER: Record<string, Case> = {
  "a chain that a covariate steers": STEERED,
  "a mixture that a covariate steers, with a fraction for each element": {
    model: `index k in 1..
      data x[t]
      data y[t]
      a[k] ~ Normal(0, sd: 1)
      s[t] ~ Categorical(sticks(Phi(a[k] + x[t]) for k))
      y[t] ~ Normal(s[t], sd: 1)`,
    data: { x: X, y: Y },
    over: { s: paths(9, 3) },
    weight({ s }) {
      let weight = Y.reduce((product, y, t) => product * bell(y - s[t]), 1);
      for (let k = 1; k <= 9; k++) {
        const decisions = (a: number) =>
          X.reduce((p, x, t) => p * (s[t] < k ? 1 : normalCdf((s[t] > k ? -1 : 1) * (a + x))), 1);
        weight *= evenly(-6, 6, 24).reduce((sum, [a]) => sum + bell(a) * decisions(a), 0);
      }
      return weight;
    },
    report: ({ s }) => moments(s),
    rounding: 1e-4,
  },
  "staying put, or else drawing from sticks": {
    model: `index k in 1..
      data x[t]
      data y[t]
      s[first] ~ Categorical(sticks(0.4 for k))
      s[t] ~ Categorical(0.3 * onehot(s[t-1]) + 0.7 * sticks(logistic(x[t]) for k))
      y[t] ~ Normal(s[t], sd: 1)`,
    data: { x: X, y: Y },
    over: { s: paths(10, 3) },
    weight: ({ s }) =>
      Y.reduce((weight, y, t) => {
        const fresh = weightOf(s[t], () => (t === 0 ? 0.4 : logistic(X[t])));
        const move = t === 0 ? fresh : 0.3 * Number(s[t] === s[t - 1]) + 0.7 * fresh;
        return weight * move * bell(y - s[t]);
      }, 1),
  },
  "a Pitman-Yor mixture": {
    model: `index k in 1..
      data y[t]
      v[k] ~ Beta(${1 - DISCOUNT}, ${STRENGTH} + ${DISCOUNT} * k)
      mu[k] ~ Normal(0, sd: 1)
      s[t] ~ Categorical(sticks(v))
      y[t] ~ Normal(mu[s[t]], sd: 1)`,
    data: { y: [-1, 1] },
    report: ({ s }) => [s[0] === s[1]],
    exact: [TOGETHER / (TOGETHER + APART)],
  },
};
