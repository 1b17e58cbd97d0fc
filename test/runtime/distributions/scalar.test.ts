import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as distributions from "../../../runtime/distributions/index.js";
import { Random } from "../../../runtime/random.js";
import { expectClose, expectDistribution, expectMean, sample } from "./checks.js";

const families = distributions as unknown as Record<string, distributions.ScalarFamily>;

// R 4.2 produced this table by running reference.R.
const reference = readFileSync(new URL("reference.txt", import.meta.url), "utf8");

test.each(reference.trim().split("\n"))("matches R: %s", (line) => {
  const [name, parameters, ...numbers] = line.split(" ");
  const [a, b, c] = parameters.split(",").map(Number);
  const [x, logDensity, logCdf, logTail] = numbers.map(Number);
  expectClose(families[name].logDensity(x, a, b, c), logDensity, 1e-11);
  expectClose(families[name].logCdf(x, a, b, c), logCdf, 1e-10, 1e-300);
  expectClose(families[name].logTail(x, a, b, c), logTail, 1e-10, 1e-300);
});

const cases: [string, number[]][] = [
  ["Normal", [1, 2]],
  ["StudentT", [1, 0.5, 2]],
  ["StudentT", [1, 6, 2]],
  ["Cauchy", [1, 2]],
  ["Laplace", [1, 2]],
  ["LogNormal", [1, 0.5]],
  ["Gamma", [0.05, 2]],
  ["Gamma", [4000, 2]],
  ["InverseGamma", [3, 2]],
  ["Exponential", [3]],
  ["Weibull", [0.4, 2]],
  ["Weibull", [6, 2]],
  ["Beta", [0.05, 2]],
  ["Beta", [3, 8]],
  ["Uniform", [-1, 3]],
  ["Bernoulli", [0.3]],
  ["Binomial", [20, 0.8]],
  ["Binomial", [100_000, 0.3]],
  ["Poisson", [3.5]],
  ["Poisson", [400]],
  ["NegativeBinomial", [6, 0.7]],
  ["DiscreteUniform", [-2, 5]],
];

test.each(cases)("draws of %s %j follow the distribution function", (name, [a, b, c]) => {
  const family = families[name];
  const random = new Random(1);
  const draws = sample(30_000, () => family.draw(random, a, b, c));
  expectDistribution(draws, (x) => Math.exp(family.logCdf(x, a, b, c)), family.discrete);
});

test.each(cases)("%s %j handles invalid values and parameters", (name, parameters) => {
  const family = families[name];
  const random = new Random(1);
  const [a, b, c] = parameters;
  for (const x of [NaN, Infinity, -Infinity, ...(family.discrete ? [0.5] : [])]) {
    expect(family.logDensity(x, a, b, c)).toBe(-Infinity);
  }
  expectClose(distributions.logMass(family, -Infinity, Infinity, a, b, c), 0);
  const x = family.draw(random, a, b, c);
  parameters.forEach((_, at) => {
    const mayBeNegative = parameters[at] === 1 || name.endsWith("Uniform");
    for (const bad of [NaN, Infinity, -Infinity, ...(mayBeNegative ? [] : [-1])]) {
      const [a, b, c] = parameters.with(at, bad);
      expect(family.logDensity(x, a, b, c)).toBe(-Infinity);
      expect(family.draw(random, a, b, c)).toBeNaN();
      expect(distributions.logMass(family, 0, 1, a, b, c)).toBeNaN();
      expect(distributions.drawBetween(random, family, 0, 1, a, b, c)).toBeNaN();
    }
  });
});

test("draws with tiny shapes stay where the density is finite", () => {
  const random = new Random(2);
  for (const name of ["Gamma", "InverseGamma", "Beta"]) {
    for (const shape of [1e-3, 1e-300]) {
      const draws = sample(500, () => families[name].draw(random, shape, shape, NaN));
      const densities = draws.map((x) => families[name].logDensity(x, shape, shape, NaN));
      expect(densities.every(Number.isFinite)).toBe(true);
    }
  }
  expectMean(
    sample(10_000, () => distributions.Beta.draw(random, 1e-320, 3e-320)),
    0.25,
  );
});
