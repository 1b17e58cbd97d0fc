import { Random } from "../../runtime/random.js";
import type { ModelData, SamplerModule } from "../../runtime/sampler.js";

/** For each sequence of the data, the rows that are modelled: from `from` up to, not including, `to`. */
export type Coverage = readonly { from: number; to: number }[];

/** Some of the data's rows, as data of their own. */
export interface Selection {
  data: ModelData;
  /** For each row of the whole data, its place among these, or -1. */
  placeOf: Int32Array;
  /** The modelled ones, as rows of the whole data. */
  modelled: number[];
}

export function wholeCoverage({ rows, sequenceStarts }: ModelData, lagRows: number): Coverage {
  return sequenceStarts.map((start, sequence) => ({
    from: start + lagRows,
    to: sequenceStarts[sequence + 1] ?? rows,
  }));
}

export function rowsIn(coverage: Coverage): number[] {
  return coverage.flatMap(({ from, to }) =>
    Array.from({ length: to - from }, (_, at) => from + at),
  );
}

/** Every row but the lag rows. */
export function modelledRows(data: ModelData, lagRows: number): number[] {
  return rowsIn(wholeCoverage(data, lagRows));
}

/** The covered rows with the lag rows before them. A sequence with none is left out. */
export function select(whole: ModelData, coverage: Coverage, lagRows: number): Selection {
  const used = coverage.filter(({ from, to }) => to > from);
  const placeOf = new Int32Array(whole.rows).fill(-1);
  let rows = 0;
  const sequenceStarts = used.map(({ from, to }) => {
    const start = rows;
    for (let row = from - lagRows; row < to; row++) placeOf[row] = rows++;
    return start;
  });
  const series = Object.entries(whole.series).map(([name, given]) => {
    const width = given.values.length / whole.rows;
    const values = new Float64Array(rows * width);
    used.forEach(({ from, to }, sequence) => {
      const cells = given.values.subarray((from - lagRows) * width, to * width);
      values.set(cells, sequenceStarts[sequence] * width);
    });
    return [name, { ...given, values }];
  });
  const data = { ...whole, rows, sequenceStarts, series: Object.fromEntries(series) };
  return { data, placeOf, modelled: rowsIn(used) };
}

/** The data with `mean(y)` and its like fixed at their values on `basis`. */
export function withSummariesOf(
  module: SamplerModule,
  data: ModelData,
  basis: ModelData = data,
): ModelData {
  return { ...data, summaries: module.createSampler(basis, new Random(0)).summaries() };
}
