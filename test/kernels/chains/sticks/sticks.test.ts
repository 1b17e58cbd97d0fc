import { describe, expect, it } from "vitest";
import { checkModel } from "../../../../compiler/index.js";
import { Random } from "../../../../runtime/index.js";
import { normalLogCdf } from "../../../../runtime/math/normal.js";
import { tabledLogCdf } from "../../../../runtime/kernels/chains/sticks/log-cdf-table.js";
import { holdToExact } from "../../../exact/harness.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { QUICK } from "./cases.js";

holdToExact(QUICK);

const HEAD = "index t in rows\nindex j, k in 1..\ndata x[t]\ndata y[t]\n";
const CHAIN = `${HEAD}a[j, k] ~ Normal(0, sd: 1)
  mu[k] ~ Normal(0, sd: 1)
  s[first] ~ Categorical(sticks(0.5 for k))
  s[t] ~ Categorical(sticks(Phi(a[s[t-1], k] + x[t]) for k))
  y[t] ~ Normal(mu[s[t]], sd: 1)`;

function planOf(source: string): string {
  return compile(source)
    .description.steps.map(({ summary }) => summary)
    .join("\n");
}

describe("sticks", () => {
  it("gives a probit chain latent normals, a sequence of slices and swaps", () => {
    const plan = planOf(CHAIN);
    expect(plan).toContain("a: Gibbs draw from a normal, given the latent normals");
    expect(plan).toContain("beam sampling under a fixed sequence of slices");
    expect(plan).toContain("exchange two elements of k");
  });

  it("finds beta fractions conjugate", () => {
    const plan = planOf(`${HEAD}v[k] ~ Beta(1, 2)\ns[t] ~ Categorical(sticks(v))`);
    expect(plan).toContain("v: Gibbs draw from a beta");
  });

  it("makes the elements that a definition names", () => {
    const module = compile(`${HEAD}third = sticks(0.25 for k)[3]\ny[t] ~ Normal(third, sd: 1)`);
    const sampler = module.createSampler(dataOf({ x: [0], y: [0] }), new Random(1, 0));
    sampler.initialise(0);
    expect(sampler.read("third")[0]).toBeCloseTo(0.75 ** 2 * 0.25, 12);
  });

  it.each([
    ["s[t] ~ Categorical(sticks(0.5))", "wrong-shape"],
    ["s[t] ~ Categorical(sticks(0.5 for j, k))", "wrong-shape"],
    ["s[t] ~ Categorical(sticks(1.5 for k))", "outside-support"],
    ["a[k] ~ Normal(0, sd: 1)\ns[t] ~ Categorical(sticks(a))", "may-leave-support"],
    ["s[t] ~ Categorical(sticks(0.5 for k)^2)", "not-measure"],
    ["s[t] ~ Categorical(sticks(Phi(s[t-1]) for k))", "no-start"],
  ])("refuses %s", (lines, code) => {
    const errors = checkModel(HEAD + lines, { name: "model" }).filter(
      ({ severity }) => severity === "error",
    );
    expect(errors.map((error) => error.code)).toEqual([code]);
  });

  it("scores a new row by a density that integrates to 1, where few old regimes suit it", () => {
    const data = dataOf({ x: [0, -2], y: [0, 0] });
    const sampler = compile(CHAIN).createSampler(data, new Random(1, 0));
    sampler.initialise(0);
    const state = sampler.save(["a", "mu", "s"]);
    const integrals = Array.from({ length: 40 }, () => {
      let integral = 0;
      for (let y = -8; y <= 8; y += 0.25) {
        sampler.restore(state);
        sampler.write("y", [0, y]);
        integral += 0.25 * Math.exp(sampler.stepper!.absorb(1));
      }
      return integral;
    });
    const mean = integrals.reduce((sum, one) => sum + one) / 40;
    const error = Math.sqrt(integrals.reduce((sum, one) => sum + (one - mean) ** 2, 0) / 39 / 40);
    expect(error).toBeLessThan(0.03);
    expect(Math.abs(mean - 1)).toBeLessThan(4.5 * error);
  });

  it("tables log Phi to 13 places", () => {
    let worst = 0;
    for (let x = -30; x < 12; x += 0.0037)
      worst = Math.max(worst, Math.abs(tabledLogCdf(x) - normalLogCdf(x)) / Math.max(1, -x));
    expect(worst).toBeLessThan(1e-13);
  });
});
