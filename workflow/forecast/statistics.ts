import { finiteOrNull, mean, quantile, variance } from "../diagnostics/estimates.js";
import type { Element } from "./subjects.js";
import type { NumberForecast, RowEstimates } from "./types.js";

const BATCHES = 20;

/** `q05` for 0.05 and `q97.5` for 0.975. */
export function quantileName(probability: number): `q${string}` {
  const percentage = Number((100 * probability).toPrecision(12));
  return `q${percentage >= 1 && percentage < 10 ? "0" : ""}${percentage}`;
}

export function surviving(draws: Float64Array): Float64Array {
  return draws.filter((draw) => !Number.isNaN(draw));
}

/** By batch means: neighbouring draws come from the same posterior draw or from the next. */
function errorOfMean(draws: Float64Array): number {
  const count = Math.min(BATCHES, draws.length);
  const edge = (batch: number): number => Math.floor((batch * draws.length) / count);
  const means = Array.from({ length: count }, (_, at) =>
    mean(draws.subarray(edge(at), edge(at + 1))),
  );
  return Math.sqrt(variance(means) / count);
}

function summariseNumbers(
  draws: Float64Array,
  probabilities: readonly number[],
  isWhole: boolean,
): NumberForecast {
  const sorted = draws.toSorted();
  const at = (p: number): number =>
    isWhole ? sorted[Math.round(p * (sorted.length - 1))] : quantile(sorted, p);
  const quantiles = probabilities.map((p) => [quantileName(p), finiteOrNull(at(p))]);
  return {
    mean: finiteOrNull(mean(draws)),
    sd: finiteOrNull(Math.sqrt(variance(draws))),
    mcse: finiteOrNull(errorOfMean(draws)),
    ...Object.fromEntries(quantiles),
  };
}

function summariseLevels(codes: Float64Array, levels: string[]): Record<string, number | null> {
  const counts = new Float64Array(levels.length);
  for (const code of codes) counts[code - 1]++;
  return Object.fromEntries(
    levels.map((level, at) => [level, finiteOrNull(counts[at] / codes.length)]),
  );
}

export function summariseRow(
  cells: readonly { element: Element; draws: Float64Array }[],
  probabilities: readonly number[],
): Pick<RowEstimates, "series" | "categories"> {
  const series = cells.flatMap(({ element: { name, levels, isWhole }, draws }) =>
    levels ? [] : [[name, summariseNumbers(surviving(draws), probabilities, isWhole)]],
  );
  const categories = cells.flatMap(({ element: { name, levels, grades = levels }, draws }) =>
    grades ? [[name, summariseLevels(surviving(draws), grades)]] : [],
  );
  return { series: Object.fromEntries(series), categories: Object.fromEntries(categories) };
}
