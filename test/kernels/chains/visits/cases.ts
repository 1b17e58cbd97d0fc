import { evenly, integral } from "../../../exact/domains.js";
import * as f from "../../../exact/formulas.js";
import type { Case } from "../../../exact/harness.js";
import { normalGamma, sharedPrecision } from "../../breaks/marginals.js";
import { type RunModel, occupancyOf, overRuns, sharedCovariance } from "./over-runs.js";

const { product } = f;

/** The chain of Jin and Maheu (2016), with p = (0.9, 0.8, 0.7, 0.6, 0.5). */
const P = [
  [0.9, 0.1, 0],
  [0.12, 0.8, 0.08],
  [0.15, 0.15, 0.7],
];
export const CHAIN = `index r in 1..
  P = ${JSON.stringify(P)}
  s[t] ~ Categorical(P[s[t-1]])`;
const THREE = { start: [1 / 3, 1 / 3, 1 / 3], move: (from: number, to: number) => P[from][to] };

const observed = (y: number[], first: number, end: number) =>
  y.slice(first, end).filter((value) => !Number.isNaN(value));
const calm = (y: number[]) => product(y, (value) => f.normal(value, 0, 1));

function caseOf(model: string, data: Case["data"], law: Omit<RunModel, "rows">, lowest = 1) {
  const rows = Object.values(data)[0].length;
  const { evidence, means } = overRuns({ ...law, rows });
  const states = law.start.map((_, state) => state + lowest);
  // Cells that are all but certain have no error to judge them by.
  const isOpen = means.map((mean) => mean > 0.01 && mean < 0.99);
  const report = ({ s }) => occupancyOf(s, states).filter((_, cell) => isOpen[cell]);
  const exact = means.filter((_, cell) => isOpen[cell]);
  return { model, data, exact, report, evidence, means, sweeps: 5000 };
}

export const SIX = [0.3, 2.5, -3, 0.2, 0.1, -1];
export const LONG = Array.from(
  { length: 48 },
  (_, t) => Math.sin(7 * t * t + 1) * (t > 8 && t < 40 ? 2.1 : 1.2),
);

export function variances(y: number[]) {
  const model = `${CHAIN}
    data y[t]
    v[r] ~ InverseGamma(shape: 2.5, scale: 1.5)
    y[t] ~ Normal(0, var: if s[t] == 1 then 1 else v[run(s)[t]])`;
  const marginal = (state: number, first: number, end: number) =>
    state ? sharedPrecision(observed(y, first, end), 2.5, 1.5) : calm(observed(y, first, end));
  return caseOf(model, { y }, { ...THREE, marginal });
}

/** A prior that is in no conjugate pair. */
export function logVariances(y: number[]) {
  const model = `${CHAIN}
    data y[t]
    h[r] ~ Normal(0.5, var: 0.6)
    y[t] ~ Normal(0, var: if s[t] == 1 then 1 else (s[t] - 1) * exp(h[run(s)[t]]))`;
  const nodes = evenly(-4, 5, 50);
  const marginal = (state: number, first: number, end: number) => {
    const own = observed(y, first, end);
    const given = (h: number) => product(own, (value) => f.normal(value, 0, state * Math.exp(h)));
    return state ? integral(nodes, (h) => f.normal(h, 0.5, 0.6) * given(h)) : calm(own);
  };
  return caseOf(model, { y }, { ...THREE, marginal });
}

/** A level for each run, seen through a known variance that differs from state to state. */
export function noisyLevels() {
  const model = `${CHAIN}
    data y[t]
    m[r] ~ Normal(0, var: 2)
    y[t] ~ Normal(if s[t] == 1 then 0 else m[run(s)[t]], var: s[t])`;
  const nodes = evenly(-8, 8, 60);
  const marginal = (state: number, first: number, end: number) => {
    const own = SIX.slice(first, end);
    const given = (m: number) => product(own, (value) => f.normal(value, m, state + 1));
    return state ? integral(nodes, (m) => f.normal(m, 0, 2) * given(m)) : calm(own);
  };
  return caseOf(model, { y: SIX }, { ...THREE, marginal });
}

/** A mean and a precision for each run, which its state multiplies. */
export function weightedLevels() {
  const model = `${CHAIN}
    data y[t]
    tau[r] ~ Gamma(shape: 1, rate: 0.5)
    mu[r] ~ Normal(0, precision: tau[r])
    y[t] ~ Normal(mu[run(s)[t]], precision: s[t] * tau[run(s)[t]])`;
  const marginal = (state: number, first: number, end: number) => {
    const root = Math.sqrt(state + 1);
    const own = SIX.slice(first, end).map((value) => root * value);
    const regressors = own.map(() => [root]);
    return root ** own.length * normalGamma(own, regressors, 1, 0.5);
  };
  return caseOf(model, { y: SIX }, { ...THREE, marginal });
}

