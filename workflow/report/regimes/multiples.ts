import type { RunContext } from "../context.js";
import { regimeTrack, trackNames, type RegimeTrack } from "../regime-track.js";
import { hasOrder, type ShownSeries } from "../series.js";
import { binsOf, thinLine } from "../thin.js";
import type { TimeAxis } from "../time.js";
import { columnsOf } from "./columns.js";
import { labelVariables } from "./labels.js";

const MOST_COLUMNS = 24;
const MOST_TRACKS = 3;
/** This many go one above the other, as the section on the series draws single numbers. */
const MOST_STACKED = 4;
/** For a panel of half the width. */
const NARROW_BINS = 400;

export interface Multiples {
  axis: TimeAxis;
  series: ShownSeries[];
  /** Panels side by side. */
  across: number;
  /** Each shades a figure of its own. They have no probabilities. */
  tracks: RegimeTrack[];
  /** Columns that there was no room for. */
  omitted: number;
  isThinned: boolean;
}

/** A plate of chains has a heat map instead. */
export function buildMultiples(context: RunContext): Multiples | undefined {
  const { description, dataset, times } = context;
  if (!hasOrder(context) || labelVariables(context).some(({ shape }) => shape === "plate"))
    return undefined;
  const modelled = description.series.filter((one) => one.modelled && one.type !== "category");
  const columns = modelled.flatMap((series) => columnsOf(dataset, series));
  const isStacked = columns.length <= MOST_STACKED;
  if (isStacked && columns.length === modelled.length) return undefined;
  const bins = isStacked ? undefined : NARROW_BINS;
  return {
    axis: times.axis,
    series: columns
      .slice(0, MOST_COLUMNS)
      .map(({ label, values }) => ({ label, line: thinLine(times, values(), bins) })),
    across: isStacked ? 1 : 2,
    tracks: trackNames(context)
      .slice(0, MOST_TRACKS)
      .map((name) => ({ ...regimeTrack(context, name), layers: [], changes: { x: [], y: [] } })),
    omitted: Math.max(0, columns.length - MOST_COLUMNS),
    isThinned: binsOf(times, bins).length < dataset.data.rows,
  };
}
