import { expect, test, vi } from "vitest";
import { number, scalar } from "../../../compiler/term/algebra.js";
import { conditionalCheck, jointCheck } from "../../../workflow/verify/index.js";
import { samplerOf } from "./faults.js";

const latent = vi.hoisted(() => ({ variance: 1 }));

// A wrong rewrite misleads every step alike, so only the line as it was written can show it.
vi.mock("../../../compiler/plan/rules/augmentation/probit.js", async (original) => {
  const { withLatentNormals } = await original<any>();
  return {
    withLatentNormals(planning) {
      const graph = withLatentNormals(planning);
      for (const factor of graph.factors.filter(({ variable }) => variable?.role === "auxiliary"))
        factor.args.var = scalar(number(latent.variance));
      return graph;
    },
  };
});

const model = `
  index t in rows
  data y[t]: int
  data x[t]
  a ~ Normal(0, var: 1)
  b ~ Normal(0, var: 1)
  y[t] ~ Bernoulli(Phi(a + b * x[t]))`;

test.each([
  [1, "pass"],
  [2, "fail"],
])("a probit whose latent normals have the variance %i must %s", (variance, expected) => {
  latent.variance = variance;
  const module = samplerOf({ model });
  for (const check of [conditionalCheck, jointCheck]) {
    const { status, detail } = check(module, { effort: 0.03 });
    expect(status, detail).toBe(expected);
  }
});
