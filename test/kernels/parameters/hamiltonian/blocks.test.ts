import { expect, test } from "vitest";
import { explain } from "../../../../index.js";
import { mean, variance } from "../../../../workflow/diagnostics/estimates.js";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";

// `z` shows the state, and each row reads one coefficient, so every posterior is an integral in one dimension.
const MODEL = `index t in rows
index k in 1..3
index j in 1..8
data z[t]
data c[t]: int
data n[t]: int
b[k, j] ~ Normal(0.1 * j, var: 0.5 * k)
s[t] ~ Categorical([0.4, 0.4, 0.2]) over k
z[t] ~ Normal(100 * s[t], sd: 1)
n[t] ~ Poisson(softplus(sum(if c[t] == j then b[s[t], j] + relu(b[s[t], j]) else 0 for j)))`;
const ROWS = Array.from({ length: 86 }, (_, row) => ({
  state: row < 80 ? 1 : 2,
  c: (row % 8) + 1,
  n: (row * 7) % ((row % 8) + 2),
}));

const softplus = (x: number): number => Math.log(1 + Math.exp(x));
const POISSON = {
  model: MODEL,
  cell: (n: number) => n,
  logLikelihood: (n: number, x: number) => n * Math.log(softplus(x)) - softplus(x),
};
const LOGIT = {
  model: MODEL.replace("Poisson(softplus(", "Bernoulli(logistic("),
  cell: (n: number) => Number(n > 0),
  logLikelihood: (n: number, x: number) => -softplus(n > 0 ? -x : x),
};

function moments({ logLikelihood }: typeof POISSON, state: number, j: number): number[] {
  const own = ROWS.filter((row) => row.state === state && row.c === j);
  const sums = [0, 0, 0];
  for (let b = -10; b < 10; b += 0.002) {
    const log = own.reduce((sum, { n }) => sum + logLikelihood(n, b + Math.max(b, 0)), 0);
    const weight = Math.exp(log - (b - 0.1 * j) ** 2 / state);
    sums.forEach((_, power) => (sums[power] += weight * b ** power));
  }
  return [sums[1] / sums[0], sums[2] / sums[0]];
}

test.each([
  ["counts", POISSON],
  ["a logit", LOGIT],
])("blocks of %s with many rows, few and none agree with quadrature", (_, child) => {
  const module = compile(child.model);
  expect(module.description.steps[0].summary).toContain("Hamiltonian");
  const column = (pick: (row: (typeof ROWS)[number]) => number) => ROWS.map(pick);
  const data = dataOf({
    z: column(({ state }) => 100 * state),
    c: column(({ c }) => c),
    n: column(({ n }) => child.cell(n)),
  });
  const sampler = warmedUp(module, data, { warmup: 200 });
  const batches = Array.from({ length: 40 }, () =>
    Array.from({ length: 75 }, () => (sampler.sweep(false), [...sampler.read("b")])),
  );
  for (let cell = 0; cell < 24; cell++) {
    moments(child, Math.floor(cell / 8) + 1, (cell % 8) + 1).forEach((truth, at) => {
      const means = batches.map((draws) => mean(draws.map((b) => b[cell] ** (at + 1))));
      const error = Math.sqrt(variance(means) / means.length);
      expect(Math.abs(mean(means) - truth)).toBeLessThan(4.5 * error);
      // A wrong gradient would leave the posterior right, but the steps tiny.
      if (at === 0) expect(error).toBeLessThan(cell < 8 ? 0.02 : 0.05);
    });
  }
});

test.each([
  ["a small block", "index j in 1..8", "index j in 1..3"],
  ["a truncated prior", "0.5 * k)", "0.5 * k) in (-1, inf)"],
  ["a requirement", "data z[t]", "data z[t]\nrequire b[1, 1] < b[1, 2]"],
  ["a threshold", "relu(", "(if b[s[t], j] > 1 then 1 else 0) + relu("],
  ["a function with no derivative here", "relu(", "lgamma(1 + exp(b[s[t], j])) + relu("],
])("slices stay for %s", (_, from, to) => {
  const { steps } = explain({ text: MODEL.replace(from, to) });
  expect(steps[0].kernel).toContain("slice sampling");
});

test("a linear probability stays at most 1 where every row is a success", () => {
  const module = compile(`index t in rows
index j in 1..8
data c[t]: int
data n[t]: int
b[j] ~ Normal(0.5, sd: 0.2)
n[t] ~ Bernoulli(sum(if c[t] == j then b[j] else 0 for j))`);
  const c = Array.from({ length: 80 }, (_, row) => (row % 8) + 1);
  const sampler = warmedUp(module, dataOf({ c, n: c.map(() => 1) }), { warmup: 200 });
  const draws = Array.from({ length: 500 }, () => (sampler.sweep(false), [...sampler.read("b")]));
  expect(Math.max(...draws.flat())).toBeLessThanOrEqual(1);
  expect(new Set(draws.map(([first]) => first)).size).toBeGreaterThan(100);
});
