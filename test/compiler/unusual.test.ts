import { describe, expect, it } from "vitest";
import { compile, dataOf, warmedUp } from "../support/sampler.js";
import { modelText } from "./model-text.js";
import { dataFor } from "./unusual-data.js";
import { UNUSUAL_MODELS, VAGUE_MODELS } from "./unusual-models.js";

function expectFinite(sampler, { quantities }) {
  expect(sampler.logDensity()).toSatisfy(Number.isFinite);
  for (const { name } of quantities.filter(({ reported }) => reported)) {
    expect([...sampler.read(name)], name).toSatisfy((values) => values.every(Number.isFinite));
  }
}

describe("an unusual model fits, also with a missing value, and simulates", () => {
  it.each(Object.entries(UNUSUAL_MODELS))("%s", (_, entry) => {
    const [text, set] = typeof entry === "string" ? [entry, {}] : entry;
    const module = compile(modelText(text), { set });
    for (const chain of [0, 1, 2, 3]) {
      const data = dataFor(module.description, { withGap: chain > 1 });
      const sampler = warmedUp(module, data, { chain, warmup: 20 });
      expectFinite(sampler, module.description);
      sampler.simulate();
      expectFinite(sampler, module.description);
    }
  });
});

describe("under vague priors every chain finds the data", () => {
  it.each(Object.entries(VAGUE_MODELS))("%s", (_, text) => {
    const module = compile(modelText(text));
    for (const chain of [0, 1, 2, 3]) {
      const sampler = warmedUp(module, dataFor(module.description, { withGap: false }), { chain });
      expect(sampler.logDensity()).toSatisfy(Number.isFinite);
      // One Normal or Poisson that suits these rows has a log likelihood of about -19.
      expect(sampler.logLikelihood()).toBeGreaterThan(-40);
    }
  });
});

it("learns a value before the data from the first row", () => {
  const text = "ROWS; y[before] ~ Normal(0, sd: 1); y[t] ~ Normal(y[t-1] / 2, sd: 1)";
  const sampler = warmedUp(compile(modelText(text)), dataOf({ y: [3, -5, 7] }));
  const draws = Array.from({ length: 4000 }, () => {
    sampler.sweep(false);
    return sampler.read("y_before")[0];
  });
  // The posterior is Normal(1.2, var: 0.8), and the draws are independent.
  const mean = draws.reduce((sum, draw) => sum + draw) / draws.length;
  expect(Math.abs(mean - 1.2)).toBeLessThan(4 * Math.sqrt(0.8 / draws.length));
});
