import { expect, test } from "vitest";
import {
  Beta,
  Dirichlet,
  drawCategory,
  drawCategoryFromLogs,
  splitWeight,
} from "../../../runtime/distributions/index.js";
import { Random } from "../../../runtime/random.js";
import { expectClose, expectDistribution, expectMean, sample } from "./checks.js";

const flat = (...values: number[]) => Float64Array.from(values);

test.each([10, 1, 0.02, 1e-300, 1e-320])("Dirichlet draws with masses of order %d", (unit) => {
  const random = new Random(1);
  const mass = flat(unit, 0, 0.5 * unit, 2.5 * unit);
  const weights = new Float64Array(6).fill(7);
  const logs = new Float64Array(6);
  let worst = 0;
  const draws = sample(20_000, () => {
    Dirichlet.draw(random, weights, logs, 1, mass, 4);
    const sum = weights[1] + weights[3] + weights[4];
    worst = Math.max(worst, Math.abs(sum - 1), Math.abs(Math.exp(logs[1]) - weights[1]));
    return weights[1];
  });
  expect(worst).toBeLessThan(1e-14);
  expect([weights[0], weights[2], logs[2], weights[5]]).toEqual([7, 0, -Infinity, 7]);
  expect(Dirichlet.logDensity(logs, 1, mass, 4)).toBeGreaterThan(-Infinity);
  expectMean(draws, 0.25);
  expectMean(
    draws.map((x) => x * x),
    (0.25 * (unit + 1)) / (4 * unit + 1),
  );
});

test("the Dirichlet density is that of its stick-breaking betas", () => {
  const logs = flat(9, 0.2, 0, 0.3, 0.5).map(Math.log);
  const sticks = Beta.logDensity(0.2, 0.7, 5) + Beta.logDensity(0.3 / 0.8, 2, 3) - Math.log(0.8);
  expectClose(Dirichlet.logDensity(logs, 1, flat(0.7, 0, 2, 3), 4), sticks);
  expect(Dirichlet.logDensity(logs, 1, flat(0, 0, 2, 3), 4)).toBe(-Infinity);
  expect(Dirichlet.logDensity(logs, 3, flat(2, 3), 2)).toBe(-Infinity);
});

test("invalid masses are refused", () => {
  const random = new Random(1);
  for (const mass of [flat(0, 0), flat(2, -1), flat(1, NaN), flat(1, Infinity)]) {
    expect(Dirichlet.draw(random, flat(0, 0), flat(0, 0), 0, mass, 2)).toBe(false);
    expect(Dirichlet.logDensity(flat(-Math.LN2, -Math.LN2), 0, mass, 2)).toBe(-Infinity);
    expect(drawCategory(random, mass, 2)).toBeNaN();
  }
  expect(drawCategoryFromLogs(random, flat(NaN, -Infinity), 2)).toBe(-1);
});

test("a weight splits by a beta fraction, even after it has underflowed", () => {
  const random = new Random(2);
  const split = (logWhole: number, kept: number, rest: number) => {
    const weights = flat(0, Math.exp(logWhole), 9);
    const logs = flat(0, logWhole, 9);
    splitWeight(random, weights, logs, 1, kept, rest);
    return [weights[1], weights[2], logs[1], logs[2]];
  };
  const kept = sample(20_000, () => Math.exp(split(-2000, 0.4, 3)[2] + 2000));
  expectDistribution(kept, (x) => Math.exp(Beta.logCdf(x, 0.4, 3)));
  const [first, second] = split(-1, 2, 3);
  expectClose(first + second, Math.exp(-1));
  expect(split(-1, 0, 0)).toEqual([Math.exp(-1), 0, -1, -Infinity]);
  expect(split(-1, 0, 2)).toEqual([0, Math.exp(-1), -Infinity, -1]);
});

test("categories are drawn in proportion to their weights", () => {
  const random = new Random(3);
  const cdf = (x: number) => [0, 0.1, 0.1, 0.7, 1][x] ?? 0;
  const weights = flat(0, 1, 0, 6, 3, 100);
  expectDistribution(
    sample(20_000, () => drawCategory(random, weights, 5)),
    cdf,
    true,
  );
  const logs = weights.map((weight) => Math.log(weight) - 5000).fill(NaN, 2, 3);
  expectDistribution(
    sample(20_000, () => drawCategoryFromLogs(random, logs.slice(), 5)),
    cdf,
    true,
  );
});
