import { describe, expect, it } from "vitest";
import { datasetFor } from "../../../../workflow/data/dataset.js";
import { checkSuitability } from "../../../../workflow/data/suitability/check.js";
import { stepOf } from "../../../../workflow/data/suitability/ties.js";
import { loadTable } from "../../../../workflow/inputs/load.js";
import { compile } from "../../../support/sampler.js";
import { BUNDLED, twoLevels, warningsOf } from "./suit.js";

const Y = twoLevels();
const toStep = (step, y = Y) => y.map((value) => Math.round(value / step) * step);
const only = (pattern) => [expect.stringMatching(pattern)];
const normal = (mean, spread) =>
  `data y[t]; m ~ Normal(${mean}); v ~ ${spread}; y[t] ~ Normal(m, var: v)`;

it.each([...BUNDLED])("is quiet on the example of %s", async (_, source) => {
  const words = /Try: stickle fit \S+ (.*)/.exec(source)![1].match(/'[^']*'|\S+/g)!;
  const after = (option) =>
    words
      .filter((_, at) => words[at - 1] === option)
      .map((word) => word.replaceAll("'", "").split("="));
  const set = Object.fromEntries(after("--set").map(([name, value]) => [name, Number(value)]));
  const options = { bind: Object.fromEntries(after("--bind")), from: after("--from")[0]?.[0] };
  const module = compile(source, { set });
  const dataset = datasetFor(
    module.description,
    await loadTable(`models/data/${words[0]}.csv`),
    options,
  );
  expect(checkSuitability(module, dataset)).toEqual([]);
});

describe("ties", () => {
  const sticky = toStep(0.01).map((_, row, y) => y[row - Number(row % 8 === 7)]);

  it("suggests the data's step for tied values", () => {
    expect(warningsOf("gaussian-hmm", { y: toStep(1) })).toEqual(only(/is exactly .* `rounded 1`/));
  });

  it("counts tied changes only in a model with lags", () => {
    expect(warningsOf("switching-regression", { y: sticky })).toEqual(
      only(/does not change on 11 of its 80 rows.* `rounded 0\.01`/),
    );
    expect(warningsOf("gaussian-hmm", { y: sticky })).toEqual([]);
  });

  it("is quiet with a known variance, or with rounded", () => {
    const model = "data y[t]; m ~ Normal(7, sd: 3); y[t] ~ Normal(m, sd: 2)";
    expect(warningsOf(model, { y: toStep(1) })).toEqual([]);
    expect(warningsOf("short-rate-one-regime", { y: sticky })).toEqual([]);
  });

  it("says so when tied values lie on no grid", () => {
    const y = Y.map((value, row) => (row % 5 === 0 ? 0 : value - 7));
    expect(warningsOf("stochastic-volatility", { y })).toEqual(only(/exactly 0 on 16 .* no grid/));
  });

  it.each([0.01, 0.125, 5, 2e-9, 1e6])("finds a step of %d", (step) => {
    expect(stepOf(Float64Array.of(7, 3, 10, 1203).map((n) => n * step))! / step).toBeCloseTo(1, 9);
  });

  it("finds data off their declared grid, or tied on a coarser one", () => {
    const y = toStep(0.01).with(3, 5.125);
    expect(warningsOf("short-rate-one-regime", { y })).toEqual(
      only(/off that grid on 1 row, first at year 2004, where it is 5\.125.*`rounded 0\.005`/),
    );
    expect(warningsOf("short-rate-one-regime", { y: toStep(0.25, sticky) })).toEqual(
      only(/coarser grid.*`rounded 0\.25`/),
    );
  });
});

describe("the prior's scale", () => {
  const times = (factor) => ({ y: Y.map((value) => value * factor) });

  it.each([
    [
      "misplaced",
      normal("0, sd: 1", "Exponential(rate: 1)"),
      { y: Y.map((y) => y + 100) },
      /far from the data: it expects y between -\d/,
    ],
    [
      "misplaced for counts",
      "poisson-breaks",
      { n: toStep(1, times(100).y) },
      /far from the data.*mean\(n\)/,
    ],
    ["too narrow", "arma", times(1e9), /far smaller scale/],
    ["too large", "switching-regression", times(1e-8), /far larger scale/],
    [
      "too wide for regimes",
      "data y[t]; index k in 1..3; g ~ Dirichlet(1) over k; m[k] ~ Normal(0, sd: 1e4); z[t] ~ Categorical(g); v ~ Exponential(rate: 1); y[t] ~ Normal(m[z[t]], var: v)",
      times(1),
      /far wider.*empty regime/,
    ],
  ])("warns of one that is %s", (_, model, columns, pattern) => {
    expect(warningsOf(model, columns)).toEqual(only(pattern));
  });

  it.each([
    ["is scaled by the data", "infinite-hmm", times(1e-8)],
    [
      "is vague in a model with one regime",
      normal("0, sd: 1e4", "InverseGamma(shape: 0.001, scale: 0.001)"),
      times(1),
    ],
    ["is flat", "data y[t]; m ~ Flat(); y[t] ~ Normal(m, sd: 1)", times(100)],
    [
      "reaches late rows by a trend",
      "data y[t]; b ~ Normal(10, sd: 1); y[t] ~ Normal(b * t, sd: 2)",
      { y: Y.map((y, row) => y + 3 + 10 * row) },
    ],
    [
      "can hardly be drawn from",
      `${normal("0, sd: 1", "Exponential(rate: 1)")}; require m > 6`,
      times(1),
    ],
  ])("is quiet about one that %s", (_, model, columns) => {
    expect(warningsOf(model, columns)).toEqual([]);
  });
});

it("warns of a constant series that the priors allow", () => {
  expect(warningsOf("arma", { y: Y.map(() => 2) })).toEqual(
    only(/^y is constant: it is 2 .* improper/),
  );
});

it("warns of too few rows", () => {
  expect(warningsOf("arma", { y: [1, 2, 0] })).toEqual(only(/2 modelled values for 4 parameters/));
  const flat = "data y[t]; a ~ Flat(); b ~ Flat(); y[t] ~ Normal(a + b * t, sd: 1)";
  expect(warningsOf(flat, { y: [1] })).toEqual(only(/give a and b proper priors/));
});

it("warns of a regressor whose level swamps its digits", () => {
  expect(warningsOf("autoregression", { y: Y.map((y) => y + 1e9) })).toEqual(
    only(/Subtract its level/),
  );
});
