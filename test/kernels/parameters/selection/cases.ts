import { integers, paths, positive, vector } from "../../../exact/domains.js";
import { bernoulli, betaFunction, inverseGamma, product, sum } from "../../../exact/formulas.js";
import { type Case, moments } from "../../../exact/harness.js";

const wave = (rows: number, step: number): number[] =>
  Array.from({ length: rows }, (_, t) => Math.round(150 * Math.sin(step * (t + 1) ** 2)) / 100);
const dot = (a: number[], b: number[]): number => sum(a.map((one, i) => one * b[i]));

/** A dense normal with mean zero: its density at y, and its inverse covariance times y. */
export function dense(y: number[], covariance: (t: number, u: number) => number) {
  const rows = y.map((value, t) => [...y.map((_, u) => covariance(t, u)), value]);
  let determinant = 1;
  rows.forEach((pivot, t) => {
    determinant *= 2 * Math.PI * pivot[t];
    for (const row of rows) {
      const share = row === pivot ? 0 : row[t] / pivot[t];
      pivot.forEach((value, u) => (row[u] -= share * value));
    }
  });
  const solved = rows.map((row, t) => row[y.length] / row[t]);
  return { density: Math.exp(-0.5 * dot(y, solved)) / Math.sqrt(determinant), solved };
}

/** The marginal likelihood and posterior means of a regression with independent normal priors. */
function regression(
  y: number[],
  columns: number[][],
  variances: number[],
  noise: (t: number, u: number) => number = (t, u) => Number(t === u),
) {
  const { density, solved } = dense(
    y,
    (t, u) => noise(t, u) + sum(columns.map((column, k) => variances[k] * column[t] * column[u])),
  );
  return { density, means: columns.map((column, k) => variances[k] * dot(column, solved)) };
}

const columns = [0.7, 1.9, 2.3].map((step) => wave(8, step));
const y = wave(8, 0.4).map((noise, t) => 0.6 * noise + 0.9 * columns[0][t] + 0.4 * columns[1][t]);
const x = y.map((_, t) => columns.map((column) => column[t]));
const ones = y.map(() => 1);
const subsets = vector(...columns.map(() => integers(0, 1)));
const eachSubset = (g: number[]) => subsets.map(([one]) => String(one) === String(g));
const PREDICTORS = "data y[t]; data x[t]: vector; index k in 1..size(x)".replaceAll("; ", "\n");

const withPersistentErrors = (g: number[]) =>
  regression(
    y,
    [...columns, ones],
    [...g.map((one) => 16 * one), 4],
    (t, u) => 0.6 ** Math.abs(t - u) / 0.64,
  );

export const indicators = [0.9, 2.1].map((step) => wave(15, step));
export const responses = [0.3, 1.3].map((step) =>
  wave(12, step).map((noise, t) => noise + 0.5 * indicators[0][t + 1] + 0.3 * indicators[1][t]),
);
export const V = [
  [2, 0.6],
  [0.6, 1],
];
/** Both equations stacked, with V kron I as the covariance of their noise. */
export const withLeads = (lead: number[]) =>
  regression(
    responses.flat(),
    indicators.map((one, j) => responses.flatMap(() => one.slice(3 - lead[j], 15 - lead[j]))),
    [10, 10],
    (t, u) => (t % 12 === u % 12 ? V[Math.floor(t / 12)][Math.floor(u / 12)] : 0),
  );
const leads = vector(integers(1, 3), integers(1, 3));
const eachLead = (lead: number[]) => leads.map(([one]) => String(one) === String(lead));

export const QUICK: Record<string, Case> = {
  "the eight subsets of three predictors, under autoregressive errors": {
    model: `${PREDICTORS}
      p ~ Beta(1, 1)
      g[k] ~ Bernoulli(p)
      psi[k] ~ Normal(0, var: 16)
      c ~ Normal(0, var: 4)
      beta[k] = g[k] * psi[k]
      m[t] = c + dot(beta, x[t])
      y[first] ~ Normal(m[first], var: 1 / (1 - 0.6^2))
      y[t] ~ Normal(m[t] + 0.6 * (y[t-1] - m[t-1]), var: 1)`,
    data: { y, x },
    over: { g: subsets },
    weight: ({ g }) => betaFunction(1 + sum(g), 4 - sum(g)) * withPersistentErrors(g).density,
    given: ({ g }) => [...eachSubset(g), ...withPersistentErrors(g).means],
    report: ({ g, beta, c }) => [...eachSubset(g), ...beta, c],
    slower: 20,
  },
  "the nine pairs of leads of two indicators, in two equations that share their weights": {
    model: `
      data y[t]: vector
      data x[t]: vector
      index j in 1..2
      lead[j] ~ DiscreteUniform(1, 3)
      beta[j] ~ Normal(0, var: 10)
      I[t] = sum(beta[j] * x[t - lead[j], j] for j)
      y[t] ~ Normal([I[t], I[t]], cov: ${JSON.stringify(V)})`,
    data: {
      y: indicators[0].map((_, t) => responses.map((one) => one[t - 3] ?? 0)),
      x: indicators[0].map((_, t) => indicators.map((one) => one[t])),
    },
    over: { lead: leads },
    weight: ({ lead }) => withLeads(lead).density,
    given: ({ lead }) => [...eachLead(lead), ...withLeads(lead).means],
    report: ({ lead, beta }) => [...eachLead(lead), ...beta],
    slower: 4,
  },
};

