import { describe, expect, test } from "vitest";
import { dataOf } from "../support/sampler.js";
import { compile, Random } from "./compile.js";
import { evenly, integers } from "./domains.js";
import { normal, product, sum } from "./formulas.js";
import { holdToExact } from "./harness.js";

function valuesOf(definitions: string): (name: string) => number[] {
  const source = `A = [[4, 1, 2], [1, 3, 0], [2, 0, 5]]\nB = [[1, 2, 3], [4, 5, 6]]\n${definitions}`;
  const module = compile(`a ~ Normal(0, sd: 1)\n${source}`);
  const sampler = module.createSampler(dataOf({}), new Random(1, 0));
  sampler.initialise(0);
  return (name) => [...sampler.read(name)];
}

describe("matrix algebra", () => {
  test("multiplies, slices and stacks", () => {
    const read = valuesOf(`chain = B @ A @ transpose(B)
      wide = B @ A
      mixed = 1 + 2 * B @ [1, 0, 1]
      corner = A[2..3, 1..2]
      column = A[2..3, 3]
      blocks = blockdiag(A[1..2, 1..2], 7, [[8]])
      squares = [i^2 for i in 2..4]
      rows = sum(B[i] for i in 1..2)
      nothing = sum(i for i in 1..0)
      scaled = mean((i * B) @ A for i in 1..19)`);
    expect(read("wide")).toEqual([12, 7, 17, 33, 19, 38]);
    expect(read("chain")).toEqual([77, 185, 185, 455]);
    expect(read("mixed")).toEqual([9, 21]);
    expect(read("corner")).toEqual([1, 3, 2, 0]);
    expect(read("column")).toEqual([0, 5]);
    expect(read("blocks")).toEqual([4, 1, 0, 0, 1, 3, 0, 0, 0, 0, 7, 0, 0, 0, 0, 8]);
    expect(read("squares")).toEqual([4, 9, 16]);
    expect(read("rows")).toEqual([5, 7, 9]);
    expect(read("nothing")).toEqual([0]);
    expect(read("scaled")).toEqual([120, 70, 170, 330, 190, 380]);
  });

  test("decomposes a symmetric matrix, largest first", () => {
    const read = valuesOf(`W = eigenvectors(A)
      D = eigenvalues(A)
      errors = blockdiag(W @ diag(D) @ transpose(W) - A, transpose(W) @ W - identity(3))
      tied = eigenvalues([[2, 1], [1, 2]])
      lopsided = eigenvalues([[2, 1], [0, 2]])`);
    expect(Math.max(...read("errors").map(Math.abs))).toBeLessThan(1e-13);
    expect(read("D")).toEqual(read("D").toSorted((a, b) => b - a));
    read("tied").forEach((value, at) => expect(value).toBeCloseTo([3, 1][at], 13));
    expect(read("lopsided")).toEqual([NaN, NaN]);
  });
});

const y = Array.from({ length: 28 }, (_, t) => Math.sin(t * 0.7) + Math.cos(t * t) / 2);
const likelihoodFrom = (start: number, mean: (t: number) => number): number =>
  product(y.slice(start), (value, t) => normal(value, mean(start + t), 1));

holdToExact({
  "a lag that is drawn": {
    model: `data y[t]
      lead ~ DiscreteUniform(1, 4)
      a ~ Normal(0, sd: 1)
      y[t] ~ Normal(a * y[t - lead], sd: 1)`,
    data: { y },
    // The lag is enumerated given its coefficient here. `test/kernels/parameters/selection` has it with that integrated out.
    off: ["selection"],
    sweeps: 300_000,
    over: { lead: integers(1, 4), a: evenly(-3, 3) },
    weight: ({ lead, a }) => normal(a, 0, 1) * likelihoodFrom(4, (t) => a * y[t - lead]),
  },
  "a window whose ends are drawn": {
    model: `data y[t]
      near ~ DiscreteUniform(1, 2)
      far ~ DiscreteUniform(3, 20)
      a ~ Normal(0, sd: 1)
      y[t] ~ Normal(a * mean(y[t-i]^2 - y[t-i-1] for i in near..far), sd: 1)`,
    data: { y },
    over: { near: integers(1, 2), far: integers(3, 20), a: evenly(-5, 5) },
    weight: ({ near, far, a }) =>
      normal(a, 0, 1) *
      likelihoodFrom(21, (t) => {
        const terms = integers(near, far).map(([i]) => y[t - i] ** 2 - y[t - i - 1]);
        return (a * sum(terms)) / terms.length;
      }),
  },
});
