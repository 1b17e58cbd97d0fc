import { expect } from "vitest";
import { Context } from "../../../runtime/context.js";
import { Random } from "../../../runtime/random.js";
import type { Rows } from "../../../runtime/rows.js";
import type { Kernels } from "../../../runtime/simd/kernels.js";
import { PlainKernels } from "../../../runtime/simd/plain-kernels.js";
import { SimdKernels } from "../../../runtime/simd/simd-kernels.js";

export const BACKENDS: [string, () => Kernels][] = [
  ["SIMD", () => new SimdKernels()],
  ["plain", () => new PlainKernels()],
];

/** What lag rows hold in a path, before and after. */
export const UNTOUCHED = -7;

/** The log weight of `label` on `row`. `previous` is undefined at the start of a sequence. */
export type LogTerm = (row: number, previous: number | undefined, label: number) => number;

export interface Posterior {
  logEvidence: number;
  chances: Map<string, number>;
}

export function seeded(seed: number): Context {
  return new Context(new Random(seed));
}

export function blankPath(rows: Rows): Int32Array {
  return rows.place.map((place) => (place < rows.lag ? UNTOUCHED : 0));
}

export function table(length: number, entry: (index: number) => number): number[] {
  return Array.from({ length }, (_, index) => entry(index));
}

/** Normal log weights at `[k * rows.count + t]`, with garbage on the lag rows. */
export function randomScores(rows: Rows, states: number, random: Random, spread = 1): number[] {
  return table(states * rows.count, (cell) =>
    rows.place[cell % rows.count] < rows.lag
      ? [NaN, Infinity, 1e300][cell % 3]
      : spread * random.normal(),
  );
}

export function logWeight(rows: Rows, path: Int32Array, term: LogTerm): number {
  let sum = 0;
  rows.place.forEach((place, row) => {
    if (place >= rows.lag)
      sum += term(row, place > rows.lag ? path[row - 1] : undefined, path[row]);
  });
  return Number.isNaN(sum) ? -Infinity : sum;
}

export function enumerate(rows: Rows, states: number, term: LogTerm): Posterior {
  const path = blankPath(rows);
  const logs = new Map<string, number>();
  const visit = (row: number): void => {
    if (row === rows.count) logs.set(path.join(), logWeight(rows, path, term));
    else if (rows.place[row] < rows.lag) visit(row + 1);
    else for (path[row] = 0; path[row] < states; path[row]++) visit(row + 1);
  };
  visit(0);
  const peak = Math.max(...logs.values());
  const total = [...logs.values()].reduce((sum, log) => sum + Math.exp(log - peak), 0);
  const chances = new Map([...logs].map(([key, log]) => [key, Math.exp(log - peak) / total]));
  return { logEvidence: peak + Math.log(total), chances };
}

/** Independent draws, judged by Pearson's statistic with rare paths pooled. */
export function expectFrequencies(
  { chances }: Posterior,
  draw: () => Int32Array,
  draws = 8000,
): void {
  const counts = new Map<string, number>();
  for (let i = 0; i < draws; i++) {
    const key = draw().join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  for (const key of counts.keys()) expect(chances.get(key), key).toBeGreaterThan(1e-12);
  let statistic = 0;
  let cells = 1;
  let pooledSeen = 0;
  let pooledExpected = 0;
  for (const [key, chance] of chances) {
    const seen = counts.get(key) ?? 0;
    if (chance * draws < 10) {
      pooledSeen += seen;
      pooledExpected += chance * draws;
    } else {
      statistic += (seen - chance * draws) ** 2 / (chance * draws);
      cells++;
    }
  }
  statistic += (pooledSeen - pooledExpected) ** 2 / Math.max(pooledExpected, 10);
  // Wilson and Hilferty's normal approximation, at four standard deviations.
  const variance = 2 / (9 * cells);
  expect(statistic).toBeLessThan(cells * (1 - variance + 4 * Math.sqrt(variance)) ** 3);
}

/** Checks what an audited draw claims, from a path that the same kernel drew. */
export function expectClaims(
  context: Context,
  rows: Rows,
  term: LogTerm,
  draw: () => Int32Array,
): void {
  const before = logWeight(rows, draw(), term);
  context.auditing = true;
  for (let i = 0; i < 5; i++) {
    const after = logWeight(rows, draw(), term);
    expect(context.claimed).toBeCloseTo(after - before, 8);
  }
}

export function samplingErrorAt(row: number): unknown {
  return expect.objectContaining({
    name: "SamplingError",
    message: expect.stringContaining("regime"),
    row,
  });
}
