import { describe, expect, test } from "vitest";
import { planModel } from "../../../../compiler/index.js";
import { QuickMath } from "../../../../runtime/math/quick-math.js";
import { holdToExact } from "../../../exact/harness.js";
import { CASES, NORMAL_INVERSE_GAMMA, PROCESS } from "./collapsed-cases.js";

const SWEEPS = 6000;

function collapses(model: string, without: string[] = []): boolean {
  const { plan } = planModel(`index t in rows\n${model}\n`, { name: "model", without });
  return plan.steps.some(({ kind }) => kind === "collapsed allocation");
}

describe("collapsed allocation", () => {
  test.each(Object.keys(CASES))("is planned for %s", (name) => {
    expect(collapses(CASES[name].model)).toBe(true);
  });

  for (const [name, example] of Object.entries(CASES))
    holdToExact({ [name]: { ...example, sweeps: SWEEPS, without: false } });

  test.each(["collapsed", "allocation", "all"])("is off without %s", (rule) => {
    expect(collapses(`${PROCESS}\ndata y[t]\n${NORMAL_INVERSE_GAMMA}`, [rule])).toBe(false);
  });

  test("splits and merges in place of the general move, and not without that rule", () => {
    const model = `index t in rows\n${PROCESS}\ndata y[t]\n${NORMAL_INVERSE_GAMMA}\n`;
    const splitting = (without: string[]) =>
      planModel(model, { name: "model", without })
        .plan.steps.filter(({ kernel }) => kernel.includes("split-merge"))
        .map(({ kind }) => kind);
    expect(splitting([])).toEqual(["collapsed allocation"]);
    expect(splitting(["collapsed"])).toEqual(["split-merge"]);
    expect(splitting(["split-merge"])).toEqual([]);
  });

  const FINITE = `${PROCESS.replace("1..", "1..2")}\ndata y[t]`;
  const COUNTS = "data n[t]: int\nrate[k] ~ Exponential(rate: 1)\nn[t] ~ Poisson(rate[z[t]])";
  const MEAN = "mu[k] ~ Normal(0, var: 3)";
  const CHILD = "y[t] ~ Normal(mu[z[t]], var: 1)";
  test.each([
    ["a mean whose prior its variance does not scale", NORMAL_INVERSE_GAMMA.replace("3 * v[k]", "3")],
    ["a truncated prior", `${MEAN} in (0, inf)\n${CHILD}`],
    ["a truncated child", `${MEAN}\n${CHILD} in (0, inf)`],
    ["a requirement", `${MEAN}\n${CHILD}\nrequire mu[k] > 0`],
    ["an override", `${MEAN}\nmu[1] ~ Normal(5, var: 1)\n${CHILD}`],
    ["a prior that is not conjugate", `mu[k] ~ Cauchy(0, scale: 1)\n${CHILD}`],
    ["a level above the means", `m[k] ~ Cauchy(0, scale: 1)\nmu[k] ~ Normal(m[k], var: 1)\n${CHILD}`],
    ["a second set of labels", `${MEAN}\n${CHILD}\ns[t] ~ Categorical(g)`],
    ["two labels in one row", `${MEAN}\ny[first] ~ Normal(0, var: 1)\ny[t] ~ Normal(mu[z[t]] + mu[z[t-1]], var: 1)`],
    ["weights in the likelihood", `${MEAN}\ny[t] ~ Normal(mu[z[t]], var: g[z[t]])`],
    ["a recursion", `${MEAN}\ne[before] = 0\ne[t] = mu[z[t]] + e[t-1] / 2\ny[t] ~ Normal(e[t], var: 1)`],
    [
      "a mean that only some rows have",
      `data x[t]\n${NORMAL_INVERSE_GAMMA.replace("(mu[z[t]]", "(if x[t] > 0 then mu[z[t]] else 0")}`,
    ],
    [
      "a variance with a child that has no mean",
      `data x[t]\n${NORMAL_INVERSE_GAMMA}\nx[t] ~ Normal(0, var: v[z[t]])`,
    ],
  ])("declines %s", (_, lines) => {
    expect(collapses(`${PROCESS}\ndata y[t]\n${lines}`)).toBe(false);
  }); // prettier-ignore

  test.each([
    ["a label used as a number", `${MEAN}\ny[t] ~ Normal(mu[z[t]], var: z[t])`],
    ["a label that picks a constant", `${MEAN}\nc = [1, 2]\ny[t] ~ Normal(mu[z[t]], var: c[z[t]])`],
    ["a defined element", `${MEAN}\nmu[1] = 0\n${CHILD}`],
    ["an ordering", `${MEAN}\n${CHILD}\nrequire mu[1] < mu[2]`],
    ["means that depend on each other", `${MEAN}\nmu[2] ~ Normal(mu[1], var: 1)\n${CHILD}`],
  ])("declines a finite mixture with %s", (_, lines) => {
    expect(collapses(`${FINITE}\n${COUNTS}\n${lines}`)).toBe(false);
  });

  test("leaves a finite mixture of single numbers to the plain step", () => {
    expect(collapses(`${FINITE}\n${MEAN}\n${CHILD}`)).toBe(false);
    expect(collapses(`${FINITE}\n${COUNTS}\n${MEAN}\n${CHILD}`)).toBe(true);
  });
});

test("the quick log and exp agree with the engine's", () => {
  const math = new QuickMath();
  const points = Array.from({ length: 20_000 }, (_, i) => -700 * (i / 20_000) ** 3);
  const worst = (error: (x: number) => number) =>
    Math.max(...points.map((x) => Math.abs(error(x)) / (1 - x)));
  expect(worst((x) => math.exp(x) / Math.exp(x) - 1)).toBeLessThan(2e-15);
  expect(worst((x) => math.log(Math.exp(x)) - x)).toBeLessThan(2e-15);
  expect(worst((x) => math.log(Math.exp(-x)) + x)).toBeLessThan(2e-15);
  for (const x of [0, 5e-324, Number.MAX_VALUE, Infinity, -1, NaN])
    expect(math.log(x)).toBe(Math.log(x));
  expect([math.exp(-Infinity), math.exp(NaN)]).toEqual([0, NaN]);
});
