import { describe, expect, it } from "vitest";
import { ChainMoves, PathBlocks, Context, Random } from "../../../../runtime/index.js";
import { Rows } from "../../../../runtime/rows.js";
import { modelText, planOf } from "../../../compiler/model-text.js";
import { paths } from "../../../exact/domains.js";
import { normal, product, sum } from "../../../exact/formulas.js";
import { exactMeans } from "../../../exact/harness.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { SEVEN, TWO, moves } from "./models.js";

/** A level that moves up or down with the label, and keeps this share of its past. */
function blocksOver(y: number[], kept: number, horizons?) {
  const context = new Context(new Random(1, 0));
  const rows = new Rows(y.length, [0], 0);
  const chain = new ChainMoves(context.random, rows, 0);
  chain.prepare(2);
  chain.initial.fill(0.5);
  chain.transition.set(TWO.flat());
  const [path, level] = [new Int32Array(y.length), new Float64Array(y.length)];
  const work = { rows: 0 };
  const logDensityAt = (row: number): number => {
    work.rows++;
    level[row] = (row > 0 ? kept * level[row - 1] : 0) + path[row] - 0.5;
    return Number.isNaN(y[row]) ? 0 : -0.5 * (y[row] - level[row]) ** 2;
  };
  const model = { path, recursions: [level], recursionLags: 1, labelLags: 0, logDensityAt };
  const blocks = new PathBlocks(context, rows, chain, { ...model, canAverage: true }, horizons);
  return { blocks, path, work };
}

describe("a change that does not die out", () => {
  it.each([1, 0.6])("leaves the posterior exact under short horizons, keeping %d", (kept) => {
    const exact = exactMeans({
      model: "",
      data: {},
      over: { s: paths(2, 7) },
      weight({ s }) {
        let level = 0;
        const density = (value, t) => normal(value, (level = kept * level + s[t] - 1.5), 1);
        return moves(TWO, s) * product(SEVEN, density);
      },
      report: ({ s }) => s.map((label) => label === 2),
    });
    const { blocks, path } = blocksOver(SEVEN, kept, { screen: 1, limit: 3, unlimited: 2 });
    blocks.restoreTuning([1.5, 0]);
    const batches = Array.from({ length: 50 }, () => {
      const means = exact.map(() => 0);
      for (let sweep = 0; sweep < 500; sweep++) {
        blocks.sample();
        path.forEach((label, t) => (means[t] += label / 500));
      }
      return means;
    });
    exact.forEach((truth, t) => {
      const mean = sum(batches.map((means) => means[t])) / 50;
      const error = Math.sqrt(sum(batches.map((means) => (means[t] - mean) ** 2)) / 49 / 50);
      expect(error).toBeLessThan(0.015);
      expect(Math.abs(mean - truth)).toBeLessThan(4.5 * error);
    });
  });

  it("costs a sweep no more for each row when there are more rows", () => {
    const [few, many] = [1000, 8000].map((count) => {
      const horizons = { screen: 16, limit: 100, unlimited: 2 };
      const { blocks, work } = blocksOver(Array(count).fill(NaN), 1, horizons);
      blocks.restoreTuning([1, 0]);
      for (let sweep = 0; sweep < 3; sweep++) blocks.sample();
      return work.rows / count;
    });
    expect(many).toBeLessThan(1.5 * few);
  });
});

describe("plans", () => {
  const MEANS = "ROWS; CHAIN; mu[k] ~ Normal(0, sd: 1)";
  const residual = (mean: string) =>
    `e[before] = 0; m[t] = ${mean}; e[t] = y[t] - m[t]; y[t] ~ Normal(m[t], sd: 1)`;
  const lagged = (lag: number) => `s[before] = 1; y[t] ~ Normal(mu[s[t]] + mu[s[t-${lag}]], sd: 1)`;
  const kindsOf = (statements: string, name: string): string[] =>
    planOf(statements)
      .plan.steps.filter(({ writes }) => writes.some((variable) => variable.name === name))
      .map(({ kind }) => kind);

  it.each([
    ["a lag of 7", lagged(7), "s", ["lagged chain"]],
    ["a lag of 8", lagged(8), "s", ["surrogate chain"]],
    ["a recursion that it feeds", residual("mu[s[t]] + e[t-1] / 2"), "s", ["surrogate chain"]],
    ["a sum over its rows", `${lagged(2)}; require sum(s[t] for t) > 3`, "s", ["enumeration"]],
    [
      "a recursion that it does not feed",
      "e[before] = 0; e[t] = y[t] - e[t-1] / 2; y[t] ~ Normal(mu[s[t]] + e[t-1], sd: 1)",
      "s",
      ["chain"],
    ],
    ["an affine recursion", residual("mu[s[t]] + e[t-1] / 2"), "mu", ["through recursion"]],
    ["a product with the recursion", residual("mu[s[t]] * e[t-1]"), "mu", ["slice"]],
    ["a curved recursion", residual("mu[s[t]] + tanh(e[t-1])"), "mu", ["slice"]],
    [
      "a recursion in the variance",
      "e[before] = 0; e[t] = y[t] - mu[s[t]] - e[t-1]; y[t] ~ Normal(mu[s[t]], var: 1 + e[t-1]^2)",
      "mu",
      ["slice"],
    ],
  ])("with %s", (_, lines, name, kinds) => {
    const found = kindsOf(`${MEANS}; ${lines}`, name);
    if (kinds[0] === "slice") expect(found).not.toContain("through recursion");
    else expect(found).toEqual(kinds);
  });
});

it("levinson gives the coefficients whose last ones, order by order, are the partials", () => {
  const model = "ROWS; r = [0.5, -0.3, 0.8]; phi = levinson(r); y[t] ~ Normal(0, sd: 1)";
  const sampler = compile(modelText(model)).createSampler(dataOf({ y: [0] }), new Random(1, 0));
  sampler.initialise(0);
  // Order 2 is (0.5 + 0.3 * 0.5, -0.3), and order 3 takes 0.8 times its reverse from that.
  [0.89, -0.82, 0.8].forEach((value, lag) =>
    expect(sampler.read("phi")[lag]).toBeCloseTo(value, 12),
  );
});

it("rejected elements past the limit of a transition matrix leave it as it was", () => {
  const model = `ROWS; index k in 1..; g ~ Stick(1) over k; P[k] ~ DP(2 * g)
    m ~ Normal(0, sd: 0.01); mu[k] ~ Normal(m, sd: 1); require mu[k] > 3.5
    s[t] ~ Categorical(P[s[t-1]]); y[t] ~ Normal(mu[s[t]], sd: 1)`;
  const module = compile(modelText(model));
  const sampler = module.createSampler(dataOf({ y: [3.6, 3.9, 3.7] }), new Random(1, 0));
  sampler.initialise(0);
  sampler.sweep(false);
  const state = (): number[][] => ["g", "P", "mu"].map((name) => [...sampler.read(name)]);
  const before = state();
  expect(module.description.steps[2].summary).toMatch(/dropped again/);
  // One draw in 4,300 is accepted, and a matrix stops at 4,095 elements.
  for (let step = 0; step < 3 * 20; step++) sampler.auditStep(step % 3);
  expect(state()).toEqual(before);
  sampler.sweep(false);
  expect(sampler.logDensity()).toSatisfy(Number.isFinite);
});