const PAIRS = [
  [0.3, -0.5],
  [2.5, 1],
  [-3, 0.4],
  [0.2, 2.2],
  [0.1, 0.3],
  [-1, -0.6],
];

/** A matrix recursion, whose factor wraps each run's matrix, over a weight that is known. */
export function sandwiches() {
  const u = [1, 0.5, 2, 1.5, 0.7, 1];
  const model = `${CHAIN}
    data y[t]: vector
    data u[t]
    H[first] = [[2, 0.6], [0.6, 1]]
    H[t] = [[0.3, 0.1], [0.1, 0.2]] + 0.1 * outer(y[t-1], y[t-1]) + 0.7 * H[t-1]
    Lam[r] ~ InverseWishart(df: 5, scale: 3 * identity(2))
    V[t] = if s[t] == 1 then H[t] else chol(H[t]) @ Lam[run(s)[t]] @ transpose(chol(H[t]))
    y[t] ~ Normal([0, 0], cov: V[t] / u[t])`;
  let [first, cross, second] = [2, 0.6, 1];
  const rows = PAIRS.map(([a, b], t) => {
    const rest = second - cross ** 2 / first;
    const x = [a / Math.sqrt(first), (b - (cross / first) * a) / Math.sqrt(rest)];
    const row = { x: x.map((own) => own * Math.sqrt(u[t])), scale: u[t] / Math.sqrt(first * rest) };
    first = 0.3 + 0.1 * a * a + 0.7 * first;
    cross = 0.1 + 0.1 * a * b + 0.7 * cross;
    second = 0.2 + 0.1 * b * b + 0.7 * second;
    return row;
  });
  const marginal = (state: number, from: number, end: number) => {
    const own = rows.slice(from, end);
    const x = own.map((row) => row.x);
    return (
      product(own, ({ scale }) => scale) * (state ? sharedCovariance(x, 5, 3) : calm(x.flat()))
    );
  };
  return caseOf(model, { y: PAIRS, u }, { ...THREE, marginal });
}

/** A chain of zeros and ones whose moves follow a covariate, with a mean and a variance for each run. */
export function levels() {
  const x = [0, 1, -1, 2, 0.5, -0.4];
  const model = `index r in 1..
    data y[t]
    data x[t]
    s[t] ~ Bernoulli(logistic(x[t] + 2 * s[t-1] - 1))
    tau[r] ~ Gamma(shape: 1, rate: 0.5)
    mu[r] ~ Normal(0, precision: tau[r])
    y[t] ~ Normal(s[t] + mu[run(s)[t]], precision: tau[run(s)[t]])`;
  const move = (from: number, to: number, t: number) =>
    f.bernoulli(to, f.logistic(x[t] + 2 * from - 1));
  const marginal = (state: number, first: number, end: number) => {
    const own = SIX.slice(first, end).map((value) => value - state);
    return normalGamma(
      own,
      own.map(() => [1]),
      1,
      0.5,
    );
  };
  return caseOf(model, { y: SIX, x }, { start: [0.5, 0.5], move, marginal }, 0);
}

/** Each state multiplies the rate of its runs, and can only be left for the next. */
export function cycle(n = [2, 3, 1, 9, 12, 4]) {
  const moves = [
    [0.6, 0.4, 0],
    [0, 0.5, 0.5],
    [0.3, 0, 0.7],
  ];
  const model = `index r in 1..
    data n[t]: int
    s[t] ~ Categorical(${JSON.stringify(moves)}[s[t-1]])
    rate[r] ~ Gamma(shape: 2, rate: 1)
    n[t] ~ Poisson(s[t] * rate[run(s)[t]])`;
  const marginal = (state: number, first: number, end: number) =>
    f.sharedRate(n.slice(first, end), 2, 1 / (state + 1));
  return caseOf(model, { n }, { ...THREE, move: (from, to) => moves[from][to], marginal });
}

/** Student t errors around each run's variance, with one gap. */
export function heavyTails() {
  const y = SIX.with(4, NaN);
  const model = `${CHAIN}
    data y[t]
    v[r] ~ InverseGamma(shape: 2.5, scale: 1.5)
    y[t] ~ StudentT(0, df: 3, scale: sqrt(if s[t] == 1 then 1 else v[run(s)[t]]))`;
  const student = (value: number, v: number) =>
    (2 / (Math.PI * Math.sqrt(3 * v))) * (1 + value ** 2 / (3 * v)) ** -2;
  const logPrior = (h: number) => 2.5 * (Math.log(1.5) - h) - 1.5 * Math.exp(-h);
  const marginal = (state: number, first: number, end: number) => {
    const given = (h: number) =>
      product(observed(y, first, end), (value) => student(value, Math.exp(h)));
    if (!state) return given(0);
    return (
      integral(evenly(-4, 10, 80), (h) => Math.exp(logPrior(h)) * given(h)) / f.gammaFunction(2.5)
    );
  };
  return caseOf(model, { y }, { ...THREE, marginal });
}
