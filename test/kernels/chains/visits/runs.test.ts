import { expect, test } from "vitest";
import { planModel } from "../../../../compiler/index.js";
import { holdToExact } from "../../../exact/harness.js";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";
import {
  CHAIN,
  LONG,
  SIX,
  heavyTails,
  logVariances,
  noisyLevels,
  sandwiches,
  variances,
  weightedLevels,
} from "./cases.js";

const summaries = (model: string): string =>
  planModel(`index t in rows\n${model}`, { name: "model" })
    .description.steps.map(({ summary }) => summary)
    .join("\n");

test("the sum over runs gives the figures of an enumeration of all 729 paths", () => {
  const { evidence, means } = variances(SIX);
  expect(Math.log(evidence)).toBeCloseTo(-13.146726, 5);
  [0.25006, 0.44874, 0.30119].forEach((chance, k) => expect(means[6 + k]).toBeCloseTo(chance, 4));
});

holdToExact({
  "a variance for each run": variances(SIX),
  "a covariance for each run, between the factors of a recursion": sandwiches(),
  "a prior in no conjugate pair": logVariances(SIX),
  "a variance for each run, under Student t errors": heavyTails(),
  "a level for each run, under a variance that differs by state": noisyLevels(),
  "a mean and a precision for each run, which the state multiplies": weightedLevels(),
  "an unseen series beside Student t errors, whose precision keeps its prior": {
    model: `${heavyTails().model}
      data w[t]
      tau ~ Gamma(shape: 8, rate: 4)
      w[t] ~ Normal(s[t], precision: tau)`,
    data: { ...heavyTails().data, w: SIX.map(() => NaN) },
    report: ({ tau }) => [tau],
    exact: [2],
    sweeps: 4000,
  },
});

test("the steps' density through Cholesky factors differs from the plain one by nothing", () => {
  const { model, data } = sandwiches();
  const drawn = model.replace("0.7 * H[t-1]", "b * H[t-1]\n b ~ Uniform(0, 1)");
  const heavy = drawn.replace("Normal([0, 0], cov:", "StudentT([0, 0], df: 4, scale:");
  for (const source of [drawn, heavy, drawn.replace("cov:", "precision:")]) {
    const module = compile(`index t in rows\n${source}`);
    const sampler = warmedUp(module, dataOf(data), { warmup: 5 });
    const step = module.description.steps.findIndex(({ writes }) => writes.includes("b"));
    for (let move = 0; move < 10; move++) {
      sampler.sweep(false);
      const before = sampler.logDensity();
      expect(sampler.auditStep(step)).toBeCloseTo(sampler.logDensity() - before, 8);
    }
  }
});

test("the warm-up holds the first path while the other parameters settle", () => {
  const { model, data } = variances(LONG);
  const module = compile(`index t in rows\n${model}`);
  const [start, held, freed] = [0, 30, 35].map((warmup) => [
    ...warmedUp(module, dataOf(data), { warmup }).read("s"),
  ]);
  expect(held).toEqual(start);
  expect(freed).not.toEqual(start);
});

test("Table 1 of Jin and Maheu (2016)", () => {
  const module = compile(`H = [[2, 1.5], [1.5, 3]]
    V = chol(H) @ [[2.76, 3.73], [3.73, 7.82]] @ transpose(chol(H))
    x ~ Normal([0, 0], cov: V)`);
  const values = warmedUp(module, dataOf({}), { warmup: 0 }).read("V");
  // The table's inputs are rounded to two decimals.
  [5.52, 11.36, 11.36, 28.6].forEach((cell, at) =>
    expect(Math.abs(values[at] - cell)).toBeLessThan(0.03),
  );
});

test("each kernel takes the models that it can", () => {
  expect(summaries(sandwiches().model)).toMatch(/starts of runs, with Lam integrated out/);
  expect(summaries(logVariances(SIX).model)).toMatch(/new runs from the prior/);
  expect(summaries(heavyTails().model)).toMatch(
    /starts of runs, given the scales, with v integrated out/,
  );
  const learned = variances(SIX).model.replace("shape: 2.5, scale: 1.5", "shape: a, scale: b");
  expect(summaries(`${learned}\n a ~ Uniform(2, 4)\n b ~ Exponential(rate: 1)`)).toMatch(
    /more rounds/,
  );
  const prior = `${CHAIN}\n data y[t]\n m[r] ~ Normal(0, sd: 1)`;
  for (const lines of [
    "y[t] ~ Normal(m[run(s)[t]] + run(s)[t], sd: 1)",
    "y[t] ~ Normal(m[run(s)[t]] + m[1], sd: 1)",
    "y[first] ~ Normal(0, sd: 1)\n y[t] ~ Normal(m[run(s)[t-1]], sd: 1)",
    "y[t] ~ Normal(m[run(s)[t]] * age(s)[t], sd: 1)",
    "w[r] ~ Normal(r, sd: 1)\n y[t] ~ Normal(m[run(s)[t]] + w[run(s)[t]], sd: 1)",
  ])
    expect(summaries(`${prior}\n${lines}`), lines).toMatch(/exchange two states/);
});

test("a mean is not integrated out against a covariance that other matrices wrap", () => {
  const steps = summaries(`data y[t]: vector
    R = [[1, 0], [2, 3]]
    S ~ InverseWishart(df: 4, scale: identity(2))
    m ~ Normal([0, 0], cov: S)
    y[t] ~ Normal(m, cov: R @ S @ transpose(R))`);
  expect(steps).toMatch(/S: Gibbs draw from an inverse Wishart\./);
});
