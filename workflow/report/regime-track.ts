import { ENTRIES } from "../folder/manifest.js";
import type { RunContext } from "./context.js";
import { binsOf, type Bin, type Line } from "./thin.js";

/** A stretch of the time axis in which one regime is the likeliest. */
export interface Shade {
  from: number;
  to: number;
  regime: string;
}

/** One regime's layer in a stack of probabilities. Each value holds from its `x` to the next. */
interface Layer {
  regime: string;
  x: number[];
  low: number[];
  high: number[];
}

/** One path of labels along the rows. */
export interface RegimeTrack {
  /** `s`, or `s[2]` for one of several. */
  name: string;
  shades: Shade[];
  /** A point estimate has none. */
  layers: Layer[];
  /** The expected number of changes in each bin that has any, at the likeliest row. */
  changes: Line;
}

/** By regime, its probability at each row. */
type Weights = [string, Float64Array][];

const THOUSANDTHS = 1000;

/** The columns' prefixes, such as `s` or `s.2`, of every chain or path of breaks. */
export function trackNames({ summary, csv, dataset }: RunContext): string[] {
  return Object.entries(summary.labels).flatMap(([name, { kind }]) => {
    if (kind === "mixture") return [];
    const isLane = (column: string): boolean => column.replace(/(\.\d+)+$/, "") === name;
    if (summary.map) {
      const [heading, ...columns] = csv(ENTRIES.labels, `${name}.csv`)?.names ?? [];
      return heading === dataset.rowHeading ? columns.filter(isLane) : [];
    }
    const columns = csv(ENTRIES.rows)?.names ?? [];
    return columns.flatMap((column) => /^(.+)\.change$/.exec(column)?.[1] ?? []).filter(isLane);
  });
}

export function regimeTrack(context: RunContext, name: string): RegimeTrack {
  const { times, summary, csv } = context;
  const weights = summary.map ? certainWeights(context, name) : probabilities(context, name);
  const bins = binsOf(times);
  const means = weights.map(([, values]) => bins.map((bin) => meanIn(values, bin)));
  const edges = [...bins.map(([start]) => times.edges[start]), times.axis.domain[1]];
  const regimes = weights.map(([regime]) => regime);
  const track = { name: subscripted(name), shades: shadesOf(regimes, means, edges) };
  if (summary.map) return { ...track, layers: [], changes: { x: [], y: [] } };

  const change = csv(ENTRIES.rows)!.numbers(`${name}.change`);
  const changes: Line = { x: [], y: [] };
  for (const bin of bins) {
    // Summed, since a certain break whose row is in doubt has a small probability at each.
    const expected = toShow(change.subarray(...bin).reduce((sum, each) => sum + (each || 0), 0));
    if (expected === 0) continue;
    changes.x.push(times.at[peakIn(change, bin)]);
    changes.y.push(expected);
  }
  return { ...track, layers: layersOf(regimes, means, edges), changes };
}

/** `P.2.1` as `P[2,1]`. */
export function subscripted(column: string): string {
  const [name, ...position] = column.split(".");
  return position.length > 0 ? `${name}[${position.join()}]` : name;
}

function probabilities({ csv }: RunContext, name: string): Weights {
  const rows = csv(ENTRIES.rows)!;
  const prefix = `${name}.prob.`;
  return rows.names
    .filter(
      (column) => column.startsWith(prefix) && /^(\d+|other)$/.test(column.slice(prefix.length)),
    )
    .map((column) => [column.slice(prefix.length), rows.numbers(column)]);
}

function certainWeights({ csv, dataset }: RunContext, name: string): Weights {
  const file = csv(ENTRIES.labels, `${name.split(".")[0]}.csv`)!;
  const labels = file.texts(name);
  const { rows, sequenceStarts } = dataset.data;
  // The file leaves out the lag rows, of which every sequence has as many.
  const lagRows = (rows - labels.length) / sequenceStarts.length;
  const weights = new Map<string, Float64Array>();
  let line = 0;
  for (const [sequence, start] of sequenceStarts.entries()) {
    for (let row = start + lagRows; row < (sequenceStarts[sequence + 1] ?? rows); row++) {
      const label = labels[line++];
      if (!weights.has(label)) weights.set(label, new Float64Array(rows));
      weights.get(label)![row] = 1;
    }
  }
  return [...weights];
}

function shadesOf(regimes: string[], means: number[][], edges: number[]): Shade[] {
  const shades: Shade[] = [];
  for (let bin = 0; bin + 1 < edges.length; bin++) {
    const best = means.reduce((most, own, at) => (own[bin] > means[most][bin] ? at : most), 0);
    if (!(means[best]?.[bin] > 0)) continue;
    const last = shades.at(-1);
    if (last?.regime === regimes[best] && last.to === edges[bin]) last.to = edges[bin + 1];
    else shades.push({ from: edges[bin], to: edges[bin + 1], regime: regimes[best] });
  }
  return shades;
}

/** Each cut to where its regime has a chance, which for a regime between breaks is not far. */
function layersOf(regimes: string[], means: number[][], edges: number[]): Layer[] {
  let floor = edges.slice(1).map(() => 0);
  return regimes.flatMap((regime, index) => {
    const own = means[index];
    const [low, high] = [floor, floor.map((value, bin) => value + own[bin])];
    floor = high;
    const first = own.findIndex((value) => toShow(value) > 0);
    const end = own.findLastIndex((value) => toShow(value) > 0) + 1;
    const cut = (values: number[]): number[] =>
      [...values.slice(first, end), values[end - 1]].map(toShow);
    return first < 0
      ? []
      : { regime, x: edges.slice(first, end + 1), low: cut(low), high: cut(high) };
  });
}

function toShow(probability: number): number {
  return Math.round(probability * THOUSANDTHS) / THOUSANDTHS;
}

/** Zero where there are only lag rows. */
function meanIn(values: Float64Array, [start, end]: Bin): number {
  let [sum, count] = [0, 0];
  for (let row = start; row < end; row++) {
    if (Number.isNaN(values[row])) continue;
    sum += values[row];
    count++;
  }
  return count > 0 ? sum / count : 0;
}

function peakIn(values: Float64Array, [start, end]: Bin): number {
  let peak = start;
  for (let row = start; row < end; row++) if (values[row] > (values[peak] || 0)) peak = row;
  return peak;
}
