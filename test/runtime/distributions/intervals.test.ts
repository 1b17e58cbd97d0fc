import { expect, test } from "vitest";
import * as distributions from "../../../runtime/distributions/index.js";
import { Random } from "../../../runtime/random.js";
import { expectClose, expectDistribution, logIntegral, sample } from "./checks.js";

const { drawBetween, logMass, normalLogMass, Gamma, Normal, Poisson, Uniform } = distributions;
const families = distributions as unknown as Record<string, distributions.ScalarFamily>;

test("the normal mass matches quadrature at every width and distance", () => {
  for (const low of [-50, -6, -1, -0.14, 0, 0.3, 1.9, 25]) {
    for (const width of [1e-11, 0.005, 0.02, 0.19, 0.28, 0.3, 3]) {
      const expected = logIntegral((x) => Normal.logDensity(x, 0, 1), low, low + width);
      expectClose(normalLogMass(2 * low, 2 * (low + width), 0, 2), expected);
    }
  }
  expectClose(normalLogMass(101, Infinity, 1, 2), Normal.logTail(101, 1, 2));
  expectClose(normalLogMass(-Infinity, 2, 1, 2), Normal.logCdf(2, 1, 2));
});

type Case = [name: string, low: number, high: number, parameters: number[]];

const bounded: Case[] = [
  ["Normal", 0, 3, [1, 2]],
  ["Normal", -1, 9, [1, 2]],
  ["Normal", 2, 3, [1, 2]],
  ["Normal", 1, 5, [1, 2]],
  ["Normal", -100, -99.9, [1, 2]],
  ["StudentT", 500, 900, [1, 4, 2]],
  ["StudentT", -3, -3 + 1e-9, [1, 4, 2]],
  ["Cauchy", -1e9, -1e8, [1, 2]],
  ["Laplace", 0.9999, 1.0003, [1, 2]],
  ["Laplace", 3000, 3005, [1, 2]],
  ["LogNormal", 1e6, 2e6, [0, 0.5]],
  ["Gamma", 100, 101, [5000, 2]],
  ["Gamma", 9000, 9010, [5000, 2]],
  ["Gamma", 2490, 2530, [5000, 2]],
  ["Gamma", 1, 1 + 1e-10, [3, 2]],
  ["Gamma", 0.1, 4, [1e-3, 1e-3]],
  ["InverseGamma", 3, 3.02, [4000, 4000]],
  ["InverseGamma", 0.1, 0.1002, [4000, 4000]],
  ["Exponential", 400, 401, [3]],
  ["Beta", 0.9, 0.901, [3000, 7000]],
  ["Beta", 0.0099, 0.01, [3000, 7000]],
  ["Beta", 0.1, 0.8, [1e-4, 1e-4]],
  ["Uniform", 0, 0.1, [-1, 3]],
  ["Bernoulli", 0.5, 3, [1e-9]],
  ["Binomial", 900, 2000, [1000, 0.3]],
  ["Poisson", 200, 260, [3.5]],
  ["Poisson", 2.5, 40, [1000]],
  ["Poisson", 8, 10, [9]],
  ["NegativeBinomial", 300, 500, [6, 0.7]],
  ["DiscreteUniform", -9, 30, [-2, 1000]],
  ["DiscreteUniform", 5e11, 5e11 + 3, [0, 1e12]],
];

test.each(bounded)(
  "the mass of %s from %d to %d sums its density",
  (name, low, high, [a, b, c]) => {
    const family = families[name];
    const logDensity = (x: number) => family.logDensity(x, a, b, c);
    const actual = logMass(family, low, high, a, b, c);
    if (!family.discrete) return expectClose(actual, logIntegral(logDensity, low, high), 1e-10);
    let share = 0;
    for (let x = Math.ceil(low); x <= high; x++) share += Math.exp(logDensity(x) - actual);
    expectClose(share, 1, 1e-10);
  },
);

test.each<Case>([
  ...bounded,
  ["Normal", 101, Infinity, [1, 2]],
  ["StudentT", -Infinity, -50, [1, 0.5, 2]],
  ["Cauchy", -1, Infinity, [1, 2]],
  ["Gamma", -Infinity, 10, [5000, 2]],
  ["Gamma", 1, Infinity, [1e-3, 1e-3]],
  ["InverseGamma", 5, Infinity, [4000, 4000]],
  ["Beta", 0.99, 7, [3000, 7000]],
  ["Uniform", 2.9, Infinity, [-1, 3]],
  ["Poisson", 1, Infinity, [0.3]],
])("draws of %s from %d to %d follow the mass", (name, low, high, [a, b, c]) => {
  const family = families[name];
  const random = new Random(1);
  const count = name === "Normal" ? 50_000 : 4000;
  const draws = sample(count, () => drawBetween(random, family, low, high, a, b, c));
  expect(draws.every((x) => x >= low && x <= high)).toBe(true);
  const whole = logMass(family, low, high, a, b, c);
  const cdf = (x: number) => Math.exp(logMass(family, low, x, a, b, c) - whole);
  expectDistribution(draws, cdf, family.discrete);
});

test.each<[distributions.ScalarFamily, number, number, number[]]>([
  [Normal, 1, 1, [0, 1]],
  [Gamma, -3, 0, [2, 1]],
  [Gamma, 2, 1, [2, 1]],
  [Uniform, 4, 5, [0, 1]],
  [Poisson, 1.2, 1.8, [3]],
  [Poisson, 1, Infinity, [0]],
])("an interval without mass has no draw (%#)", (family, low, high, [a, b]) => {
  expect(logMass(family, low, high, a, b)).toBe(-Infinity);
  expect(drawBetween(new Random(1), family, low, high, a, b)).toBeNaN();
});
