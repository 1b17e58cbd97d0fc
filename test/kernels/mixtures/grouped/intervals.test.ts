import { describe, expect, test } from "vitest";
import { LogitBeta, Random, Roots, drawBetween, logMass } from "../../../../runtime/index.js";
import { logBeta } from "../../../../runtime/math/index.js";
import { between, integral } from "../../../exact/domains.js";
import { compile, dataOf } from "../../../support/sampler.js";

const softplus = (x: number) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** By quadrature on the scale of asinh, in pieces. */
function mass(low: number, high: number, a: number, b: number): number {
  const [from, width] = [Math.asinh(low), (Math.asinh(high) - Math.asinh(low)) / 40];
  let total = 0;
  for (let piece = 0; piece < 40; piece++) {
    total += integral(between(from + piece * width, from + (piece + 1) * width, 20), (z) => {
      const x = Math.sinh(z);
      return Math.cosh(z) * Math.exp(-a * softplus(-x) - b * softplus(x) - logBeta(a, b));
    });
  }
  return total;
}

describe.each([
  [-3e5, 2, 1e-8, 1e-8],
  [-1e9, -5e7, 1e-8, 0.3],
  [-4, 1e4, 2e-3, 1e-8],
  [-9, 1, 1e-8, 40],
  [-1, 3, 1e-12, 7],
  [0.5, 6, 30, 2],
  [-2, 2, 1, 1],
  [1, 1.0001, 0.5, 3],
])("LogitBeta between %d and %d with shapes %d and %d", (low, high, a, b) => {
  test("has the mass that quadrature gives", () => {
    expect(logMass(LogitBeta, low, high, a, b)).toBeCloseTo(Math.log(mass(low, high, a, b)), 8);
  });

  test("is drawn with its own distribution function", () => {
    const random = new Random(1, 0);
    const draws = 4000;
    const tenths = new Array(10).fill(0);
    const whole = logMass(LogitBeta, low, high, a, b);
    for (let draw = 0; draw < draws; draw++) {
      const x = drawBetween(random, LogitBeta, low, high, a, b);
      tenths[Math.floor(10 * Math.exp(logMass(LogitBeta, low, x, a, b) - whole))]++;
    }
    for (const count of tenths)
      expect(Math.abs(count - draws / 10)).toBeLessThan(4.5 * Math.sqrt(draws * 0.09));
  });
});

describe("root", () => {
  const valueOf = (expression: string) => {
    const module = compile(`a ~ Uniform(1, 2)\nr = ${expression}\n`);
    const sampler = module.createSampler(dataOf({}), new Random(1, 0));
    sampler.simulate();
    return { a: sampler.read("a")[0], r: sampler.read("r")[0] };
  };

  test.each<[string, (a: number) => number]>([
    ["root(x^2 - a for x in 0..2)", Math.sqrt],
    ["root(exp(x) - a / 1e9 for x in -inf..0)", (a) => Math.log(a / 1e9)],
    ["root(x + a for x in -inf..inf)", (a) => -a],
    ["root(root(v^2 - x for v in 0..inf) - a for x in 0..inf)", (a) => a * a],
  ])("solves %s", (expression, exact) => {
    const { a, r } = valueOf(expression);
    expect(r).toBeCloseTo(exact(a), 11);
  });

  test("has no value without a change of sign", () => {
    expect(valueOf("root(x^2 + a for x in 0..inf)").r).toBeNaN();
  });

  test("solves again only for inputs that have changed", () => {
    let calls = 0;
    const roots = new Roots((x, inputs) => (calls++, x ** 3 - inputs[0]), 1);
    const find = (input: number) => ((roots.inputs[0] = input), roots.find(0, 10));
    const first = [find(8), find(27)];
    const before = calls;
    expect([find(8), find(27)]).toEqual(first);
    expect(calls).toBe(before);
  });
});

describe("a line that reads its own earlier elements", () => {
  const model = (test: string) =>
    `index i, k in 1..3\nindex j in 1..2\nx[j, k] ~ Normal(1 + sum(if i ${test} k then x[j, i] else 0 for i), sd: 1e-9)\n`;

  test("draws them in order", () => {
    const sampler = compile(model("<")).createSampler(dataOf({}), new Random(1, 0));
    sampler.simulate();
    expect([...sampler.read("x")].map(Math.round)).toEqual([1, 2, 4, 1, 2, 4]);
  });

  test.each(["<=", ">", "!="])("is a circle with %s", (test) => {
    expect(() => compile(model(test))).toThrow(/itself|circle/);
  });
});
