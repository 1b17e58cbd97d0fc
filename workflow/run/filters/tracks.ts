import type { LabelSetDescription } from "../../../runtime/description.js";
import type { Partition } from "../labels/partition.js";
import { columnName, type Layout } from "../layout.js";

/** One label a row: a label variable, or one element of it. Its sites are `track * rows + row`. */
export interface Track {
  /** As its columns begin: `s`, or `s.2`. */
  name: string;
  variable: string;
  /** Which of the variable's lanes it is. */
  lane: number;
  /** Its value at a row is at `first + row * stride` among the variable's. */
  first: number;
  stride: number;
}

/** A set's labels that run along the rows, in the order of their columns in `rows.csv`. */
export function tracksOf(set: LabelSetDescription, layout: Layout): Track[] {
  return set.labels.flatMap(({ name: variable }) => {
    const quantity = layout.quantity(variable);
    const along = quantity.axes.every((axis) => layout.isStable(axis)) && layout.lanes(quantity);
    if (!along) return [];
    return along.lanes.map(({ position, first }, lane) => ({
      name: columnName(variable, position),
      variable,
      lane,
      first,
      stride: along.stride,
    }));
  });
}

/** Labels by site, from 0 and with -1 for none, as runs. */
export function runsOf(labels: Int32Array): Partition {
  const runs: number[] = [];
  for (let site = 1; site <= labels.length; site++) {
    if (site === labels.length || labels[site] !== labels[site - 1])
      runs.push(site, labels[site - 1]);
  }
  return Int32Array.from(runs);
}
