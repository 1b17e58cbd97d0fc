import type { Times } from "./time.js";

/** Stretches into which a long series is cut: more than a figure has pixels across. */
export const BINS = 1000;

/** A NaN in `y` breaks the line. */
export interface Line {
  x: number[];
  y: number[];
}

export interface Band {
  x: number[];
  low: number[];
  high: number[];
}

/** Rows from the first up to, not including, the second. */
export type Bin = [number, number];

/** Stretches of equal width on the axis, none across two sequences. Few rows get one each. */
export function binsOf({ at, axis }: Times, count: number = BINS): Bin[] {
  const [from, to] = axis.domain;
  const starts = new Set(axis.sequences.length <= count ? axis.sequences.map((s) => s.from) : []);
  const dividers = [...starts, Infinity];
  const place = (row: number): number => Math.floor((count * (at[row] - from)) / (to - from));
  const bins: Bin[] = [];
  for (let row = 0, next = 0; row < at.length; row++) {
    const begins = at[row] > dividers[next];
    if (begins) next++;
    if (row === 0 || begins || at.length <= 2 * count || place(row) !== place(row - 1))
      bins.push([row, row + 1]);
    else bins.at(-1)![1]++;
  }
  return bins;
}

/** Keeps the first, least, greatest and last value of each bin (Jugel and others 2014). */
export function thinLine(times: Times, values: ArrayLike<number>, count: number = BINS): Line {
  const line: Line = { x: [], y: [] };
  const add = (row: number, value: number): void => {
    line.x.push(times.at[row]);
    line.y.push(value);
  };
  for (const [bin, beginsSequence] of markedBins(times, count)) {
    const kept = extremes(values, bin);
    if (beginsSequence || kept.length === 0) add(bin[0], NaN);
    for (const row of kept) add(row, values[row]);
  }
  return { x: line.x, y: rounded(line.y) };
}

/** The widest that the band gets in each bin. */
export function thinBand(
  times: Times,
  low: ArrayLike<number>,
  high: ArrayLike<number>,
  count: number = BINS,
): Band {
  const band: Band = { x: [], low: [], high: [] };
  const add = (row: number, least: number, greatest: number): void => {
    band.x.push(times.at[row]);
    band.low.push(least);
    band.high.push(greatest);
  };
  for (const [bin, beginsSequence] of markedBins(times, count)) {
    const rows = extremes(low, bin);
    const tops = extremes(high, bin).map((row) => high[row]);
    const isEmpty = rows.length === 0 || tops.length === 0;
    if (beginsSequence || isEmpty) add(bin[0], NaN, NaN);
    if (isEmpty) continue;
    const least = Math.min(...rows.map((row) => low[row]));
    for (const row of new Set([rows[0], rows.at(-1)!])) add(row, least, Math.max(...tops));
  }
  return { x: band.x, low: rounded(band.low), high: rounded(band.high) };
}

/** To about a hundred-thousandth of their range, which no figure can tell from the whole. */
export function rounded(values: ArrayLike<number>): number[] {
  const all = Array.from(values);
  const finite = all.filter(Number.isFinite);
  const least = finite.reduce((a, b) => Math.min(a, b), Infinity);
  const range = finite.reduce((a, b) => Math.max(a, b), -Infinity) - least;
  if (!(range > 0 && range < Infinity)) return all;
  return all.map((value) => {
    if (!Number.isFinite(value) || value === 0) return value;
    const digits = 6 + Math.max(0, Math.ceil(Math.log10(Math.abs(value) / range)));
    return Number(value.toPrecision(Math.min(17, digits)));
  });
}

function markedBins(times: Times, count: number): [Bin, boolean][] {
  const dividers = new Set(times.axis.sequences.slice(1).map(({ from }) => from));
  return binsOf(times, count).map((bin) => [bin, dividers.has(times.edges[bin[0]])]);
}

/** In the order of the rows. */
function extremes(values: ArrayLike<number>, [start, end]: Bin): number[] {
  let [first, least, greatest, last] = [-1, -1, -1, -1];
  for (let row = start; row < end; row++) {
    if (!Number.isFinite(values[row])) continue;
    if (first < 0) first = least = greatest = row;
    if (values[row] < values[least]) least = row;
    if (values[row] > values[greatest]) greatest = row;
    last = row;
  }
  return first < 0 ? [] : [...new Set([first, least, greatest, last])].sort((a, b) => a - b);
}
