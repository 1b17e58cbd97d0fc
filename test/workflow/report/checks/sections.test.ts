import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { forecast } from "../../../../index.js";
import { buildFans } from "../../../../workflow/report/checks/fans.js";
import { buildPredictive } from "../../../../workflow/report/checks/predictive.js";
import { buildPriors } from "../../../../workflow/report/checks/priors.js";
import { numberStatistics, shareAbove } from "../../../../workflow/report/checks/statistics.js";
import { buildTraces, rankShares } from "../../../../workflow/report/checks/traces.js";
import type { Bins } from "../../../../workflow/report/checks/types.js";
import type { RunContext } from "../../../../workflow/report/context.js";
import { scratchFolder } from "../../../cli/stickle.js";
import { fitted } from "./runs.js";

const root = scratchFolder();
const y = [1.2, -0.4, NaN, 0.3, 2.1, -1.5, 0.8, 0.1, 6];

/** Holds each bin's share to a distribution function, within 4.5 binomial standard errors. */
function expectShares(bins: Bins, shares: number[], draws: number, cdf: (x: number) => number) {
  shares.forEach((share, bin) => {
    const exact = cdf(bins.start + (bin + 1) * bins.width) - cdf(bins.start + bin * bins.width);
    expect(Math.abs(share - exact)).toBeLessThan(4.5 * Math.sqrt(exact / draws) + 1 / draws);
  });
}
const unit = (x: number): number => Math.min(1, Math.max(0, x));

test("ranks are flat for chains that agree, ties included, and apart for those that do not", () => {
  const shares = (...chains: number[][]) =>
    rankShares(
      chains.map((c) => Float64Array.from(c)),
      4,
    );
  expect(shares([1, 1, 1, 2], [2, 1, 1, 1]).flat()).toEqual(Array(8).fill(0.25));
  expect(shares([1, 2, 3, 4], [5, 6, 7, 8]).flat()).toEqual([0.5, 0.5, 0, 0, 0, 0, 0.5, 0.5]);
});

test("an autocorrelation skips gaps, and ties count half", () => {
  const values = Float64Array.of(1, 3, 1, 3);
  const found = numberStatistics({ values, follows: Uint8Array.of(0, 1, 0, 1) });
  expect(found).toMatchObject({ Mean: 2, Skewness: 0, Kurtosis: 1, Autocorrelation: -0.5 });
  expect(shareAbove(values, 1)).toBe(0.75);
});

describe("a normal mean with a flat prior, beside restricted parameters", () => {
  let run: RunContext;
  beforeAll(async () => {
    const lines = [
      "data y[t]",
      "mu ~ Flat()",
      "child ~ Normal(mu, sd: 1)",
      "tied ~ Normal(0, sd: 1)",
      "require tied < child",
      "a ~ Beta(1, 1)",
      "b ~ Beta(1, 1)",
      "require a < b",
      "gap = b - a",
      "y[t] ~ Normal(mu, sd: 1)",
    ];
    run = await fitted(root, lines, { y }, { chains: 2, threads: 1, draws: 500 });
  });

  test("traces are the run's draws, the worst first", () => {
    const summary = structuredClone(run.summary);
    summary.variables.gap.rhat = 3;
    const { variables, stride } = buildTraces({ ...run, summary })!;
    expect([variables[0].name, stride]).toEqual(["gap", 2]);
    const draws = run.csv("draws", "chain-2.csv")!.numbers("gap");
    variables[0].draws[1].forEach((value, at) => expect(value).toBeCloseTo(draws[2 * at], 4));
  });

  test("priors honour a requirement, and leave out what an improper one reaches", async () => {
    const { variables, draws, notes } = (await buildPriors(run))!;
    expect(variables.map(({ name }) => name)).toEqual(["a", "b", "gap"]);
    const least = (x: number): number => 1 - (1 - unit(x)) ** 2;
    [least, (x: number) => unit(x) ** 2, least].forEach((cdf, at) =>
      expectShares(variables[at].bins, variables[at].prior, draws, cdf),
    );
    expect(notes.join(" ")).toMatch(/improper: mu\..*improper prior: child and tied\./);
  });

  test("a replicate's mean has the closed form, over the observed cells", async () => {
    const { series, replicates, notes } = (await buildPredictive(run))!;
    const { Mean, Maximum } = Object.fromEntries(
      series[0].statistics.map((one) => [one.name, one]),
    );
    expect(Mean.observed).toBeCloseTo(8.6 / 8, 12);
    expect(Maximum.above).toBeLessThan(0.01);
    expect(series[0].replicates[0].y[2]).toBeNaN();
    expect(notes.join(" ")).toContain("missing");
    // The posterior's variance of mu, plus that of a mean of 8 cells.
    const { mean, sd } = run.summary.variables.mu;
    const spread = Math.sqrt(sd! ** 2 + 1 / 8);
    const cdf = (x: number): number => {
      const z = (x - mean!) / spread;
      return 1 / (1 + Math.exp(-1.5976 * z - 0.070566 * z ** 3));
    };
    expectShares(Mean.bins, Mean.replicated, replicates, cdf);
  });

  test("the fan is the forecast's, after the last rows", async () => {
    expect(buildFans(run)).toBeUndefined();
    const { rows } = (await forecast(run.folder, { horizon: 3, draws: 200 })).forecast;
    const [fan] = buildFans(run)!.fans;
    expect(fan.history.y).toEqual(y);
    expect(fan.x.map((x) => x - fan.history.x.at(-1)!)).toEqual([1, 2, 3]);
    expect(fan.quantiles[0]).toEqual(rows.map(({ series }) => series.y.q05));
    writeFileSync(join(run.folder, "forecast", "forecast.json"), "{}");
    expect(() => buildFans(run)).toThrow("is damaged");
  });
});

test("the prior of the number of clusters is Antoniak's, and truncated elements leave their parent's", async () => {
  const lines = [
    "index k in 1..",
    "data y[t]",
    "m ~ Beta(1, 1)",
    "g ~ Stick(1) over k",
    "mu[k] ~ Normal(6 * m - 2, sd: 1)",
    "require mu[k] > 0",
    "z[t] ~ Categorical(g)",
    "y[t] ~ Normal(mu[z[t]], sd: 1)",
  ];
  const run = await fitted(root, lines, { y: [0.5, 1, 3] });
  const { variables, draws } = (await buildPriors(run))!;
  const [m, occupied] = variables;
  expectShares(m.bins, m.prior, draws, unit);
  expectShares(occupied.bins, occupied.prior, draws, (x) => [0, 2 / 6, 5 / 6, 1][Math.floor(x)]);
});

test("a path that fixes the data is drawn anew", async () => {
  const lines = [
    "data d[t]: int",
    "a ~ Normal(0, sd: 1)",
    "z[t] ~ Normal(a, sd: 1)",
    "d[t] ~ Bernoulli(z[t] > 0)",
  ];
  const run = await fitted(root, lines, { d: [0, 0, 0, 0, 0, 1, 1, 1, 1, 1] });
  const { conditioning, series } = (await buildPredictive(run))!;
  expect(conditioning).toBe("A replicate takes a from one posterior draw, and draws d and z anew.");
  expect(series[0].statistics.find(({ name }) => name === "Autocorrelation")!.above).toBeLessThan(
    0.05,
  );
});
