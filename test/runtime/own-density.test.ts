import { expect, test } from "vitest";
import { Beta, Cauchy, Gamma, Laplace, Normal, Poisson } from "../../runtime/index.js";
import { QuadratureTable } from "../../runtime/distributions/own/quadrature-table.js";
import { SumTable } from "../../runtime/distributions/own/sum-table.js";

const SHARES = [1e-4, 0.02, 0.3, 0.5, 0.77, 0.999];

test.each([
  ["a normal", Normal, 0, 1, -Infinity, Infinity],
  ["a narrow normal far from 0", Normal, 12345.6, 0.01, -Infinity, Infinity],
  ["a wide normal", Normal, -3, 1e7, -Infinity, Infinity],
  ["heavy tails", Cauchy, 2, 0.1, -Infinity, Infinity],
  ["a kink", Laplace, 0.37, 2, -Infinity, Infinity],
  ["a pole at 0", Gamma, 0.05, 3, 0, Infinity],
  ["a gamma whose support is not declared", Gamma, 1, 3, -Infinity, Infinity],
  ["poles at both ends", Beta, 0.3, 0.4, 0, 1],
  ["a spike inside an interval", Beta, 3000, 500, 0, 1],
] as const)("quadrature integrates and inverts %s, with no hint", (_, family, a, b, low, high) => {
  const table = new QuadratureTable((x) => family.logDensity(x, a, b), low, high, []);
  expect(Math.abs(table.logMass)).toBeLessThan(1e-5);
  for (const share of SHARES)
    expect(Math.abs(Math.exp(family.logCdf(table.quantile(share), a, b)) - share)).toBeLessThan(
      1e-5,
    );
});

test("quadrature finds both of two narrow modes, and the mass below an upper end", () => {
  const mixed = (x: number) =>
    Math.log(
      0.3 * Math.exp(Normal.logDensity(x, -4, 0.2)) + 0.7 * Math.exp(Normal.logDensity(x, 9, 0.3)),
    );
  expect(new QuadratureTable(mixed, -Infinity, Infinity, []).logMass).toBeCloseTo(0, 5);
  expect(new QuadratureTable(mixed, -Infinity, 9, []).logMass).toBeCloseTo(Math.log(0.65), 5);
});

test("a density that does not die away has infinite mass", () => {
  expect(new QuadratureTable((x) => -Math.log(x), 0, 1, []).logMass).toBe(Infinity);
  expect(new QuadratureTable(() => 0, -Infinity, Infinity, []).logMass).toBe(Infinity);
  expect(new SumTable((x) => -Math.log(x), 1, Infinity, []).logMass).toBe(Infinity);
});

test.each([0.01, 7, 20_000])("a sum finds the quantiles of a Poisson with mean %d", (mean) => {
  const table = new SumTable((x) => Poisson.logDensity(x, mean), 0, Infinity, [mean]);
  expect(table.logMass).toBeCloseTo(0, 7);
  for (const share of SHARES) {
    const x = table.quantile(share);
    expect(Math.exp(Poisson.logCdf(x, mean))).toBeGreaterThanOrEqual(share);
    expect(Math.exp(Poisson.logCdf(x - 1, mean))).toBeLessThan(share);
  }
});
