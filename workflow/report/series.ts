import type { Series } from "../../runtime/sampler.js";
import { panelsOf } from "../run/record/panels.js";
import type { RunContext } from "./context.js";
import { regimeTrack, trackNames, type RegimeTrack } from "./regime-track.js";
import { BINS, binsOf, thinLine, type Line } from "./thin.js";
import type { TimeAxis, Times } from "./time.js";

const MOST_TRACKS = 4;
const MOST_SERIES = 4;
/** A category has a mark for each level in each bin, and so fewer bins the more levels it has. */
const MOST_MARKS = 4000;

export interface ShownSeries {
  /** The column or formula that it was read from. */
  label: string;
  line: Line;
  /** Of a category, whose `line` is then separate points. */
  levels?: string[];
}

export interface SeriesSection {
  axis: TimeAxis;
  series: ShownSeries[];
  tracks: RegimeTrack[];
  isThinned: boolean;
  /** What there was no room for. */
  omitted: string[];
}

export function buildSeries(context: RunContext): SeriesSection | undefined {
  const { dataset, description, times } = context;
  if (!hasOrder(context) || panelsOf(description).length > 0) return undefined;
  const { rows, series } = dataset.data;
  const scalars = description.series
    .filter(({ name, modelled }) => modelled && series[name].values.length === rows)
    .map(({ name }) => name);
  const tracks = trackNames(context);
  if (scalars.length + tracks.length === 0) return undefined;
  return {
    axis: times.axis,
    series: scalars
      .slice(0, MOST_SERIES)
      .map((name) => shownSeries(dataset.bindings[name] ?? name, series[name], times)),
    tracks: tracks.slice(0, MOST_TRACKS).map((name) => regimeTrack(context, name)),
    isThinned: binsOf(times).length < rows,
    omitted: [...scalars.slice(MOST_SERIES), ...tracks.slice(MOST_TRACKS)],
  };
}

/** A vector series is drawn with the columns, which leaves only its regimes here. */
export function titleOfSeries({ series }: SeriesSection): string | undefined {
  return series.length === 0 ? "Regimes along the rows" : undefined;
}

/** Whether the order of the rows means anything: in a mixture over undated rows it does not. */
export function hasOrder({ dataset, description, summary }: RunContext): boolean {
  if (dataset.data.rows === 0) return false;
  const kinds = Object.values(summary.labels).map(({ kind }) => kind);
  const isSerial = description.lagRows > 0 || description.rowOrder.reach !== 0;
  const isMixture = kinds.length > 0 && kinds.every((kind) => kind === "mixture");
  return dataset.rowHeading !== "row" || isSerial || !isMixture;
}

function shownSeries(label: string, { values, levels }: Series, times: Times): ShownSeries {
  if (!levels) return { label, line: thinLine(times, values) };
  const line: Line = { x: [], y: [] };
  for (const [start, end] of binsOf(times, Math.min(BINS, Math.ceil(MOST_MARKS / levels.length)))) {
    const seen = new Set([NaN]);
    for (let row = start; row < end; row++) {
      if (seen.has(values[row])) continue;
      seen.add(values[row]);
      line.x.push(times.at[row]);
      line.y.push(values[row]);
    }
  }
  return { label, line, levels };
}
