import { describe, expect, test } from "vitest";
import { Random } from "../../../../runtime/index.js";
import { conditionalCheck, jointCheck } from "../../../../workflow/verify/index.js";
import { holdToExact } from "../../../exact/harness.js";
import { compile, dataOf } from "../../../support/sampler.js";
import { BUNDLED, UNIFORM, smoothedWith } from "./smoothed.js";

const data = { phase: [..."aaabbb"], z: [..."pppqqq"] };
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const logTotal = (logs: number[]) =>
  Math.max(...logs) + Math.log(total(logs.map((log) => Math.exp(log - Math.max(...logs)))));
const logLogistic = (x: number) => Math.min(x, 0) - Math.log1p(Math.exp(-Math.abs(x)));
const divergence = (p: number, logQ: number) => (p - Math.exp(logQ)) * (Math.log(p) - logQ);

describe("weights under a bound on their divergence", () => {
  const report = ({ w }) => [w[0], w[2]];
  holdToExact({
    "two phases, by quadrature": {
      model: UNIFORM,
      data,
      exact: [0.60221, 0.42765],
      rounding: 5e-6,
      report,
      sweeps: 8000,
    },
    "the same without a bound": {
      model: UNIFORM,
      set: { B: Infinity },
      data,
      exact: [0.8, 0.2],
      report,
      sweeps: 3000,
    },
    "the probability of those labels": {
      model: UNIFORM,
      data,
      simulated: true,
      exact: [0.0133324],
      rounding: 5e-8,
      report: ({ w }) => [(w[0] * w[3]) ** 3],
    },
  });

  test.each([
    [0.5, 0.176041, 0.823959],
    [0.2, 0.016197, 0.531014],
  ])("a first weight of %d allows %d to %d", (weight, low, high) => {
    const model = `index t in rows\n${UNIFORM}\nends = logistic([end(2, 1, -1), end(2, 1, 1)])\n`;
    const sampler = compile(model).createSampler(dataOf(data), new Random(1, 0));
    sampler.write("x", [Math.log(weight / (1 - weight)), 0, 0, 0]);
    expect(sampler.read("ends")[0]).toBeCloseTo(low, 6);
    expect(sampler.read("ends")[1]).toBeCloseTo(high, 6);
  });

  test("every prior draw has A at most B and at most J, down to shapes below 1e-8", () => {
    const K = 40;
    const model = smoothedWith({ gamma: "gamma = 2", alpha: "alpha = 1" });
    const z = Array.from({ length: K }, (_, k) => `k${10 + k}`);
    const phase = z.map((_, k) => "ab"[k % 2]);
    const sampler = compile(model).createSampler(dataOf({ z, phase }), new Random(1, 0));
    let [smallest, largest] = [1, 0];
    for (let draw = 0; draw < 100; draw++) {
      sampler.simulate();
      smallest = Math.min(smallest, ...sampler.read("g"));
      const floored = [...sampler.read("w")].slice(0, K).map((weight) => Math.max(weight, 1e-5));
      const p = floored.map((weight) => weight / total(floored));
      const x = [...sampler.read("x")].slice(K, -1);
      const logs = p.map(
        (_, k) => total(x.slice(0, k).map((v) => logLogistic(-v))) + logLogistic(x[k] ?? Infinity),
      );
      const J = total(p.map((weight, k) => divergence(weight, logs[k])));
      const cell = (from: number, to: number) =>
        from < to ? divergence(total(p.slice(from, to)), logTotal(logs.slice(from, to))) : 0;
      const A = Math.max(...x.map((_, k) => cell(0, k) + cell(k, k + 1) + cell(k + 1, K)));
      expect(A).toBeLessThanOrEqual(Math.min(3, J) + 1e-9);
      largest = Math.max(largest, A);
    }
    expect(smallest).toBeLessThan(1e-8);
    expect(largest).toBeGreaterThan(2.99);
  });

  test("the sweep keeps the joint distribution, with the parent and both concentrations free", () => {
    const module = compile(BUNDLED, { set: { B: 0.5 } });
    for (const check of [conditionalCheck, jointCheck]) {
      const { status, detail } = check(module, { effort: 0.3 });
      expect(status, detail).toBe("pass");
    }
  });
});
