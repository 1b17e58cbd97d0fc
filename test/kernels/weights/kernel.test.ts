import { expect, test } from "vitest";
import { planModel } from "../../../compiler/index.js";
import { rowBinderOf } from "../../../compiler/graph/graph.js";
import { Random, addFailedJumps, logMarginalOfMass } from "../../../runtime/index.js";
import { logGamma } from "../../../runtime/math/index.js";
import { holdToExact } from "../../exact/harness.js";
import { compile, dataOf, warmedUp } from "../../support/sampler.js";
import { QUICK, THOROUGH } from "./cases.js";

holdToExact(QUICK);

const stepsOf = (model: string) =>
  planModel(`index t in rows\n${model}`, { name: "model" }).plan.steps;
const planOf = (model: string): string =>
  stepsOf(model)
    .map(({ kernel, reason }) => `${kernel}: ${reason}`)
    .join("\n");

test.each(Object.entries({ ...QUICK, ...THOROUGH }))("the rule takes %s", (_, { model }) =>
  expect(planOf(model)).toContain("failed jumps"),
);

const chain = (probabilities: string): string => `index j, k in 1..3
  data x[t]
  data y[t]
  mu[k] ~ Normal(0, sd: 1)
  q ~ Dirichlet(1) over k
  P[j] ~ Dirichlet(1) over k
  s[t] ~ Categorical(${probabilities})
  y[t] ~ Normal(x[t] * (s[t] == 1), sd: 1)`;

test.each([
  ["exp(mu * x[t])", "varies with more than the subscripts of P"],
  ["(2 + mu)", "cannot be shown to be at least 0"],
  ["q", "reads weights itself"],
])("the rule declines a tilt of %s", (tilt, reason) => {
  const plan = planOf(chain(`normalize(P[s[t-1]] * ${tilt})`));
  expect(plan).not.toMatch(/failed jumps|holding times/);
  expect(plan).toContain(reason);
});

test.each(["normalize(P[s[t-1]] + exp(mu))", "normalize(P[s[t-1]]^2 * exp(mu))"])(
  "%s is no tilt",
  (probabilities) => expect(planOf(chain(probabilities))).not.toMatch(/failed jumps|holding times/),
);

const NEAR_MEANS = chain("normalize(P[s[t-1]] / (1 + abs(mu - mu[s[t-1]])))");

test("what a tilt reads is drawn with no pass over the rows", () => {
  const [step, ...others] = stepsOf(NEAR_MEANS).filter(({ subjects }) => subjects[0] === "mu");
  expect(others).toEqual([]);
  expect(step.kind === "slice" && !step.density.some(rowBinderOf)).toBe(true);
});

test("the density with tabled normalisers is the plain one", () => {
  const data = dataOf({ x: [1, 2, 1, 3, 2], y: [0.9, 0.1, 1.2, 2.5, -0.3] });
  const sampler = warmedUp(compile(`index t in rows\n${NEAR_MEANS}`), data, { warmup: 5 });
  expect(sampler.logDensity("quick")).toBeCloseTo(sampler.logDensity(), 10);
});

function failedJumps(random: Random, weights: number[], tilts: number[], kept: number): number[] {
  const counts = new Float64Array(2);
  addFailedJumps(random, counts, Float64Array.from(weights), 0, Float64Array.from(tilts), 2, kept);
  return [...counts];
}

test("no jump fails under equal tilts", () =>
  expect(failedJumps(new Random(1), [0.3, 0.7], [4, 4], 1e6)).toEqual([0, 0]));

test.each([1e-1, 1e-6, 1e-40])(
  "jumps kept with chance %d fail a negative binomial number of times",
  (p) => {
    const [kept, draws] = [5, 4000];
    const random = new Random(1);
    let sum = 0;
    for (let draw = 0; draw < draws; draw++)
      sum += failedJumps(random, [p, 1 - p], [1, 0], kept)[1];
    const error = Math.sqrt((kept * (1 - p)) / draws) / p;
    expect(Math.abs(sum / draws - (kept * (1 - p)) / p)).toBeLessThan(4.5 * error);
  },
);

test("the marginal of a mass keeps its digits beside a count of 1e30", () => {
  const marginal = (a: number): number =>
    logMarginalOfMass(Float64Array.of(1e30, 1), Float64Array.of(a, a), 2);
  // Γ(a + n) / Γ(2a + n + 1) tends to n^-(a + 1).
  const limit = (a: number): number =>
    logGamma(2 * a) - logGamma(a) + Math.log(a) - a * Math.log(1e30);
  expect(marginal(0.7) - marginal(0.02)).toBeCloseTo(limit(0.7) - limit(0.02), 9);
});
