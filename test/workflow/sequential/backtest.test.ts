import { describe, expect, test } from "vitest";
import { evenly, integral, paths } from "../../exact/domains.js";
import * as f from "../../exact/formulas.js";
import { compile, dataOf } from "../../support/sampler.js";
import { backtestOf, expectWithinError, rowsOf } from "./replicates.js";

const { log, sqrt } = Math;

const MEAN = rowsOf("data y[t]\nmu ~ Normal(0, var: 4)\ny[t] ~ Normal(mu, var: 0.5)");
const DRIFT = Array.from({ length: 24 }, (_, t) => 0.1 * t + Math.sin(t * t));
const LEVELS = [-1.2, -0.7, 1.9, 2.4, 2.0, 2.1, -0.9, -1.4, 2.2, 1.7];

const SWITCHING = rowsOf(`index k in 1..2
data y[t]
P[k] ~ Dirichlet(1) over k
mu[k] ~ Normal(0, var: 4)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]], var: 0.25)`);

const shared = (y: number[]) => f.sharedMean(y.filter(Number.isFinite), 0.5, 0, 4);
const switching = (y: number[]) =>
  integral(
    paths(2, y.length),
    (path) =>
      0.5 *
      f.product([1, 2], (label) => f.urn(f.after(label, path), [1, 1])) *
      f.product(f.groups(path, y), (group) => f.sharedMean(group, 0.25, 0, 4)),
  );

/** The exact score, from the marginal likelihood of any stretch of rows. */
function exactScore(marginal, y: number[], { firstScored, horizon = 1, window = Infinity }) {
  let score = 0;
  for (let row = firstScored; row < y.length; row++) {
    const known = y.slice(Math.max(0, row - horizon + 1 - window), row - horizon + 1);
    const between = new Array(horizon - 1).fill(NaN);
    score += log(marginal([...known, ...between, y[row]]) / marginal(known));
  }
  return score;
}

const SCHEMES = [
  {},
  { horizon: 3 },
  { refit: true },
  { window: 4 },
  { window: 4, horizon: 2 },
  { window: 4, refit: true },
];

describe("the score equals the exact one", () => {
  test.each(SCHEMES)("for a shared mean, with %j", (scheme) => {
    const options = { firstScored: 12, ...scheme };
    const { score } = backtestOf(MEAN, dataOf({ y: DRIFT }), options);
    expectWithinError(score, exactScore(shared, DRIFT, options), 0.25);
  });

  test.each(SCHEMES)("for a finite chain, with %j", (scheme) => {
    // A window that slides has an eighth of the parents, too few for four rows of two regimes.
    const effort = scheme.window && !scheme.refit ? 4 : 0.5;
    const options = { firstScored: 6, effort, ...scheme };
    const { score } = backtestOf(SWITCHING, dataOf({ y: LEVELS }), options);
    expectWithinError(score, exactScore(switching, LEVELS, options), 0.25);
  });

  test("for breaks that pass out of a rolling window", () => {
    const text = rowsOf(`index r in 1..
data y[t]
mu[r] ~ Normal(0, var: 4)
regime[t] ~ Breaks(0.3) over r
y[t] ~ Normal(mu[regime[t]], var: 0.5)`);
    const marginal = (y: number[]) =>
      f.sum(
        y.map((_, last) => {
          const rest = y.slice(last + 1);
          return (
            0.7 ** last * shared(y.slice(0, last + 1)) * (rest.length ? 0.3 * marginal(rest) : 1)
          );
        }),
      );
    const options = { firstScored: 4, window: 3 };
    const { score } = backtestOf(text, dataOf({ y: LEVELS }), options);
    expectWithinError(score, exactScore(marginal, LEVELS, options), 0.25);
  });

  test("two steps ahead of an autoregression, whose lag is not yet known", () => {
    const text = rowsOf("data y[t]\ny[t] ~ Normal(0.6 * y[t-1], var: 0.5)");
    const { score } = backtestOf(text, dataOf({ y: DRIFT }), { firstScored: 20, horizon: 2 });
    const terms = DRIFT.slice(20).map((y, at) => f.normal(y, 0.36 * DRIFT[18 + at], 0.5 * 1.36));
    expectWithinError(score, f.sum(terms.map(log)));
  });

  test("for one element of a vector, and one series of two", () => {
    const x = DRIFT.map((_, t) => Math.cos(t));
    const marginal = f.sum(DRIFT.slice(20).map((y) => log(f.normal(y, 1, 2))));
    const joint = rowsOf("data y[t]: vector\ny[t] ~ Normal([0, 1], cov: [[1, 1], [1, 2]])");
    const pairs = dataOf({ y: DRIFT.map((y, t) => [x[t], y]) });
    const cells = [{ series: "y", position: 1 }];
    expectWithinError(backtestOf(joint, pairs, { firstScored: 20, cells }).score, marginal);

    const chained = rowsOf(`data x[t]\ndata y[t]
x[t] ~ Normal(0, var: 1)\ny[t] ~ Normal(1 + x[t], var: 1)`);
    const { score } = backtestOf(chained, dataOf({ x, y: DRIFT }), { firstScored: 20 });
    expectWithinError(score, marginal);
  });

  test("for a panel, which is cut by date", () => {
    const data = dataOf({ y: DRIFT }, { sequenceStarts: [0, 12] });
    const dates = Int32Array.from(DRIFT, (_, row) => row % 12);
    const text = MEAN.replace("in rows", "in rows by id");
    const terms = DRIFT.map((y, row) => {
      const known = DRIFT.filter((_, other) => dates[other] < dates[row]);
      return dates[row] < 9 ? 0 : log(shared([...known, y]) / shared(known));
    });
    expectWithinError(backtestOf(text, data, { firstScored: 9, dates }).score, f.sum(terms));
  });

  test("with a missing row, which is not scored", () => {
    const y = DRIFT.with(21, NaN);
    const { score, rows } = backtestOf(MEAN, dataOf({ y }), { firstScored: 20 });
    expect(rows.map(({ row }) => row)).toEqual([20, 22, 23]);
    expectWithinError(score, exactScore(shared, y, { firstScored: 20 }));
  });
});

