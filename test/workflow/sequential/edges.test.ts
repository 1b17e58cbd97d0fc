import { describe, expect, test } from "vitest";
import * as f from "../../exact/formulas.js";
import { compile, dataOf } from "../../support/sampler.js";
import { backtestOf, evidenceOf, expectWithinError, rowsOf } from "./replicates.js";

const panelOf = (text: string) => `index t in rows by id\n${text}`;
const obstacleOf = (text: string, options = {}) =>
  compile(text, options).description.rowOrder.obstacle;

describe("in a panel whose sequences start at different dates", () => {
  const y = Array.from({ length: 14 }, (_, t) => 0.3 * t + Math.sin(t * t));
  const dates = Int32Array.of(0, 1, 2, 3, 4, 5, 6, 7, 5, 6, 7, 8, 9, 10);
  const panel = (values: number[]) => dataOf({ y: values }, { sequenceStarts: [0, 8] });

  test("a forecast from before a sequence's lag rows is refused", () => {
    const text = panelOf("data y[t]\ny[t] ~ Normal(0.9 * y[t-1], var: 1)");
    const run = (options) => backtestOf(text, panel(y), { dates, effort: 0.05, ...options }, [0]);
    expect(() => run({ firstScored: 6, horizon: 2 })).toThrow(/not yet known/);
    expect(run({ firstScored: 7, horizon: 2 }).rows).toHaveLength(5);
    expect(run({ firstScored: 6 }).rows).toHaveLength(7);
  });

  test("a sequence that has ended leaves a rolling window, even with a gap near its end", () => {
    const text = panelOf(`data y[t]
mu ~ Normal(0, var: 100)
y[t] ~ Normal(mu + 0.1 * y[t-2] + 0.1 * y[t-1], var: 1)`);
    const options = { dates, firstScored: 10, window: 2, effort: 0.05 };
    const [one, other] = [0, 50].map(
      (last) => backtestOf(text, panel(y.with(6, NaN).with(7, last)), options, [0]).rows,
    );
    expect(one).toEqual(other);
  });

  test("first may be read only from a row, which says whose it is", () => {
    const model = (lines: string) => `data x[t]\ndata y[t]\n${lines}`;
    const shared = model("mu ~ Normal(x[first], var: 1)\ny[t] ~ Normal(mu, var: 1)");
    expect(obstacleOf(panelOf(shared))).toMatch(/fixed row/);
    expect(obstacleOf(rowsOf(shared))).toBeUndefined();
    const own = model("y[first] ~ Normal(x[first], var: 1)\ny[t] ~ Normal(x[first], var: 2)");
    expect(obstacleOf(panelOf(own))).toBeUndefined();
  });
});

describe("the evidence", () => {
  test.each([
    "index k in 1..2\nz[t] ~ Categorical([x[t], x[t]]) over k\ny[t] ~ Poisson(z[t])",
    "index k in 1..\ng ~ Stick(1) over k\nz[t] ~ Categorical(x[t] * g)\ny[t] ~ Poisson(1)",
    "index k in 1..2\ny[t] ~ Categorical([x[t], x[t]]) over k",
  ])("refuses probabilities that do not sum to 1: %s", (lines) => {
    const module = compile(rowsOf(`data x[t]\ndata y[t]: int\n${lines}`));
    expect(() => evidenceOf(module, dataOf({ x: [2], y: [1] }))).toThrow(/not to 1/);
  });

  test("refuses a requirement on a path that follows the data", () => {
    const text = rowsOf(`data y[t]
z[first] ~ Bernoulli(0.5)
z[t] ~ Bernoulli(logistic(y[t-1]))
require z[last] == 1
y[t] ~ Normal(z[t], var: 1)`);
    expect(obstacleOf(text, { freePaths: true })).toMatch(/depends on the data y/);
    expect(obstacleOf(text)).toBeUndefined();
  });

  test("takes a requirement's prior chance among the valid draws", () => {
    const text = rowsOf(`data x[t]\ndata y[t]
a ~ Uniform(0, 1)
z[t] ~ Bernoulli(a * x[t])
require z[last] == 1
y[t] ~ Normal(z[t], var: 1)`);
    const estimate = evidenceOf(compile(text, { freePaths: true }), dataOf({ x: [2], y: [1] }));
    expectWithinError(estimate, Math.log(0.5 * f.normal(1, 1, 1)));
  });
});
