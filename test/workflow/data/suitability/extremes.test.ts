import { expect, it } from "vitest";
import { Random } from "../../../../runtime/index.js";
import { Chain } from "../../../../workflow/run/chain.js";
import { withDefaults } from "../../../../workflow/run/sampling-options.js";
import { dataOf, warmedUp } from "../../../support/sampler.js";
import { modelOf, twoLevels } from "./suit.js";

const Y = twoLevels(60);
const OTHER = twoLevels(60, 6);

function sampleOf(module, y, factor, sweeps, read) {
  const isVector = module.description.series[0].type === "vector";
  const column = y.map((value, row) =>
    isVector ? [value * factor, OTHER[row] * factor] : value * factor,
  );
  const sampler = warmedUp(module, dataOf({ y: column }), { chain: 2, warmup: sweeps });
  return Array.from({ length: sweeps }, () => {
    sampler.sweep(false);
    return read(sampler);
  });
}

it.each([
  "markov-switching",
  "infinite-hmm",
  "normal-breaks",
  "dp-mixture-multivariate",
  "vector-autoregression",
  "stochastic-volatility",
  "arma",
  "short-rate-vasicek",
])("%s keeps a finite density on tiny, huge and outlying data", (name) => {
  const module = modelOf(name);
  for (const [y, factor] of [
    [Y, 1e-8],
    [Y, 1e9],
    [Y.with(30, 110), 1],
  ]) {
    const densities = sampleOf(module, y, factor, 20, (sampler) => sampler.logDensity());
    expect(densities.every(Number.isFinite)).toBe(true);
  }
});

it.each([1e-8, 1e9])(
  "a posterior whose priors are scaled by the data scales by %d with them",
  (factor) => {
    const module = modelOf("markov-switching");
    const [plain, scaled] = [1, factor].map((own) => {
      const draws = sampleOf(module, Y, own, 1000, (sampler) => sampler.read("spread")[0] / own);
      const batches = Array.from(
        { length: 20 },
        (_, at) => draws.slice(50 * at, 50 * at + 50).reduce((a, b) => a + b) / 50,
      );
      const mean = batches.reduce((a, b) => a + b) / 20;
      return { mean, variance: batches.reduce((sum, one) => sum + (one - mean) ** 2, 0) / 19 / 20 };
    });
    expect(Math.abs(plain.mean - scaled.mean)).toBeLessThan(
      4 * Math.sqrt(plain.variance + scaled.variance),
    );
  },
);

it("moves one coefficient at a time where rounding leaves a regression singular", () => {
  const module = modelOf(
    "data y[t]; data x[t]; a ~ Normal(0, sd: 1); b ~ Normal(0, sd: 1); y[t] ~ Normal((a + b) * x[t], sd: 1)",
  );
  const sampler = warmedUp(module, dataOf({ x: [1e9], y: [5e8] }), { warmup: 5 });
  expect(sampler.read("a")[0] + sampler.read("b")[0]).toBeCloseTo(0.5, 7);
});

it("starts a gap on the line between its neighbours, and a gap in counts at the last count", () => {
  const start = (model, name) => [
    ...modelOf(model)
      .createSampler(dataOf({ [name]: [1, NaN, NaN, 7, 3, NaN] }), new Random(1))
      .read(name),
  ];
  expect(start("markov-switching", "y")).toEqual([1, 3, 5, 7, 3, 3]);
  expect(start("poisson-hmm", "n")).toEqual([1, 1, 1, 7, 3, 3]);
});

function runChain(module, data) {
  const options = withDefaults({ warmup: 2, draws: 10 }, 1, data);
  return () => new Chain(module, data, options, 1).advance(options, () => false);
}

it("names the variable, the step, the chain and the sweep of a failure", () => {
  const module = modelOf("data y[t]; a ~ Flat(); b ~ Flat(); y[t] ~ Normal(a + b, sd: 1)");
  expect(runChain(module, dataOf({ y: Y }))).toThrow(
    /The regression of a, b .* sweep 1 of chain 2/,
  );
});

it("stops at a NaN that a step lets through", () => {
  const module = modelOf("autoregression");
  const createSampler = (data, random) => {
    const sampler = module.createSampler(data, random);
    const sweep = (adapting) => {
      sampler.sweep(adapting);
      if (!adapting) sampler.write("v", [NaN]);
    };
    return { ...sampler, sweep };
  };
  expect(runChain({ ...module, createSampler }, dataOf({ y: Y }))).toThrow(
    /^v became NaN, in the step "v: .* sweep 3 of chain 2/,
  );
});
