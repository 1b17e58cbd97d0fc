import { expect, test } from "vitest";
import { planModel } from "../../../../compiler/index.js";
import { HeldQuantiles } from "../../../../runtime/index.js";
import { product } from "../../../exact/formulas.js";
import { holdToExact, samplerOf } from "../../../exact/harness.js";
import { ORDERED_PROBIT, QUICK, THOROUGH, chanceOf, grades, x } from "./cases.js";

holdToExact(QUICK);

function planOf(model: string): string {
  const { description } = planModel(`index t in rows\n${model}`, { name: "model" });
  return description.steps.map(({ summary }) => summary).join("\n");
}

test("the plan names the truncated draw, and moves the cuts with the latent values integrated out", () => {
  const plan = planOf(ORDERED_PROBIT);
  expect(plan).toMatch(/^z: Gibbs draw from a normal within the interval/m);
  expect(plan).toMatch(/^lower, upper and b: slice sampling, with z integrated out/m);
});

test("leads jump with their weights' signs, but inclusion indicators do not", () => {
  const [leads] = Object.values(THOROUGH);
  expect(planOf(leads.model)).toMatch(/^lead and b: Metropolis jumps and changes of sign/m);
  const included = `${ORDERED_PROBIT.replace("b * x", "g * b * x")}\ng ~ Bernoulli(0.5)`;
  expect(planOf(included)).toMatch(/^g and b: Gibbs draw of g by enumeration/m);
  expect(planOf(included)).not.toMatch(/jumps/);
});

test("the likelihood is that of the categories, with the latent values integrated out", () => {
  const { sampler, point } = samplerOf({ model: ORDERED_PROBIT, data: { y: grades, x } });
  const { b, lower, upper } = point;
  const exact = product(grades, (one, t) => chanceOf(one, [lower, upper], b * x[t]));
  expect(sampler.logLikelihood()).toBeCloseTo(Math.log(exact), 7);
});

test("flat cuts need both outer categories, and categories count from 1", () => {
  const model = ORDERED_PROBIT.replace(/Normal\(-?0.5, var: 1\)/g, "Flat()");
  const start = (y: number[]) => () => samplerOf({ model, data: { y, x } });
  expect(start(grades.with(2, 2))).toThrow(/y is never 3, so under a flat prior/);
  expect(start(grades.with(1, 2))).toThrow(/y is never 1, so under a flat prior/);
  expect(start(grades.with(0, 0))).toThrow(/y is 0, which is not one of the labels 1 to 3/);
});

test.each([
  [0.3, -1, 2],
  [20.01, 20, Infinity],
  [-20.01, -21, -20],
  [9, 0, Infinity],
  [-3, -Infinity, Infinity],
])("%d is found again from its quantile between %d and %d", (value, low, high) => {
  const held = new HeldQuantiles(1);
  expect(held.hold(value, 0, low, high, 0, 1)).toBe(true);
  expect(held.place(0, low, high, 0, 1)).toBeCloseTo(value, 10);
});
