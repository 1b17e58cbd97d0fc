import { describe, expect, test } from "vitest";
import { planModel } from "../../../../compiler/index.js";
import { paths } from "../../../exact/domains.js";
import { after, normal, product, sharedMean, stick, under } from "../../../exact/formulas.js";
import { type Case, holdToExact } from "../../../exact/harness.js";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";
import { jointNormal } from "./collapsed-marginals.js";

const MIXTURE = `index k in 1..\ndata y[t]
  g ~ Stick(0.7) over k
  z[t] ~ Categorical(g)
  mu[k] ~ Normal(0, var: 4)
  y[t] ~ Normal(mu[z[t]], var: 0.5)`;
const y = [-1.5, 2, 2.4];

function swaps(model: string, without: string[] = []): boolean {
  const { plan } = planModel(`index t in rows\n${model}\n`, { name: "model", without });
  return plan.steps.some(({ kind }) => kind === "label swaps");
}

/** Labels beyond the last that is summed over have less than a millionth of the posterior. */
function ordered(model: string, prior, marginal): Case {
  return {
    model,
    data: { y },
    over: { z: paths(20, 3) },
    weight: ({ z }) =>
      prior(z) * product([...new Set<number>(z)], (k) => marginal(under(k, z, y), k)),
    report: ({ z }) => [
      ...z.flatMap((label) => [label === 1, label === 2, label === 3]),
      Math.max(...z),
    ],
    rounding: 1e-4,
    sweeps: 8000,
    without: false,
  };
}

const usual = (values: number[]) => sharedMean(values, 0.5, 0, 4);

const CASES: Record<string, Case> = {
  "a first element with a prior of its own": ordered(
    `${MIXTURE}\nmu[1] ~ Normal(-1, var: 1)`,
    (z) => stick(z, 0.7),
    (values, k) => (k === 1 ? sharedMean(values, 0.5, -1, 1) : usual(values)),
  ),
  "a first element that is defined": ordered(
    `${MIXTURE}\nmu[1] = 0`,
    (z) => stick(z, 0.7),
    (values, k) => (k === 1 ? product(values, (value) => normal(value, 0, 0.5)) : usual(values)),
  ),
  "a likelihood that reads the label's number": ordered(
    MIXTURE.replace("var: 0.5", "var: z[t] / 2"),
    (z) => stick(z, 0.7),
    (values, k) => sharedMean(values, k / 2, 0, 4),
  ),
  "means that each start from the one before": ordered(
    MIXTURE.replace("Normal(0, var: 4)", "Normal(mu[k-1], var: 1)\nmu[1] ~ Normal(0, var: 1)"),
    (z) => stick(z, 0.7) * jointNormal(y, (a, b) => Math.min(z[a], z[b]) + (a === b ? 0.5 : 0)),
    () => 1,
  ),
  "a chain whose rows are independent sticks": ordered(
    MIXTURE.replace(
      "z[t] ~ Categorical(g)",
      "P[k] ~ Stick(0.7) over k\nz[first] ~ Categorical(g)\nz[t] ~ Categorical(P[z[t-1]])",
    ),
    (z) => stick([z[0]], 0.7) * product([...new Set<number>(z)], (k) => stick(after(k, z), 0.7)),
    usual,
  ),
};

describe("label swaps", () => {
  test.each(Object.keys(CASES))("are planned for %s", (name) => {
    expect(swaps(CASES[name].model)).toBe(true);
  });

  holdToExact(CASES);

  test("move large clusters past each other, as one label at a time cannot", () => {
    const data = dataOf({ y: Array.from({ length: 60 }, (_, t) => (t < 30 ? -6 : 6)) });
    const sampler = warmedUp(compile(`index t in rows\n${MIXTURE}\nlargest = g[1]\n`), data);
    let inOrder = 0;
    for (let sweep = 0; sweep < 1000; sweep++) {
      sampler.sweep(false);
      const z = sampler.read("z");
      inOrder += Number(z[0] < z[59]) / 1000;
    }
    // By symmetry the share is a half; the bound is four standard errors of independent draws.
    expect(Math.abs(inOrder - 0.5)).toBeLessThan(4 * Math.sqrt(0.25 / 1000));
  });

  test.each([
    ["exchangeable labels", MIXTURE, []],
    ["a finite set", `${MIXTURE.replace("1..", "1..3")}\nmu[1] ~ Normal(1, var: 1)`, []],
    ["breaks", MIXTURE.replace(/g ~.*\n.*/, "z[t] ~ Breaks(0.1) over k"), []],
    ["the rule off", `${MIXTURE}\nmu[1] = 0`, ["label-swaps"]],
    ["all rules off", `${MIXTURE}\nmu[1] = 0`, ["all"]],
  ])("are not planned with %s", (_, model, without) => {
    expect(swaps(model, without)).toBe(false);
  });
});
