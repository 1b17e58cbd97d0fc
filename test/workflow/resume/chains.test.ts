import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Arguments } from "../../../cli/arguments.js";
import { fit } from "../../../cli/commands/fit.js";
import { dataOptions, modelOptions } from "../../../cli/options.js";
import { listModels, locate } from "../../../workflow/inputs/bundled.js";
import { datasetFor } from "../../../workflow/data/dataset.js";
import { loadTable } from "../../../workflow/inputs/load.js";
import { Chain, type SavedChain } from "../../../workflow/run/chain.js";
import { decode, encode } from "../../../workflow/run/record/codec.js";
import { modelText } from "../../compiler/model-text.js";
import { dataFor } from "../../compiler/unusual-data.js";
import { UNUSUAL_MODELS } from "../../compiler/unusual-models.js";
import { simulatedData } from "../../fuzz/data.js";
import { cases } from "../../fuzz/generate/model.js";
import { compile, dataOf } from "../../support/sampler.js";

const IS_LONG = import.meta.env.MODE === "long";

/** One chain runs straight through. The other moves to a fresh sampler every few sweeps. */
function expectExactRestores(module, data, settings = {}) {
  const {
    warmup = 12,
    draws = 12,
    every = 2,
    indices = IS_LONG ? [0, 3] : [3],
    ...rest
  } = settings;
  const goal = { warmup, draws, thin: 1 };
  const options = { ...goal, chains: 4, seed: 3, threads: 1, save: [], ...rest };
  for (const index of indices) {
    const unbroken = new Chain(module, data, options, index);
    unbroken.advance(goal, () => false);
    let moved = new Chain(module, data, options, index);
    let moves = 0;
    while (!moved.advance(goal, () => moved.work % every === 0)) {
      const saved = moved.save();
      if (!saved) continue;
      moved = new Chain(module, data, options, index, decode(encode(saved)) as SavedChain);
      moves++;
    }
    expect(moves).toBeGreaterThan(3);
    expect(Buffer.compare(encode(moved.save()), encode(unbroken.save()))).toBe(0);
  }
}

async function example({ name, example }, without = []) {
  const words = example.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
  const args = new Arguments(fit, words.slice(2), "stickle fit");
  const source = readFileSync(locate("model", name), "utf8");
  const module = compile(source, { set: modelOptions(args).set, without });
  const options = dataOptions(args);
  const table = await loadTable(args.operands[1], options);
  const { data } = datasetFor(module.description, table, options);
  return { module, data };
}

const bundled = (name) => listModels().find((model) => model.name === name);
/** Long enough for a slice to learn its directions, and for the aligner to pass its opening. */
const LONGER = { warmup: 70, draws: 70, every: 3 };

describe("a chain restored in the warm-up and after it goes on bit for bit", () => {
  it.each(listModels().filter((_, at) => IS_LONG || at % 4 === 0))("$name", async (model) => {
    const { module, data } = await example(model);
    expectExactRestores(module, data, IS_LONG ? { ...LONGER, indices: [3] } : {});
  });

  it.runIf(IS_LONG).each(listModels())("$name, with generic kernels", async (model) => {
    const { module, data } = await example(model, ["all"]);
    expectExactRestores(module, data, { warmup: 6, draws: 6, indices: [0] });
  });

  const unusual = Object.entries(UNUSUAL_MODELS).filter((_, at) => IS_LONG || at % 4 === 2);
  it.each(unusual)("%s", (_, entry) => {
    const [text, set] = typeof entry === "string" ? [entry, {}] : entry;
    const module = compile(modelText(text), { set });
    expectExactRestores(module, dataFor(module.description, { withGap: true }), LONGER);
  });

  const generated = fc.sample(cases, { seed: 1, numRuns: 60 });
  it.runIf(IS_LONG).each(generated)("generated model %#", (example) => {
    const module = compile(example.source, { without: example.without });
    expectExactRestores(module, simulatedData(module, example), { warmup: 16, draws: 8 });
  });

  it("with so many regimes that the filter runs in single precision", () => {
    const source = readFileSync(locate("model", "gaussian-hmm"), "utf8");
    const y = Array.from({ length: 150 }, (_, row) => Math.sin(row) + (row % 50) / 5);
    expectExactRestores(compile(source, { set: { K: 13 } }), dataOf({ y }));
  });

  it("with splits and merges that are proposed from around a peak", () => {
    const text = `ROWS; index k in 1..inf; w ~ Stick(2) over k; s[t] ~ Categorical(w)
      mu[k] ~ StudentT(0, df: 4, scale: 2); y[t] ~ StudentT(mu[s[t]], df: 5, scale: 0.5)`;
    const module = compile(modelText(text));
    expect(module.description.steps.some(({ summary }) => /split/i.test(summary))).toBe(true);
    expectExactRestores(module, dataFor(module.description, { withGap: false }), LONGER);
  });

  it("after a sequential pass", async () => {
    const { module, data } = await example(bundled("poisson-hmm"));
    expectExactRestores(module, data, { draws: 35, every: 3, smc: { effort: 0.05 } });
  });
});
