import { expect, test } from "vitest";
import { Random } from "../../runtime/random.js";
import { expectDistribution, expectMean, sample } from "./distributions/checks.js";

function mixedDraws(random: Random) {
  return Array.from({ length: 501 }, () => [
    random.uniform(),
    random.normal(),
    random.exponential(),
    random.gamma(0.4),
    random.logGamma(7),
    random.poisson(80),
    random.binomial(1000, 0.4),
    random.integer(9),
  ]);
}

test("a state saved as JSON resumes every kind of draw exactly", () => {
  const original = new Random(5, 2);
  mixedDraws(original);
  const resumed = new Random(99);
  resumed.restoreState(JSON.parse(JSON.stringify(original.saveState())));
  expect(mixedDraws(resumed)).toEqual(mixedDraws(original));
});

test("the generator follows the published sequence of xoshiro128**", () => {
  const random = new Random(0);
  random.restoreState([1, 2, 3, 4]);
  for (const [high, low] of [
    [11520, 0],
    [5927040, 70819200],
    [2031721883, 1637235492],
  ]) {
    expect(random.uniform() * 2 ** 52).toBe((high >>> 6) * 2 ** 26 + (low >>> 6) + 0.5);
  }
});

test("bad seeds and damaged states are refused", () => {
  for (const seed of [-1, 0.5, NaN, 2 ** 53]) expect(() => new Random(seed)).toThrow(/seed/);
  for (const state of [[], [0, 0, 0, 0], [1, 2, 3, NaN]]) {
    expect(() => new Random(1).restoreState(state)).toThrow(/damaged/);
  }
});

test("neighbouring seeds and streams start independently", () => {
  const first = (seed: number, stream: number) => new Random(seed, stream).uniform();
  const neighbours = [
    (at: number) => first(at, 0),
    (at: number) => first(0, at),
    (at: number) => first(at * 2 ** 32, 1),
  ];
  for (const start of neighbours) {
    const draws = Float64Array.from({ length: 10_000 }, (_, at) => start(at));
    expectDistribution(draws, (x) => x);
    expectMean(
      draws.subarray(1).map((x, at) => (x - 0.5) * (draws[at] - 0.5)),
      0,
    );
  }
});

test.each<[string, (random: Random) => number, number, number]>([
  ["normal", (random) => random.normal(), 0, 1],
  ["exponential", (random) => random.exponential(), 1, 1],
  ["gamma(0.2)", (random) => random.gamma(0.2), 0.2, 0.2],
  ["gamma(1)", (random) => random.gamma(1), 1, 1],
  ["poisson(31)", (random) => random.poisson(31), 31, 31],
  ["binomial(100, 0.3)", (random) => random.binomial(100, 0.3), 30, 21],
  ["binomial(1e12, 1e-12)", (random) => random.binomial(1e12, 1e-12), 1, 1],
  ["integer(7)", (random) => random.integer(7), 3, 4],
])("%s has the right mean and variance", (_, draw, mean, variance) => {
  const random = new Random(1);
  const draws = sample(300_000, () => draw(random));
  expectMean(draws, mean);
  expectMean(
    draws.map((x) => (x - mean) ** 2),
    variance,
  );
});

test("the log of a gamma with a tiny shape is minus an exponential over the shape", () => {
  const random = new Random(2);
  expectDistribution(
    sample(20_000, () => 1e-300 * random.logGamma(1e-300)),
    Math.exp,
  );
  expect(random.logGamma(0)).toBe(-Infinity);
});
