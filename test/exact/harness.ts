import { expect, test } from "vitest";
import { dataOf } from "../support/sampler.js";
import { compile, Random } from "./compile.js";
import { type Domain, eachPoint } from "./domains.js";

/** Quantities by name: a number for a scalar, otherwise a flat array without its lag rows. */
type Point = Record<string, any>;

export interface Case {
  /** The model, less its first line `index t in rows`. */
  model: string;
  data: Record<string, unknown[]>;
  /** The rows, from 0, at which sequences begin. */
  starts?: number[];
  set?: Record<string, number>;
  /** The grid or enumeration that the exact answer sums over, and the unnormalised posterior. */
  over?: Record<string, Domain>;
  weight?(point: Point): number;
  /** What is averaged; by default the first and second moments of everything in `over`. */
  report?(point: Point): (number | boolean)[];
  /** The mean of `report` given a point, where `over` leaves something integrated out. */
  given?(point: Point): (number | boolean)[];
  /** A closed form, in place of `over` and `weight`. */
  exact?: number[];
  /** Half of the last digit of `exact`, if it is rounded. */
  rounding?: number;
  sweeps?: number;
  /** Rules that are off in every run. */
  off?: string[];
  /** The rules that the second run goes without; `false` if there is no second run. */
  without?: string[] | false;
  /** Averages over draws of `simulate` in place of sweeps. */
  simulated?: boolean;
  /** A step that is to be the only one to move the labels. The others that do are left out. */
  alone?: RegExp;
  /** How many times as long the second run is, where the generic kernels mix slowly. */
  slower?: number;
}

const WARMUP = 500;
const BATCHES = 100;
const ERRORS_ALLOWED = 4.5;
/** The Monte Carlo error may be at most this share of the posterior standard deviation. */
const LARGEST_ERROR = 0.04;
const QUADRATURE_ERROR = 1e-6;
/** The long mode makes each case's second run in place of its first. */
const IS_LONG = import.meta.env.MODE === "long";

/** Each value, its square, and its product with the one before. */
export function moments(...values: (number | number[])[]): number[] {
  const flat = ([] as number[]).concat(...values);
  const result: number[] = [];
  flat.forEach((x, i) => (i ? result.push(x, x * x, x * flat[i - 1]) : result.push(x, x * x)));
  return result;
}

function reportOf({ report, over = {} }: Case): NonNullable<Case["report"]> {
  const names = Object.keys(over);
  return report ?? ((point) => moments(...names.map((name) => point[name])));
}

export function exactMeans(example: Case): number[] {
  if (example.exact) return example.exact;
  const report = example.given ?? reportOf(example);
  const sums: number[] = [];
  let total = 0;
  eachPoint(example.over!, (point, measure) => {
    const weight = measure * example.weight!(point);
    if (weight === 0) return;
    total += weight;
    report(point).forEach((value, i) => (sums[i] = (sums[i] ?? 0) + weight * Number(value)));
  });
  return sums.map((sum) => sum / total);
}

export function samplerOf(example: Case, without: string[] = []) {
  const { model, data, starts, set } = example;
  const rows = starts ? "index t in rows by sequence" : "index t in rows";
  const module = compile(`${rows}\n${model}\n`, {
    set,
    without: [...without, ...(example.off ?? [])],
  });
  const sampler = module.createSampler(dataOf(data, { sequenceStarts: starts }), new Random(1, 0));
  sampler.initialise(0);
  for (let sweep = 0; sweep < WARMUP; sweep++) sampler.sweep(true);
  const point: Point = {};
  for (const { name, axes } of module.description.quantities) {
    const get = axes.length
      ? () => withoutLagRows(sampler.read(name))
      : () => sampler.read(name)[0];
    Object.defineProperty(point, name, { get });
  }
  return { sampler, point, steps: module.description.steps };
}

function withoutLagRows(values: Float64Array): number[] {
  const kept: number[] = [];
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) kept.push(values[i]);
  return kept;
}

function partialSweep(sampler, steps, alone: RegExp): () => void {
  const own = steps.find(({ summary }) => alone.test(summary));
  expect(own, `a step matching ${alone}`).toBeDefined();
  const kept = steps.flatMap((step, index) =>
    step === own || !step.writes.includes("s") ? [index] : [],
  );
  return () => kept.forEach((index) => sampler.auditStep(index));
}

function disagreements(example: Case, exact: number[], without: string[]): string[] {
  const { sampler, point, steps } = samplerOf(example, without);
  const sweepOnce = example.alone
    ? partialSweep(sampler, steps, example.alone)
    : () => sampler.sweep(false);
  const report = reportOf(example);
  const length =
    ((example.sweeps ?? 15_000) * (without.length > 0 ? (example.slower ?? 1) : 1)) / BATCHES;
  const batches = exact.map(() => new Float64Array(BATCHES));
  const squares = exact.map(() => 0);
  expect(report(point)).toHaveLength(exact.length);
  for (let batch = 0; batch < BATCHES; batch++) {
    for (let sweep = 0; sweep < length; sweep++) {
      if (example.simulated) sampler.simulate();
      else sweepOnce();
      const values = report(point);
      for (let i = 0; i < exact.length; i++) {
        batches[i][batch] += Number(values[i]) / length;
        squares[i] += Number(values[i]) ** 2 / length / BATCHES;
      }
    }
  }
  return exact.flatMap((truth, i) => {
    const mean = batches[i].reduce((sum, x) => sum + x) / BATCHES;
    const scatter = batches[i].reduce((sum, x) => sum + (x - mean) ** 2, 0);
    const error = Math.sqrt(scatter / (BATCHES - 1) / BATCHES);
    const deviation = Math.sqrt(Math.max(0, squares[i] - mean ** 2));
    const slack = example.rounding ?? QUADRATURE_ERROR;
    const figures = `${i}: ${mean.toFixed(5)} ± ${error.toFixed(5)}, exactly ${truth.toFixed(5)}`;
    if (!(Math.abs(mean - truth) <= ERRORS_ALLOWED * error + slack)) return [`wrong ${figures}`];
    return error <= LARGEST_ERROR * deviation + QUADRATURE_ERROR ? [] : [`too noisy ${figures}`];
  });
}

/** Holds each case's sampler to its exact answer, as planned and with specialised rules off. */
export function holdToExact(cases: Record<string, Case>): void {
  for (const [name, example] of Object.entries(cases)) {
    let exact: number[] | undefined;
    const check = (without: string[]) => () => {
      exact ??= exactMeans(example);
      expect(exact.length).toBeGreaterThan(0);
      const found = disagreements(example, exact, without);
      expect(found.length, found.join("\n")).toBe(0);
    };

    const without = example.without ?? (example.simulated || example.alone ? false : ["all"]);
    if (!IS_LONG) test(name, check([]));
    else if (without) test(`${name}, without ${without.join(", ")}`, check(without));
    // The case has no second plan to try, and the other suites run its first.
    else test.skip(name);
  }
}
