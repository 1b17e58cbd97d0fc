import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readLines, type CsvLine } from "../bench/csv.js";
import type { DataInput, Fit, FitOptions, Summary } from "../index.js";
import { timedFit } from "./commands.js";
import type { Study } from "./study.js";

export interface TimedFit extends Fit {
  /** The least effective sample size and the CPU seconds, under `COST`. */
  cost: string[];
}

export const COST = ["Least ESS", "CPU s"];

/** Four chains of this many draws each at effort 1, after a quarter as many. */
export async function fitFor(
  study: Study,
  name: string,
  model: string,
  data: DataInput,
  { draws, ...options }: FitOptions & { draws: number },
): Promise<TimedFit> {
  const length = Math.ceil(draws * study.effort);
  const { result, cpuSeconds } = await timedFit(model, data, {
    ...options,
    draws: length,
    warmup: Math.ceil(length / 4),
    threads: 1,
    out: join(study.workFolder, name.replace(/[^\w.]+/g, "-")),
    overwrite: true,
  });
  const sizes = Object.values(result.summary.variables).map(({ ess_bulk }) => ess_bulk ?? Infinity);
  return { ...result, cost: [Math.min(...sizes).toFixed(0), cpuSeconds.toFixed(0)] };
}

export function meansOf({ variables }: Summary, ...names: string[]): string {
  return names.map((name) => variables[name].mean?.toFixed(2)).join(", ");
}

/** The likeliest number of clusters, with its probability. */
export function modalCount({ labels }: Summary): string {
  const mode = labels.z.occupied.reduce((a, b) => (b.probability > a.probability ? b : a));
  return `${mode.count} (${mode.probability.toFixed(2)})`;
}

/** The posterior medians of the parameters of each named cluster with over 2% of the rows. */
export function atomsOf({ labels }: Summary, ...names: string[]): string {
  return labels.z.regimes
    .filter(({ name, share }) => name !== "other" && share > 0.02)
    .map(({ parameters, share }) => {
      const medians = names.map((name) => parameters[name].q50?.toFixed(2));
      return `${medians.join(", ")} (${(100 * share).toFixed(0)}%)`;
    })
    .join("; ");
}

/** Those of all the chains of a run. */
export function readDraws(folder: string): CsvLine[] {
  const draws = join(folder, "draws");
  return readdirSync(draws).flatMap((file) => readLines(join(draws, file)));
}