test("the mean, the CRPS and the PIT are those of the exact predictive", () => {
  const { passes } = backtestOf(MEAN, dataOf({ y: DRIFT }), { firstScored: 23 });
  const spread = 1 / (1 / 4 + 23 / 0.5);
  const [centre, variance] = [(spread * f.sum(DRIFT.slice(0, 23))) / 0.5, spread + 0.5];
  const cdf = (x: number) => f.normalMass(-Infinity, x, centre, variance);
  const y = DRIFT[23];
  const exact = {
    mean: centre,
    below: cdf(y),
    crps:
      integral(evenly(-5, y, 400), (x) => cdf(x) ** 2) +
      integral(evenly(y, 8, 400), (x) => (1 - cdf(x)) ** 2),
  };
  for (const [key, wanted] of Object.entries(exact)) {
    const values = passes.map(({ rows }) => rows[0].cells[0][key]);
    const value = f.sum(values) / 8;
    const mcse = sqrt(f.sum(values.map((one) => (one - value) ** 2)) / 7 / 8);
    expectWithinError({ value, mcse }, wanted, 0.05);
  }
});

test("paths that leave the support are counted", () => {
  const text = rowsOf("data y[t]\ny[t] ~ Normal(0.5, var: y[t-1])");
  const data = dataOf({ y: [1, 1, 1, 1, 1] });
  const { rows } = backtestOf(text, data, { firstScored: 4, horizon: 2 });
  const chance = f.normalMass(-Infinity, 0, 0.5, 1);
  expect(Math.abs(rows[0].lost - chance)).toBeLessThan(4 * sqrt((chance * (1 - chance)) / 2000));
});

describe("changing later rows changes no earlier forecast", () => {
  const SUMMARISED = rowsOf(`index k in 1..
data y[t]
g ~ Stick(2) over k
P[k] ~ DP(g + 5 * onehot(k))
mu[k] ~ Normal(mean(y), sd: 2 * sd(y))
v ~ InverseGamma(shape: 2, scale: var(y) / 2)
a ~ Uniform(-1, 1)
s[t] ~ Categorical(P[s[t-1]])
y[t] ~ Normal(mu[s[t]] + a * (y[t-1] - quantile(y, 0.9)), var: v)`);
  const y = DRIFT.with(17, NaN);
  const changed = y.map((value, row) => (row < 18 ? value : 40 - value));

  test.each(SCHEMES)("with %j", (scheme) => {
    const options = { firstScored: 12, effort: 0.05, horizon: 1, ...scheme };
    const [before, after] = [y, changed].map(
      (values) => backtestOf(SUMMARISED, dataOf({ y: values }), options, [0]).passes[0].rows,
    );
    const means = (rows) =>
      rows.filter(({ row }) => row - options.horizon < 18).map(({ cells }) => cells[0].mean);
    expect(means(after)).toEqual(means(before));
    expect(after.filter(({ row }) => row < 18)).toEqual(before.filter(({ row }) => row < 18));
    expect(after.at(-1)).not.toEqual(before.at(-1));
  });

  test("nor does leaving them out", () => {
    const options = { firstScored: 12, effort: 0.05 };
    const [whole, cut] = [y, y.slice(0, 17)].map(
      (values) => backtestOf(SUMMARISED, dataOf({ y: values }), options, [0]).passes[0].rows,
    );
    expect(cut).toEqual(whole.slice(0, 5));
  });
});

test.each([
  "y[t] ~ Normal(x[t] - sum(x[t] for t), sd: 1)",
  "y[t] ~ Normal(x[last], sd: 1)",
  "mu ~ Normal(x[5], sd: 1)\ny[t] ~ Normal(mu, sd: 1)",
])("a model that reads later rows has an obstacle: %s", (lines) => {
  const { description } = compile(rowsOf(`data x[t]\ndata y[t]\n${lines}`));
  expect(description.rowOrder.obstacle).toMatch(/later rows/);
});
