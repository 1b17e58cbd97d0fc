import { expect, test } from "vitest";
import { relaxGamma, relaxWeights } from "../../runtime/kernels/parameters/conjugate/relaxation.js";
import { Dirichlet, Random } from "../../runtime/index.js";

const DRAWS = 40_000;

/** Each sample is one move from a fresh exact draw, so the samples are independent. */
function expectMean(samples: number[], exact: number) {
  const mean = samples.reduce((a, b) => a + b) / samples.length;
  const variance = samples.reduce((sum, x) => sum + (x - mean) ** 2, 0) / samples.length;
  expect(Math.abs(mean - exact)).toBeLessThan(4.5 * Math.sqrt(variance / samples.length));
}

test.each([2, 3.5, 400])("a relaxed gamma of shape %d keeps its law and changes sides", (shape) => {
  const random = new Random(1);
  const before = Array.from({ length: DRAWS }, () => random.gamma(shape));
  const after = before.map((x) => relaxGamma(random, x, shape));
  expectMean(after, shape);
  expectMean(
    after.map((x) => (x - shape) ** 2),
    shape,
  );
  expectMean(
    after.map((x) => (x - shape) ** 3),
    2 * shape,
  );
  const covariance =
    after.reduce((sum, x, i) => sum + (x - shape) * (before[i] - shape), 0) / DRAWS;
  expect(covariance / shape).toBeLessThan(-0.6);
});

test("relaxed weights keep their Dirichlet law, tiny masses included", () => {
  const random = new Random(2);
  const mass = Float64Array.of(30, 2.5, 0.4, 1e-4);
  const total = mass.reduce((a, b) => a + b);
  const draws = Array.from({ length: DRAWS }, () => {
    const [weights, logs] = [new Float64Array(4), new Float64Array(4)];
    Dirichlet.draw(random, weights, logs, 0, mass, 4);
    expect(relaxWeights(random, weights, logs, 0, mass, 4)).toBe(true);
    return { weights, logs };
  });
  for (const at of [0, 1, 2]) {
    expectMean(
      draws.map(({ weights }) => weights[at]),
      mass[at] / total,
    );
    expectMean(
      draws.map(({ logs }) => Math.exp(2 * logs[at])),
      (mass[at] * (mass[at] + 1)) / (total * (total + 1)),
    );
  }
  expect(draws.every(({ logs }) => Number.isFinite(logs[3]))).toBe(true);
});
