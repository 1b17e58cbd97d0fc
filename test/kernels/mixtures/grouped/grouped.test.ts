import { describe, expect, test } from "vitest";
import { planModel } from "../../../../compiler/index.js";
import { partitions, positive } from "../../../exact/domains.js";
import {
  franchise,
  gamma,
  groups,
  product,
  sharedMean,
  together,
} from "../../../exact/formulas.js";
import { holdToExact } from "../../../exact/harness.js";

const MODEL = `index j in levels(group)
index k in 1..
data y[t]
data group[t]: category
g ~ Stick(1.5) over k
w[j] ~ DP(0.7 * g)
z[t] ~ Categorical(w[group[t]])
mu[k] ~ Normal(0, var: 3)
y[t] ~ Normal(mu[z[t]], var: 1)`;
const y = [-1.2, 0.3, 2.5, 1.9, -0.4];
const data = { y, group: ["a", "b", "a", "b", "a"] };
const sources = [-1, -2, -1, -2, -1];
const likelihood = (z: number[]) => product(groups(z, y), (own) => sharedMean(own, 1, 0, 3));

const kinds = (model: string, without: string[] = []) =>
  planModel(`index t in rows\n${model}\n`, { name: "model", without }).plan.steps.map(
    ({ kind }) => kind,
  );

describe("grouped allocation", () => {
  holdToExact({
    "a mixture over two groups, by enumeration": {
      model: MODEL,
      data,
      over: { z: partitions(5) },
      weight: ({ z }) => franchise(z, sources, { eta: 1.5, alpha: 0.7 }) * likelihood(z),
      report: ({ z }) => together(z),
      sweeps: 6000,
    },
    "the same with a concentration that is drawn": {
      model: `alpha ~ Gamma(shape: 3, rate: 1)\n${MODEL.replace("0.7", "alpha")}`,
      data,
      over: { z: partitions(5), alpha: positive(0.005, 40, 30) },
      weight: ({ z, alpha }) =>
        gamma(alpha, 3, 1) * franchise(z, sources, { eta: 1.5, alpha }) * likelihood(z),
      report: ({ z, alpha }) => [...together(z), alpha],
      sweeps: 6000,
    },
  });

  test("takes the place of the general split-merge move, unless it is off", () => {
    expect(kinds(MODEL)).toContain("grouped allocation");
    expect(kinds(MODEL)).not.toContain("split-merge");
    expect(kinds(MODEL, ["grouped"])).toContain("split-merge");
  });

  test.each([
    ["a second child of the parent", `${MODEL}\nv[j] ~ DP(g)`],
    ["a second set of labels", `${MODEL}\ns[t] ~ Categorical(g)`],
    ["a mass that favours one cluster", MODEL.replace("0.7 * g", "0.7 * g + onehot(1)")],
    ["weights in the likelihood", MODEL.replace("var: 1)", "var: g[z[t]])")],
    ["a prior that is not conjugate", MODEL.replace("Normal(0, var: 3)", "Cauchy(0, scale: 1)")],
  ])("declines %s", (_, model) => {
    expect(kinds(model)).not.toContain("grouped allocation");
  });
});
