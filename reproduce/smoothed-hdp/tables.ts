// Luo, Xiang and Xu (2018), figures 2 and 3.
import { readFileSync } from "node:fs";
import { timed } from "../../bench/cpu.js";
import { built } from "../../bench/library.js";
import { Random, type Sampler, type SamplerModule, drawCategory } from "../../runtime/index.js";
import { mean, variance } from "../../workflow/diagnostics/estimates.js";
import { normalised } from "../numbers.js";
import { type Table, withError, type Tables } from "../study.js";

const MODEL = new URL("../../models/mixtures/smoothed-hdp.stk", import.meta.url);
const FLOOR = 1e-5;
const [PRIOR_LABELS, FITTED_LABELS] = [100, 10];
const [PHASES, ROWS_A_PHASE] = [20, 50];

/** The bundled model with the paper's concentrations. */
function moduleFor(B: number): Promise<SamplerModule> {
  const text = readFileSync(MODEL, "utf8")
    .replace(/^gamma ~.*$/m, "gamma = 5")
    .replace(/^alpha ~.*$/m, "alpha = 1");
  return built({ text }, { set: { B } });
}

/** `labels` has a list for each phase, from 0. */
function samplerOf(module: SamplerModule, labels: number[][], size: number, seed: number): Sampler {
  const category = (
    codes: number[],
    count: number,
  ): { values: Float64Array; size: number; levels: string[] } => ({
    values: Float64Array.from(codes, (code) => code + 1),
    size: count,
    levels: Array.from({ length: count }, (_, level) => String(level + 1)),
  });
  const phases = labels.flatMap((own, phase) => own.map(() => phase));
  const series = { z: category(labels.flat(), size), phase: category(phases, labels.length) };
  return module.createSampler(
    { rows: phases.length, sequenceStarts: [0], series },
    new Random(seed, 0),
  );
}

function weightsOf(sampler: Sampler, size: number): number[][] {
  const all = [...sampler.read("w")];
  return Array.from({ length: all.length / size }, (_, j) => all.slice(j * size, (j + 1) * size));
}

/** The symmetric divergence over all labels, with both sides floored. */
function divergence(first: number[], second: number[]): number {
  const [p, q] = [first, second].map((own) => normalised(own.map((w) => Math.max(w, FLOOR))));
  return p.reduce((sum, weight, k) => sum + (weight - q[k]) * Math.log(weight / q[k]), 0);
}

function meanWithError(values: number[]): string {
  const draws = Float64Array.from(values);
  return withError(mean(draws), Math.sqrt(variance(draws) / draws.length));
}

const prior: Table = {
  header: ["B", "Repeats", "Paper", "Mean J", "Share over B", "CPU s"],
  async *lines(study) {
    for (const [B, repeats, published] of [
      [3, 1000, "about 3"],
      [Infinity, 1000, "about 10"],
      ...[1, 2, 4, 6, 8, 10].map((bound) => [bound, 100, "rises with B"] as const),
    ] as const) {
      const sampler = samplerOf(await moduleFor(B), [[0], [0]], PRIOR_LABELS, 1);
      const count = Math.ceil(repeats * study.effort);
      const { result, cpuSeconds } = await timed(async () =>
        Array.from({ length: count }, () => {
          sampler.simulate();
          const [first, second] = weightsOf(sampler, PRIOR_LABELS);
          return divergence(first, second);
        }),
      );
      const over = (result.filter((J) => J > B).length / count).toFixed(2);
      const name = B < Infinity ? String(B) : "none";
      yield [name, String(count), published, meanWithError(result), over, cpuSeconds.toFixed(1)];
    }
  },
};

/** Weights from the model, and labels from those weights after gamma noise. */
function simulated(module: SamplerModule): { truth: number[][]; labels: number[][] } {
  const sampler = samplerOf(
    module,
    Array.from({ length: PHASES }, () => [0]),
    FITTED_LABELS,
    1,
  );
  sampler.simulate();
  const truth = weightsOf(sampler, FITTED_LABELS);
  const random = new Random(2, 0);
  const labels = truth.map((weights) => {
    const noisy = Float64Array.from(
      normalised(weights.map((w) => w + Math.exp(random.logGamma(0.03)))),
    );
    return Array.from({ length: ROWS_A_PHASE }, () => drawCategory(random, noisy, FITTED_LABELS));
  });
  return { truth, labels };
}

const fitted: Table = {
  header: [
    "B",
    "Successive J, paper",
    "Successive J, draws",
    "Successive J, means",
    "J to the truth, phases 1-10",
    "Phases 11-20",
    "CPU s",
  ],
  async *lines(study) {
    const smoothed = await moduleFor(1);
    const { truth, labels } = simulated(smoothed);
    const draws = Math.ceil(200 * study.effort);
    const average = (values: number[]): string => mean(Float64Array.from(values)).toFixed(2);
    const successive = (w: number[][]): number[] =>
      w.slice(1).map((own, j) => divergence(w[j], own));
    for (const [name, module, published] of [
      ["1", smoothed, "under 1"],
      ["none", await moduleFor(Infinity), "3 to 7"],
    ] as const) {
      const sampler = samplerOf(module, labels, FITTED_LABELS, 3);
      const { result, cpuSeconds } = await timed(async () => {
        sampler.initialise(0);
        for (let sweep = 0; sweep < draws / 2; sweep++) sampler.sweep(true);
        return Array.from({ length: draws }, () => {
          sampler.sweep(false);
          return weightsOf(sampler, FITTED_LABELS);
        });
      });
      const means = truth.map((own, j) =>
        own.map((_, k) => mean(Float64Array.from(result, (w) => w[j][k]))),
      );
      const distances = means.map((own, j) => divergence(own, truth[j]));
      const columns = [
        result.flatMap(successive),
        successive(means),
        distances.slice(0, 10),
        distances.slice(10),
      ];
      yield [name, published, ...columns.map(average), cpuSeconds.toFixed(0)];
    }
  },
};

export const TABLES: Tables = {
  "smoothed-hdp-prior": prior,
  "smoothed-hdp-fit": fitted,
};
