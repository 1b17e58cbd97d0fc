import { expect, test } from "vitest";
import { Random } from "../../../../runtime/index.js";
import { mean, variance } from "../../../../workflow/diagnostics/estimates.js";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";

// Each row reads one coefficient. Its counts are so large that the prior has no say.
const model = (rate: string): string => `index t in rows
index j in 1..8
data c[t]: int
data n[t]: int
b[j] ~ Normal(0, sd: 5)
n[t] ~ Poisson(${rate})`;
const LINEAR = "sum(if c[t] == j then b[j] else 0 for j)";

function countsOf(rows: number, scatter: number): { c: number[]; n: number[] } {
  const random = new Random(3);
  const c = Array.from({ length: rows }, (_, row) => (row % 8) + 1);
  return { c, n: c.map((j) => Math.round(Math.exp(8 + j / 8 + scatter * random.normal()))) };
}

test.each([
  ["far from the prior's draws", `exp(${LINEAR})`, 0.015],
  ["that scatter more than the model allows", `exp(${LINEAR})`, 0.5],
  ["beside a power of zero", `exp(${LINEAR}) + (c[t] > 8)^exp(b[1])`, 0.015],
])("a short warm-up suffices for counts %s", (_, rate, scatter) => {
  const { c, n } = countsOf(80, scatter);
  const module = compile(model(rate));
  expect(module.description.steps[0].summary).toContain("Hamiltonian");
  const sampler = warmedUp(module, dataOf({ c, n }), { warmup: 100 });
  const draws = Array.from({ length: 300 }, () => (sampler.sweep(false), sampler.read("b")[0]));
  const own = n.filter((_, row) => c[row] === 1);
  const sd = 1 / Math.sqrt(mean(own) * own.length);
  // Four standard errors of 64 independent draws.
  expect(Math.abs(mean(draws) - Math.log(mean(own))) / sd).toBeLessThan(0.5);
  expect(Math.abs(Math.sqrt(variance(draws)) / sd - 1)).toBeLessThan(0.36);
});

test("nothing is learned after the warm-up", () => {
  const sampler = warmedUp(compile(model(`exp(${LINEAR})`)), dataOf(countsOf(80, 0.015)), {
    warmup: 12,
  });
  const learned = structuredClone(sampler.saveTuning());
  for (let sweep = 0; sweep < 10; sweep++) sampler.sweep(false);
  expect(sampler.saveTuning()).toEqual(learned);
});
