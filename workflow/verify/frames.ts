import type { ModelDescription, SeriesDescription } from "../../runtime/description.js";
import type { Random } from "../../runtime/random.js";
import type { ModelData, Series } from "../../runtime/sampler.js";
import { rowWidth } from "../data/layout.js";
import { numberedLevels } from "../data/series.js";
import { modelledRows } from "../sequential/coverage.js";

/** The shape of one small data set. */
interface Design {
  /** The modelled rows of each sequence. */
  lengths: number[];
  hasGaps: boolean;
}

/** The range of made-up numbers. Nothing says which suits a model, so they are tried in turn. */
export interface Recipe {
  reals: [number, number];
  integers: [number, number];
}

export const RECIPES: readonly Recipe[] = [
  { reals: [-1.5, 2], integers: [0, 3] },
  { reals: [0.5, 3], integers: [1, 2] },
  { reals: [0.1, 0.9], integers: [0, 1] },
  { reals: [0.1, 0.9], integers: [1, 1] },
];

/** Few rows let the chains cross the prior quickly; more rows reach more of each step's code. */
export function designsFor({
  dimensions,
  factors,
  sequenceColumn,
  series,
}: ModelDescription): Design[] {
  if (!dimensions.some(({ kind }) => kind === "rows")) return [{ lengths: [], hasGaps: false }];
  const isSplit = sequenceColumn !== undefined;
  // Draws that heed a factor are made by rejection, which each further row makes slower.
  if (factors === "rows") {
    return [
      { lengths: [2], hasGaps: false },
      { lengths: [3], hasGaps: false },
      { lengths: isSplit ? [3, 1] : [5], hasGaps: false },
      { lengths: isSplit ? [2, 2] : [4], hasGaps: series.some(({ modelled }) => modelled) },
    ];
  }
  return [
    { lengths: [3], hasGaps: false },
    { lengths: [6], hasGaps: false },
    { lengths: isSplit ? [4, 1, 6] : [12], hasGaps: false },
    { lengths: isSplit ? [4, 3] : [7], hasGaps: series.some(({ modelled }) => modelled) },
  ];
}

/** Modelled series get values too: they are the presample, and what `mean(y)` is taken from. */
export function makeFrame(
  description: ModelDescription,
  { lengths, hasGaps }: Design,
  recipe: Recipe,
  given: ModelData | undefined,
  random: Random,
): ModelData {
  const frame: ModelData = { rows: 0, sequenceStarts: lengths.length > 0 ? [] : [0], series: {} };
  for (const length of lengths) {
    frame.sequenceStarts.push(frame.rows);
    frame.rows += description.lagRows + length;
  }
  const known = new Map(Object.entries(given?.series ?? {}));
  const [, second, ...later] = modelledRows(frame, description.lagRows);
  const entries = description.series.map((one) => {
    const source = known.get(one.name.replace(/ lagged$/, ""));
    const series = source
      ? excerpt(one, source, frame.rows)
      : madeUp(one, frame.rows, recipe, random);
    if (hasGaps && one.modelled) {
      const width = rowWidth(one.type, series.size);
      const cells = one.type === "vector" ? 1 : width;
      series.values.fill(NaN, second * width, second * width + cells);
      series.values.fill(NaN, later[later.length - 1] * width);
    }
    return [one.name, series] as const;
  });
  return { ...frame, series: Object.fromEntries(entries) };
}

/** The first rows that have no empty cell, over again if there are too few. */
function excerpt({ type }: SeriesDescription, source: Series, rows: number): Series {
  const width = rowWidth(type, source.size);
  const whole: number[] = [];
  for (let at = 0; at < source.values.length && whole.length < rows * width; at += width) {
    const row = source.values.subarray(at, at + width);
    if (!row.some(Number.isNaN)) whole.push(...row);
  }
  const values = Float64Array.from({ length: rows * width }, (_, at) => whole[at % whole.length]);
  return { ...source, values };
}

function madeUp(
  { type, size: fixed, rounded }: SeriesDescription,
  rows: number,
  { reals, integers }: Recipe,
  random: Random,
): Series {
  const size = type === "real" || type === "int" ? 1 : (fixed ?? (type === "vector" ? 2 : 3));
  const real = (): number => {
    const value = reals[0] + (reals[1] - reals[0]) * random.uniform();
    return rounded ? Math.round(value / rounded) * rounded : value;
  };
  const rowAt = (row: number): number[] => {
    // Stepping through the range, with a repeat now and then, keeps a short series from being flat.
    const step = row - Math.floor(row / 4);
    if (type === "category") return [1 + (step % size)];
    if (type === "int") return [integers[1] - (step % (integers[1] - integers[0] + 1))];
    const numbers = Array.from({ length: size }, real);
    if (type !== "matrix") return numbers;
    return numbers.flatMap((left, i) => numbers.map((right, j) => left * right + Number(i === j)));
  };
  const values = Float64Array.from(Array.from({ length: rows }, (_, row) => rowAt(row)).flat());
  return type === "category" ? { values, size, levels: numberedLevels(size) } : { values, size };
}