const isOdd = (t: number, u: number): number => (t === u ? 0.5 + (t % 2) : 0);
const withSpikes = (g: number[]) =>
  regression(
    y,
    columns,
    g.map((one) => (one ? 4 : 0.01)),
  );
const withScale = (g: number[], v: number) =>
  regression(
    y,
    columns,
    g.map((one) => 5 * v * one),
    (t, u) => v * Number(t === u),
  );
const fromRow = (start: number) =>
  regression(
    y,
    [columns[0], columns[1].map((one, t) => (t + 1 >= start ? one : 0))],
    [2, 2],
    isOdd,
  );

export const THOROUGH: Record<string, Case> = {
  "a narrow normal in place of the spike (George and McCulloch 1993)": {
    model: `${PREDICTORS}
      g[k] ~ Bernoulli(0.4)
      beta[k] ~ Normal(0, var: if g[k] == 1 then 4 else 0.01)
      y[t] ~ Normal(dot(beta, x[t]), var: 1)`,
    data: { y, x },
    over: { g: subsets },
    weight: ({ g }) => product(g, (one) => bernoulli(one, 0.4)) * withSpikes(g).density,
    given: ({ g }) => [...moments(g), ...withSpikes(g).means],
    report: ({ g, beta }) => [...moments(g), ...beta],
    slower: 10,
  },
  "slabs that scale with the noise, and a restriction on the subsets": {
    model: `${PREDICTORS}
      v ~ InverseGamma(shape: 4, scale: 2)
      g[k] ~ Bernoulli(0.5)
      require g[2] <= g[1]
      psi[k] ~ Normal(0, var: 5 * v)
      y[t] ~ Normal(sum(g[k] * psi[k] * x[t, k] for k), var: v)`,
    data: { y, x },
    over: { g: subsets, v: positive(0.03, 60, 40) },
    weight: ({ g, v }) => Number(g[1] <= g[0]) * inverseGamma(v, 4, 2) * withScale(g, v).density,
    given: ({ g, v }) => [...moments(g, v), withScale(g, v).means[0]],
    report: ({ g, v, psi }) => [...moments(g, v), g[0] * psi[0]],
    slower: 20,
  },
  "the row from which a predictor counts, under unequal variances and with an empty cell": {
    model: `${PREDICTORS}
      data w[t]
      start ~ DiscreteUniform(2, 7)
      a ~ Normal(0, var: 2)
      b ~ Normal(0, var: 2)
      y[t] ~ Normal(a * x[t, 1] + (if t >= start then b * x[t, 2] else 0), var: w[t])`,
    data: { y: [...y, NaN], x: [...x, x[0]], w: [...y, 0].map((_, t) => isOdd(t, t)) },
    over: { start: integers(2, 7) },
    weight: ({ start }) => fromRow(start).density,
    given: ({ start }) => [start, start ** 2, ...fromRow(start).means],
    report: ({ start, a, b }) => [start, start ** 2, a, b],
    slower: 4,
  },
  "one predictor out of three, by a label": {
    model: `${PREDICTORS}
      which ~ Categorical([0.05, 0.45, 0.5]) over k
      b ~ Normal(0, var: 2)
      y[t] ~ Normal(b * x[t, which], var: 1)`,
    data: { y, x },
    over: { which: integers(1, 3) },
    weight: ({ which }) =>
      [0.05, 0.45, 0.5][which - 1] * regression(y, [columns[which - 1]], [2]).density,
    given: ({ which }) => [which, which ** 2, ...regression(y, [columns[which - 1]], [2]).means],
    report: ({ which, b }) => [which, which ** 2, b],
    slower: 4,
  },
  "subsets beside a chain of variances": {
    model: `${PREDICTORS}
      index j in 1..2
      g[k] ~ Bernoulli(0.5)
      psi[k] ~ Normal(0, var: 4)
      s[t] ~ Categorical(0.6 * onehot(s[t-1]) + 0.2) over j
      y[t] ~ Normal(sum(g[k] * psi[k] * x[t, k] for k), var: if s[t] == 1 then 0.2 else 2)`,
    data: { y: y.slice(0, 5), x: x.slice(0, 5) },
    over: { g: subsets, s: paths(2, 5) },
    weight: ({ g, s }) =>
      product<number>(s.slice(1), (one, t) => (one === s[t] ? 0.8 : 0.2)) *
      regression(
        y.slice(0, 5),
        columns,
        g.map((one) => 4 * one),
        (t, u) => (t !== u ? 0 : s[t] === 1 ? 0.2 : 2),
      ).density,
    slower: 20,
  },
};
