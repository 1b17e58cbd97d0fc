// What the benchmark and the reproduction of --method map share.
import type { ModeSearch } from "../runtime/methods/search/mode-search.js";
import type { ModelData, Sampler } from "../runtime/sampler.js";
import { mean } from "../workflow/diagnostics/estimates.js";
import { inPackage } from "../workflow/base/package-folder.js";
import { cpuSeconds } from "./cpu.js";
import { readCells } from "./csv.js";
import { vectorData } from "./library.js";

const MOST_SWEEPS = 2000;

export type Labels = ArrayLike<number | string>;

export interface Outcome {
  nmi: number;
  clusters: number;
  /** For a search, the mean of a restart. */
  sweeps: number;
  cpuSeconds: number;
}

function entropy(labels: readonly (number | string)[]): number {
  const counts = new Map<number | string, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  const shares = [...counts.values()].map((count) => count / labels.length);
  return -shares.reduce((sum, share) => sum + share * Math.log(share), 0);
}

/** Normalised mutual information, 2I / (H1 + H2). */
export function nmi(first: Labels, second: Labels): number {
  const apart = entropy(Array.from(first)) + entropy(Array.from(second));
  const joint = entropy(Array.from(first, (label, at) => `${label} ${second[at]}`));
  return apart === 0 ? 1 : (2 * (apart - joint)) / apart;
}

/** A bundled table whose last column is the class. */
export function classified(name: "wine" | "iris"): { data: ModelData; truth: string[] } {
  const lines = readCells(inPackage("models", "data", `${name}.csv`)).slice(1);
  return {
    data: vectorData(lines.map((cells) => cells.slice(0, -1).map(Number))),
    truth: lines.map((cells) => cells[cells.length - 1]),
  };
}

/** Leaves the sampler at the best of the restarts. */
export function search(sampler: Sampler, name: string, truth: Labels, restarts: number): Outcome {
  const began = cpuSeconds();
  const descents = Array.from({ length: restarts }, (_, restart) => ({
    ...(sampler.search as ModeSearch).run(restart, MOST_SWEEPS),
    state: sampler.save(),
  }));
  const spent = cpuSeconds() - began;
  sampler.restore(descents.reduce((a, b) => (b.objective < a.objective ? b : a)).state);
  const labels = sampler.read(name);
  const sweeps = mean(descents.map((descent) => descent.sweeps));
  return { nmi: nmi(labels, truth), clusters: new Set(labels).size, sweeps, cpuSeconds: spent };
}

/** One chain. Its figures are means over the second half, and the scoring is not timed. */
export function gibbs(
  sampler: Sampler,
  name: string,
  truth: Labels,
  sweeps: number,
  chain: number,
): Outcome & { draws: Outcome[] } {
  let spent = 0;
  const draws = Array.from({ length: sweeps }, (_, sweep): Outcome => {
    const began = cpuSeconds();
    if (sweep === 0) sampler.initialise(chain);
    sampler.sweep(sweep < sweeps / 2);
    spent += cpuSeconds() - began;
    const labels = sampler.read(name);
    return {
      nmi: nmi(labels, truth),
      clusters: new Set(labels).size,
      sweeps: sweep + 1,
      cpuSeconds: spent,
    };
  });
  return { ...average(draws.slice(sweeps / 2)), sweeps, cpuSeconds: spent, draws };
}

export function average(outcomes: readonly Outcome[]): Outcome {
  const of = (key: keyof Outcome): number => mean(outcomes.map((outcome) => outcome[key]));
  return {
    nmi: of("nmi"),
    clusters: of("clusters"),
    sweeps: of("sweeps"),
    cpuSeconds: of("cpuSeconds"),
  };
}
