import fc from "fast-check";
import { expect, it } from "vitest";
import { Random } from "../../../../runtime/index.js";
import { requireSuited } from "../../../../workflow/data/suitability/check.js";
import { simulatedData } from "../../../fuzz/data.js";
import { cases } from "../../../fuzz/generate/model.js";
import { compile } from "../../../support/sampler.js";
import { datasetOf } from "./suit.js";

const MODELS = 15;

function succeeds(action) {
  try {
    action();
    return true;
  } catch (error: any) {
    if (["UserError", "SamplingError", "OutsideSupport"].includes(error.name)) return false;
    throw error;
  }
}

/** Whether any of a few draws from the prior gives the data a density. */
function hasDensity(module, data) {
  return [1, 2, 3, 4, 5].some((seed) => {
    let logDensity = -Infinity;
    succeeds(() => {
      const sampler = module.createSampler(data, new Random(seed));
      sampler.limitRejections(1000);
      sampler.simulate(new Set(Object.keys(data.series)));
      logDensity = sampler.logDensity();
    });
    return logDensity > -Infinity;
  });
}

it("refuses no data to which a random model gives a density", () => {
  let refusals = 0;
  for (const example of fc.sample(cases, { seed: 1, numRuns: MODELS })) {
    const module = compile(example.source);
    const data = simulatedData(module, example);
    const isSuited = () => succeeds(() => requireSuited(module, { ...datasetOf({}), data }));
    expect(isSuited(), example.source).toBe(true);
    for (const { values } of Object.values(data.series)) {
      for (const odd of [0, -1]) {
        const [kept] = values.slice(-1);
        values[values.length - 1] = odd;
        if (!isSuited()) {
          refusals++;
          expect(hasDensity(module, data), example.source).toBe(false);
        }
        values[values.length - 1] = kept;
      }
    }
  }
  expect(refusals).toBeGreaterThan(0);
});
