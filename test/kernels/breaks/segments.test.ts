import { describe, expect, test } from "vitest";
import { checkModel, planModel } from "../../../compiler/index.js";
import * as runtime from "../../../runtime/index.js";
import { Rows } from "../../../runtime/rows.js";
import { breaksOf, poisson, sharedRate, sum } from "../../exact/formulas.js";
import { compile, dataOf } from "../../support/sampler.js";
import { overBoundaries } from "./marginals.js";

const { discreteHazard, Binomial, DiscreteUniform, Poisson, Random } = runtime;

describe("a hazard", () => {
  test("is never mistaken for another that was asked for before", () => {
    const ask = (n: number, low: number, high: number) =>
      1 / discreteHazard(DiscreteUniform, n, low, high);
    const left = [ask(3, 0, 2000), ask(1027, 0, 2000), ask(1027, 0, 1030), ask(1027, 1028, 1030)];
    expect(left.map(Math.round)).toEqual([1998, 974, 4, Infinity]);
    expect(discreteHazard(Binomial, 1, 1, 0.5)).toBe(1);
    expect(discreteHazard(runtime.NegativeBinomial, 1, 1, 0.5)).toBeLessThan(1);
  });

  test("is a probability over the tail from there on", () => {
    const below = sum([0, 1, 2].map((n) => poisson(n, 2.5)));
    expect(discreteHazard(Poisson, 3, 2.5)).toBeCloseTo(poisson(3, 2.5) / (1 - below), 9);
    expect(discreteHazard(DiscreteUniform, 3, 2, 5)).toBeCloseTo(1 / 3, 12);
  });

  test("keeps its digits where both underflow", () => {
    const odds = 2 / 5001 + 4 / 5001 / 5002 + 8 / 5001 / 5002 / 5003;
    expect(discreteHazard(Poisson, 5000, 2)).toBeCloseTo(1 / (1 + odds), 11);
  });

  test("is 0 before the support, 1 from its end on, and NaN if invalid", () => {
    expect([-1, 4, 9].map((n) => discreteHazard(Binomial, n, 4, 0.5))).toEqual([0, 1, 1]);
    expect(discreteHazard(Poisson, 1, -1)).toBeNaN();
  });

  test.each([
    ["hazard(Poisson(2))", "function-arguments"],
    ["hazard(Poisson(2), 0.5)", "outside-support"],
    ["hazard(Poisson(2, 3), 1)", "surplus-argument"],
    ["hazard(Poisson(lambda), 1)", "unknown-name"],
    ["hazard(2, 1)", "hazard-of-non-integer"],
  ])("%s is refused", (call, code) => {
    const found = checkModel(`a ~ Bernoulli(${call})`, { name: "model" });
    expect(found.map((one) => one.code)).toEqual([code]);
  });
});

test("an age starts again with each state, sequence and column", () => {
  const module = compile(`index t in rows by id\n index j in 1..2\n data y[t]
    s[t, j] ~ Bernoulli(0.5)\n y[t] ~ Normal(s[t, 1], sd: 1)\n d[t, j] = age(s)[t, j]`);
  const data = dataOf({ y: [0, 0, 0, 0, 0] }, { sequenceStarts: [0, 3] });
  const sampler = module.createSampler(data, new Random(1, 0));
  sampler.initialise(0);
  sampler.write("s", Float64Array.of(0, 1, 0, 0, 0, 0, 0, 0, 1, 0));
  expect([...sampler.read("d")]).toEqual([1, 1, 2, 1, 3, 2, 1, 1, 1, 2]);
  expect(module.description.quantities.map(({ name }) => name)).not.toContain("age(s)");
});

test.each([
  ["a hazard that reads the label", "0.5 / r[t-1]", "mu[r[t]]"],
  ["a hazard that reads the regime's mean", "logistic(mu[r[t-1]])", "mu[r[t]]"],
  ["a hazard that reads an older age", "if t > 2 then 1 / (1 + age(r)[t-2]) else 0.1", "mu[r[t]]"],
  ["a mean that reads the age", "0.1", "mu[r[t]] * age(r)[t]"],
  ["a mean that reads the label", "0.1", "mu[r[t]] + r[t]"],
  ["a mean that reads the first regime", "0.1", "mu[r[t]] - mu[1]"],
  ["a mean that is not linear", "0.1", "exp(mu[r[t]])"],
])("segments are not integrated out under %s", (_, hazard, mean) => {
  const source = `index t in rows\n index k in 1..\n data y[t]\n mu[k] ~ Normal(0, sd: 1)
    r[t] ~ Breaks(${hazard})\n y[t] ~ Normal(${mean}, sd: 1)`;
  const kinds = planModel(source, { name: "model" }).plan.steps.map(({ kind }) => kind);
  expect(kinds).not.toContain("segments");
});

test("thinning to two or three starts, and jumping between hazards, leave the posterior as it is", () => {
  const n = [2, 3, 1, 5, 4, 9, 3, 2, 6, 7, 5, 1];
  const hazards = [(row, age) => 0.05 + 0.02 * age + 0.01 * row, (_, age) => 0.03 * age];
  const rates = new runtime.GammaClusters();
  rates.reset(n.length, 1, 1);
  n.forEach((count, row) => rates.tally(row, count, 1));
  rates.tally(n.length, 2, 0.5);
  let which = 0;
  const filter = new runtime.SegmentFilter(
    new runtime.Context(new Random(1, 0)),
    new Rows(n.length, [0], 0),
    "r",
    [rates],
    (row, age) => hazards[which](row, age),
    "row and age",
    { most: 4, young: 0, kept: 2 },
  );
  const set = { name: "k", count: n.length, capacity: n.length };
  const path = new Int32Array(n.length);
  const [batches, length] = [50, 3000];
  const means = Array.from({ length: batches }, () => {
    const shares = Array<number>(n.length).fill(0);
    for (let sweep = 0; sweep < length; sweep++) {
      filter.sample(path, set, () => {});
      which = 1 - which;
      if (!filter.jump(path, set, () => {})) which = 1 - which;
      [which, ...breaksOf([...path])].forEach((value, t) => (shares[t] += Number(value) / length));
    }
    return shares;
  });

  const marginal = (start: number, end: number) => sharedRate(n.slice(start, end), 2, 0.5);
  const [first, second] = hazards.map((hazard) => overBoundaries(n.length, marginal, hazard));
  const share = second.evidence / (first.evidence + second.evidence);
  const breaks = first.breaks.map((own, t) => (1 - share) * own + share * second.breaks[t]);
  [share, ...breaks].forEach((exact, t) => {
    const mean = sum(means.map((own) => own[t])) / batches;
    const scatter = sum(means.map((own) => (own[t] - mean) ** 2));
    const error = Math.sqrt(scatter / batches / (batches - 1));
    expect(error).toBeLessThan(0.005);
    expect(Math.abs(mean - exact)).toBeLessThan(4.5 * error);
  });
});
