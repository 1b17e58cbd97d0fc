// A panel's labels mean something only near a row, so it is followed by row and not by regime.
import type { ModelDescription } from "../../../runtime/description.js";
import type { Sampler } from "../../../runtime/sampler.js";
import type { Lanes, Layout } from "../layout.js";
import type { Path } from "./paths.js";

export function panelsOf({ labelSets }: ModelDescription): string[] {
  return labelSets.flatMap(({ labels }) =>
    labels.filter(({ panel }) => panel).map(({ name }) => name),
  );
}

function occupiedAt(labels: Float64Array, { lanes, stride }: Lanes, row: number): number {
  const seen = new Set<number>();
  for (const { first } of lanes) seen.add(labels[first + row * stride]);
  return seen.size;
}

function changedAt(labels: Float64Array, { lanes, stride }: Lanes, row: number): number {
  let changes = 0;
  for (const { first } of lanes) {
    const cell = first + row * stride;
    if (labels[cell] !== labels[cell - stride]) changes++;
  }
  return changes / lanes.length;
}

/** For each panel and row: the labels in use, and the share of the chains whose label has changed. */
export function panelPaths(layout: Layout, rows: number, sequenceStarts: number[]): Path[] {
  const { lagRows } = layout.description;
  const firsts = new Set(sequenceStarts.map((start) => start + lagRows));
  return panelsOf(layout.description).flatMap((name) => {
    const quantity = layout.quantity(name);
    const along = layout.lanes(quantity) as Lanes;
    const pathOf = (suffix: string, at: (labels: Float64Array, row: number) => number): Path => ({
      quantity: {
        ...quantity,
        name: `${name}.${suffix}`,
        role: "defined",
        axes: quantity.axes.filter((axis) => layout.isRows(axis)),
        labelsOf: undefined,
      },
      cells: new Int32Array(rows).map((_, row) => row),
      read(sampler: Sampler) {
        const labels = sampler.read(name);
        const isLag = (row: number): boolean => Number.isNaN(labels[row * along.stride]);
        return new Float64Array(rows).map((_, row) => (isLag(row) ? NaN : at(labels, row)));
      },
    });
    return [
      pathOf("occupied", (labels, row) => occupiedAt(labels, along, row)),
      pathOf("change", (labels, row) => (firsts.has(row) ? 0 : changedAt(labels, along, row))),
    ];
  });
}
