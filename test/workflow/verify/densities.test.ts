import { expect, test } from "vitest";
import { jointCheck, runChecks } from "../../../workflow/verify/index.js";
import { planOf } from "../../compiler/model-text.js";
import { compile, dataOf, warmedUp } from "../../support/sampler.js";
import { samplerOf } from "./faults.js";

const QUICK = { effort: 0.01 };
const SERIES = "index t in rows\ndata y[t]\n";
const LACKS_A_TERM = `${SERIES}logdensity Decay(x, r) in (0, inf) = -r * x
  r ~ Gamma(shape: 2, rate: 1)\ny[t] ~ Decay(r)`;
const WEIGHED = `${SERIES}m ~ Normal(0, sd: 1)\nfactor -2 * (m - 1 - y[t] / 9)^2`;

test("a density that lacks a normalising term stops a fit, and fails verify", async () => {
  const sampler = warmedUp(compile(LACKS_A_TERM), dataOf({ y: [1, 2, 0.5] }), { warmup: 5 });
  expect(() => sampler.logDensity()).toThrow(/Decay\(r: [\d.]+\) integrates to [\d.]+, not to 1/);
  const checks = await runChecks((variant) => compile(LACKS_A_TERM, variant), QUICK);
  expect(checks).toMatchObject([{ name: "normalisation", status: "fail" }]);
});

test("a prior whose support is left out is caught too", () => {
  const module = compile("logdensity Decay(x) = -x\na ~ Decay()");
  expect(() => warmedUp(module, dataOf({}))).toThrow(/integrates to infinity/);
});

test("the joint test passes a model with a factor, and fails a step that misreads it", () => {
  expect(jointCheck(compile(WEIGHED), QUICK).status).toBe("pass");
  const editCode = (code: string) =>
    code.replace(/(function logDensityOfM[^]*?return) total/, "$1 total / 2");
  expect(jointCheck(samplerOf({ model: WEIGHED, editCode }), QUICK).status).toBe("fail");
});

test("a factor on modelled data is heeded when the data are redrawn", () => {
  const model = `${SERIES}m ~ Normal(0, sd: 1)\ny[t] ~ Normal(m, sd: 1)\nfactor -y[t]^2 / 2`;
  expect(jointCheck(compile(model), QUICK).status).toBe("pass");
});

test("factor and logdensity remain names", () => {
  const { description } = planOf(
    "ROWS; const factor = 2; logdensity[t] = 1; factor * y[t] ~ Normal(logdensity[t], sd: 1)",
  );
  expect(description.factors).toBeUndefined();
  expect(planOf("factor ~ Normal(0, sd: 1); factor -factor^2").description.factors).toBe(
    "parameters",
  );
});

test("a label that is drawn given a chain is summed out of its step, unless the rule is off", () => {
  const model = `ROWS; CHAIN; w[k] ~ Beta(1, 1); z[t] ~ Bernoulli(w[s[t]]); y[t] ~ Normal(z[t], sd: 1)`;
  const summedBy = (without: string[]) =>
    planOf(model, { without }).description.steps.filter((step) => step.integratesOut.includes("z"));
  expect(summedBy([])).toMatchObject([{ writes: ["s"] }]);
  expect(summedBy(["local-labels"])).toEqual([]);
});
