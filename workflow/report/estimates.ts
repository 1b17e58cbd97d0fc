import { ENTRIES } from "../folder/manifest.js";
import type { RunContext } from "./context.js";
import { subscripted } from "./regime-track.js";
import { hasOrder } from "./series.js";
import { BINS, thinBand, thinLine, type Band, type Line } from "./thin.js";
import type { TimeAxis } from "./time.js";

const MOST_PANELS = 16;
const MOST_IN_ONE_COLUMN = 4;

interface RowEstimate {
  label: string;
  line: Line;
  /** A point estimate has none. */
  band?: Band;
}

export interface EstimatesSection {
  axis: TimeAxis;
  columns: number;
  estimates: RowEstimate[];
  /** How many more rows.csv has. */
  omitted: number;
}

/** A column of rows.csv without its statistic: `s.b.2` is `b.2` as picked by `s`. */
interface Stem {
  column: string;
  owner: string;
  parameter?: string;
}

export function buildInForce(context: RunContext): EstimatesSection | undefined {
  if (!hasOrder(context)) return undefined;
  const { labels } = context.summary;
  const stems = stemsOf(context).filter(
    ({ owner, parameter }) => parameter && Object.hasOwn(labels, owner.split(".")[0]),
  );
  const hasOneOwner = stems.every(({ owner }) => owner === stems[0].owner);
  return estimatesOf(context, stems, ({ owner, parameter }) =>
    hasOneOwner ? subscripted(parameter!) : `${subscripted(parameter!)}, by ${subscripted(owner)}`,
  );
}

export function buildPaths(context: RunContext): EstimatesSection | undefined {
  const { quantities } = context.description;
  const stems = stemsOf(context).filter(
    ({ owner, parameter }) =>
      !parameter &&
      quantities.some(({ name, role }) => name === owner.split(".")[0] && role !== "data"),
  );
  return estimatesOf(context, stems, ({ owner }) => subscripted(owner));
}

function stemsOf({ csv, summary, dataset }: RunContext): Stem[] {
  const names =
    csv(ENTRIES.rows)?.names.slice(dataset.data.sequenceStarts.length > 1 ? 2 : 1) ?? [];
  const columns = summary.map
    ? names
    : names.flatMap((name) => /^(.+)\.q95$/.exec(name)?.[1] ?? []);
  return columns.map((column) => {
    const [, owner, parameter] = /^([^.]*(?:\.\d+)*)(?:\.(.+))?$/.exec(column) ?? ["", column];
    return { column, owner, parameter };
  });
}

/** Whether the element across the diagonal holds the same numbers. */
function isMirrored({ csv, summary }: RunContext, { column }: Stem): boolean {
  const [, matrix, row, across] = /^(.+)\.(\d+)\.(\d+)$/.exec(column) ?? [];
  const { names, texts } = csv(ENTRIES.rows)!;
  const [twin, end] = [`${matrix}.${across}.${row}`, summary.map ? "" : ".mean"];
  if (!names.includes(twin + end)) return false;
  const mirrored = texts(twin + end);
  return texts(column + end).every((cell, at) => cell === mirrored[at]);
}

/**
 * A symmetric matrix gives one triangle. If there are still too many, the quantities take turns, and
 * a matrix offers its diagonal first.
 */
function chosen(context: RunContext, all: Stem[]): { shown: Stem[]; omitted: number } {
  const placeOf = ({ column }: Stem): number[] =>
    /\.(\d+)\.(\d+)$/.exec(column)?.slice(1).map(Number) ?? [0, 0];
  const stems = all.filter((stem) => {
    const [row, column] = placeOf(stem);
    return row <= column || !isMirrored(context, stem);
  });
  const isOffDiagonal = (stem: Stem): number => Number(new Set(placeOf(stem)).size > 1);
  const taken = new Map<string, number>();
  const turns = stems
    .toSorted((a, b) => isOffDiagonal(a) - isOffDiagonal(b))
    .map((stem) => {
      const quantity = stem.column.replace(/(\.\d+)+$/, "");
      taken.set(quantity, (taken.get(quantity) ?? 0) + 1);
      return { stem, turn: taken.get(quantity)! };
    });
  const first = turns.sort((a, b) => a.turn - b.turn).slice(0, MOST_PANELS);
  const shown = stems.filter((stem) => first.some((each) => each.stem === stem));
  return { shown, omitted: stems.length - shown.length };
}

function estimatesOf(
  context: RunContext,
  stems: Stem[],
  labelOf: (stem: Stem) => string,
): EstimatesSection | undefined {
  if (stems.length === 0) return undefined;
  const { csv, summary, times } = context;
  const { numbers } = csv(ENTRIES.rows)!;
  const { shown, omitted } = chosen(context, stems);
  const columns = shown.length > MOST_IN_ONE_COLUMN ? 2 : 1;
  const bins = BINS / columns;
  const estimates = shown.map((stem): RowEstimate => {
    const label = labelOf(stem);
    if (summary.map) return { label, line: thinLine(times, numbers(stem.column), bins) };
    const [mean, low, high] = ["mean", "q05", "q95"].map((end) => numbers(`${stem.column}.${end}`));
    return { label, line: thinLine(times, mean, bins), band: thinBand(times, low, high, bins) };
  });
  return { axis: times.axis, columns, estimates, omitted };
}
