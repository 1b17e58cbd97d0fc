import { ENTRIES } from "../run/folder/manifest.js";
import type { RunContext } from "./context.js";
import { subscripted } from "./regime-track.js";
import { hasOrder } from "./series.js";
import { BINS, thinBand, thinLine, type Band, type Line } from "./thin.js";
import type { TimeAxis } from "./time.js";

const MOST_PANELS = 16;
const MOST_IN_ONE_COLUMN = 4;

export interface RowEstimate {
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

function estimatesOf(
  { csv, summary, times }: RunContext,
  stems: Stem[],
  labelOf: (stem: Stem) => string,
): EstimatesSection | undefined {
  if (stems.length === 0) return undefined;
  const { numbers } = csv(ENTRIES.rows)!;
  const columns = stems.length > MOST_IN_ONE_COLUMN ? 2 : 1;
  const bins = BINS / columns;
  const estimates = stems.slice(0, MOST_PANELS).map((stem): RowEstimate => {
    const label = labelOf(stem);
    if (summary.map) return { label, line: thinLine(times, numbers(stem.column), bins) };
    const [mean, low, high] = ["mean", "q05", "q95"].map((end) => numbers(`${stem.column}.${end}`));
    return { label, line: thinLine(times, mean, bins), band: thinBand(times, low, high, bins) };
  });
  return { axis: times.axis, columns, estimates, omitted: stems.length - estimates.length };
}
