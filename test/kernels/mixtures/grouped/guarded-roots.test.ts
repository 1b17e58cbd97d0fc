import { expect, test } from "vitest";
import { Random } from "../../../../runtime/index.js";
import { compile, dataOf, warmedUp } from "../../../support/sampler.js";

const START = "index k in 1..4\na[k] ~ Normal(0, sd: 1)";

test("a condition inside a root keeps a subscript in range", () => {
  const root = "root((if k > 2 then v * exp(a[k-2]) else v) - 1 for v in 0..inf)";
  const sampler = compile(`${START}\nr[k] = ${root}\n`).createSampler(dataOf({}), new Random(1, 0));
  sampler.simulate();
  const a = sampler.read("a");
  [1, 1, Math.exp(-a[0]), Math.exp(-a[1])].forEach((exact, k) =>
    expect(sampler.read("r")[k]).toBeCloseTo(exact, 11),
  );
});

test("so does a condition around a root that a slice step cannot move", () => {
  const module = compile(`index t in rows\ndata y[t]\n${START}
    s ~ LogNormal(0, sd: 0.3)
    x[k] ~ Normal(0, sd: if k < 4 then s * root(v^3 + v - exp(a[k+1]) for v in 0..inf) else s)
    y[t] ~ Normal(x[3], sd: 3)\n`);
  const sampler = warmedUp(module, dataOf({ y: [0.5, 1] }), { warmup: 5 });
  expect(Number.isFinite(sampler.logDensity())).toBe(true);
});

test("a root with no change of sign is named when a start or a simulation fails", () => {
  const module = compile(`index t in rows\ndata y[t]\na ~ Gamma(shape: 2, rate: 1)
    y[t] ~ Normal(root(v^2 + a for v in 0..inf), sd: 1)\n`);
  const sampler = module.createSampler(dataOf({ y: [0.5, 1] }), new Random(1, 0));
  const failure = expect.objectContaining({
    hint: expect.stringContaining("does not change sign between 0 and inf"),
  });
  expect(() => sampler.simulate()).toThrow(failure);
  expect(() => sampler.initialise(0)).toThrow(failure);
});
