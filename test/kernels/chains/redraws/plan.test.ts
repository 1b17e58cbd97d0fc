import { describe, expect, it } from "vitest";
import { checkModel, planModel } from "../../../../compiler/index.js";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";
import { ALLELES, MOSAIC } from "./cases.js";

const MODEL = `index t in rows\n${MOSAIC}`;

function stepForZ(text: string, options = {}) {
  const { steps } = planModel(text, { name: "model", ...options }).explanation;
  return steps.findLast(({ variables }) => variables.join() === "z");
}

describe("the plan of a panel", () => {
  it.each([Infinity, 3])("integrates out what each chain touches once, with K = %d", (K) => {
    expect(stepForZ(MODEL, { set: { K } }).integrated_out).toEqual([
      "w",
      "theta",
      "missing cells of x",
    ]);
  });

  it.each([
    ["theta[t, ", "theta[", /can read an element of theta more than once/],
    [
      "Beta(0.5, 0.5)",
      "Normal(0.5, sd: 1) in (0, 1)",
      /theta is not a parameter that only x reads/,
    ],
    [
      "Beta(0.5, 0.5)",
      "Beta(m[k], 1)\nm[k] ~ Exponential(rate: 1)",
      /prior of theta differs by label/,
    ],
    ["DP(omega)", "DP(omega + onehot(1))", /not drawn in proportion to one Stick/],
  ])("falls back on a beam with %s as %s", (from, to, reason) => {
    const step = stepForZ(MODEL.replaceAll(from, to));
    expect(step.kernel).toMatch(/^beam sampling of the redraws/);
    expect(step.integrated_out).toEqual(["missing cells of x"]);
    expect(step.reason).toMatch(reason);
  });

  it("keeps weights that a chain can draw from twice", () => {
    const shared = MODEL.replace("w[first]", "w").replaceAll("w[t]", "w");
    const lagged = MODEL.replace("0.25 * w[t]", "0.25 * w[t-1]");
    for (const text of [shared, lagged])
      expect(stepForZ(text, { set: { K: 3 } }).integrated_out).toEqual([
        "theta",
        "missing cells of x",
      ]);
  });

  it("moves a parameter that sets the jumps outside the steps that rest on them", () => {
    const text = `${MODEL}\nr ~ Beta(1, 1)`
      .replace("0.75 *", "(1 - r) *")
      .replace("0.25 *", "r *")
      .replace("Beta(0.5, 0.5)", "Beta(r, 1)");
    const order = planModel(text, { name: "model" }).explanation.steps.map(({ variables }) =>
      variables.join(),
    );
    expect(order).toContain("r");
    expect(order.lastIndexOf("r")).toBeLessThan(order.indexOf("z"));
  });

  it("declines a child that reads several chains", () => {
    const step = stepForZ(
      `${MODEL}\ndata y[t]\ny[t] ~ Normal(sum(theta[t, z[t, i]] for i), sd: 1)`,
    );
    expect(step.kernel).toMatch(/enumeration/);
    expect(step.reason).toMatch(/y reads more than one chain's current label/);
  });

  it("declines a redraw that depends on the label left", () => {
    const text = `index t in rows
      index k in 1..3
      P[k] ~ Dirichlet(1) over k
      z[t] ~ Categorical(0.5 * onehot(z[t-1]) + 0.5 * P[z[t-1]])`;
    expect(stepForZ(text).kernel).not.toMatch(/linear in the labels/);
  });
});

describe("vector data given cell by cell", () => {
  const codesOf = (line: string): string[] =>
    checkModel(
      `index t in rows\nindex i in 1..size(x)\nindex k in 1..\ndata x[t]: vector\n${line}`,
      { name: "model" },
    )
      .filter(({ severity }) => severity === "error")
      .map(({ code }) => code);

  it("has the density of the line for whole rows", () => {
    const whole = MODEL.replace(/^x\[t, i\].*/m, "x[t] ~ Bernoulli([theta[t, z[t, i]] for i])");
    const [byCell, byRow] = [MODEL, whole].map((text) =>
      warmedUp(compile(text), dataOf({ x: ALLELES }), { warmup: 5 }),
    );
    byRow.restore(byCell.save());
    expect(byRow.logDensity()).toBeCloseTo(byCell.logDensity(), 10);
  });

  it.each([
    ["x[t, i] ~ Normal([0, 0], cov: identity(2))", "wrong-shape"],
    ["x[t, i] ~ Categorical([0.2, 0.8])", "wrong-shape"],
    ["x[t, k] ~ Bernoulli(0.5)", "targets-disagree"],
    ["x[t, i] ~ Normal(0, sd: 1) rounded 1", "clause-not-allowed"],
  ])("refuses %s", (line, code) => expect(codesOf(line)).toEqual([code]));

  it("starts a gap between a zero and a one at a whole number", () => {
    const sampler = warmedUp(compile(MODEL), dataOf({ x: [[0], [NaN], [1]] }), { warmup: 0 });
    expect([0, 1]).toContain(sampler.read("x")[1]);
  });
});
