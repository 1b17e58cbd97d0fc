import { afterEach, expect, test, vi } from "vitest";
import { Random } from "../../../runtime/random.js";
import { createKernels } from "../../../runtime/simd/index.js";
import { LOG_SMALLEST_WEIGHT } from "../../../runtime/simd/limits.js";
import { PlainKernels } from "../../../runtime/simd/plain-kernels.js";
import { SimdKernels } from "../../../runtime/simd/simd-kernels.js";
import { table } from "./enumeration.js";

afterEach(() => vi.unstubAllGlobals());

function exponentiate(logs: number[]): number[] {
  const kernels = new SimdKernels();
  const { values } = kernels.reserve({ values: logs.length + 2 }, {});
  values.set(logs);
  kernels.exponentiate(values, logs.length);
  return [...values.subarray(0, logs.length)];
}

test("exp loses no more than the rounding of its argument", () => {
  const random = new Random(1);
  const logs = table(50001, () => LOG_SMALLEST_WEIGHT * random.uniform() ** 3);
  const errors = exponentiate(logs).map(
    (value, i) => Math.abs(value / Math.exp(logs[i]) - 1) / (4 - logs[i]),
  );
  expect(Math.max(...errors)).toBeLessThan(2 * Number.EPSILON);
});

test("exp is exact at 0, and 0 for whatever is negligible or impossible", () => {
  expect(exponentiate([0, -236, -720, -1e300, -Infinity, NaN])).toEqual([1, 0, 0, 0, 0, 0]);
});

test("the twin stands in only where WebAssembly is missing", () => {
  expect(createKernels()).toBeInstanceOf(SimdKernels);
  vi.stubGlobal("WebAssembly", undefined);
  expect(createKernels()).toBeInstanceOf(PlainKernels);
});
