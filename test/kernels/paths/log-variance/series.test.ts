import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../../../runtime/random.js";
import { evenly } from "../../../exact/domains.js";
import { normal } from "../../../exact/formulas.js";
import {
  backtestOf,
  evidenceOf,
  expectWithinError,
  rowsOf,
} from "../../../workflow/sequential/replicates.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { filterOnGrid, stationary } from "./grid.js";

const KNOWN = rowsOf(`data y[t]
h[first] ~ Normal(0, var: 0.25 / 0.19)
h[t] ~ Normal(0.9 * h[t-1], var: 0.25)
y[t] ~ Normal(0, var: exp(h[t]))`);

const logLikelihood = (y: number[]) =>
  Math.log(
    filterOnGrid({
      ...stationary(0, 0.9, 0.25),
      grid: evenly(-8, 8, 80),
      rows: y.length,
      seen: (h, row) => normal(y[row], 0, Math.exp(h)),
    }).likelihood,
  );

test("the evidence of three returns is that of quadrature", () => {
  const y = [0.5, -2, 1];
  expect(logLikelihood(y)).toBeCloseTo(-5.76102, 4);
  expectWithinError(evidenceOf(compile(KNOWN), dataOf({ y })), -5.76102, 0.03);
});

test("so is the score of later returns, a zero among them", () => {
  const y = [0.5, -2, 1, 0, 3, -0.2];
  const { score } = backtestOf(KNOWN, dataOf({ y }), { firstScored: 3 });
  expectWithinError(score, logLikelihood(y) - logLikelihood(y.slice(0, 3)), 0.05);
});

test("one sweep of warm-up brings the path to the data from a start far off", () => {
  const random = new Random(2);
  const y = Array.from({ length: 600 }, () => random.normal());
  const module = compile(
    rowsOf(`data y[t]
      v ~ Uniform(0, 8)
      h[first] ~ Normal(0, var: 1)
      h[t] ~ Normal(0.5 * h[t-1], var: v)
      y[t] ~ Normal(0, var: exp(h[t]))`),
  );
  for (const chain of [0, 1, 2, 3]) {
    const sampler = module.createSampler(dataOf({ y }), new Random(1, chain));
    sampler.initialise(chain);
    sampler.sweep(true);
    // A normal is beyond 6 standard deviations twice in a thousand million draws.
    const shocks = sampler.read("h").map((h, row) => Math.abs(y[row]) * Math.exp(-h / 2));
    expect(Math.max(...shocks)).toBeLessThan(6);
  }
});

test("heavy tails do not take up the clusters under a tight prior on the path's steps", () => {
  const random = new Random(3);
  const y = Array.from({ length: 1000 }, (_, row) => 3 ** Math.sin(row / 40) * 5 * random.normal());
  const module = compile(readFileSync("models/volatility/sv-student.stk", "utf8"));
  for (const chain of [0, 1, 2, 3]) {
    const sampler = module.createSampler(dataOf({ y }), new Random(1, chain));
    sampler.initialise(chain);
    for (let sweep = 0; sweep < 10; sweep++) sampler.sweep(true);
    expect(sampler.read("phi")[0]).toBeGreaterThan(0.9);
  }
});
