import type { ModelDescription } from "../../runtime/description.js";
import type { ModelData, Sampler } from "../../runtime/sampler.js";
import { partsOf, rowWidth } from "../data/layout.js";
import { elementName, Layout, positions } from "../run/layout.js";

/** One number a row that is forecast: a series, or an element of one. */
export interface Element {
  /** As in `y`, `y[2]` or `S[2,1]`. */
  name: string;
  series: string;
  /** Its place among the `width` numbers of a row. */
  position: number;
  width: number;
  isWhole: boolean;
  levels?: string[];
  /** The values of an `Ordinal`, whose probabilities are reported beside its mean. */
  grades?: string[];
}

/** One label a row. */
interface LabelPath {
  name: string;
  variable: string;
  position: number;
  width: number;
  set: string;
  isBreaks: boolean;
  /** The number of regimes, if it is finite. */
  size?: number;
}

interface MissingCell {
  row: number;
  element: Element;
}

/** All that a forecast speaks of. */
export interface Subjects {
  elements: Element[];
  labels: LabelPath[];
  /** Among the fitted rows, in their order. */
  missing: MissingCell[];
}

export function elementsOf(description: ModelDescription, data: ModelData): Element[] {
  return description.series
    .filter(({ modelled }) => modelled)
    .flatMap(({ name: series, type, grades }) => {
      const { size, levels } = data.series[series];
      return partsOf(series, type, size).map(({ column, offsets }) => ({
        name: elementName(series, column.slice(series.length).split(".").slice(1).map(Number)),
        series,
        position: offsets[0],
        width: rowWidth(type, size),
        isWhole: type === "int",
        levels,
        grades: grades ? Array.from({ length: grades }, (_, at) => String(at + 1)) : undefined,
      }));
    });
}

/** `sampler` is one on `data`, the fitted rows. */
export function subjectsOf(
  description: ModelDescription,
  data: ModelData,
  sampler: Sampler,
): Subjects {
  const elements = elementsOf(description, data);
  const missing: MissingCell[] = [];
  data.sequenceStarts.forEach((start, sequence) => {
    const end = data.sequenceStarts[sequence + 1] ?? data.rows;
    for (let row = start + description.lagRows; row < end; row++) {
      for (const element of elements) {
        const value = data.series[element.series].values[row * element.width + element.position];
        if (Number.isNaN(value)) missing.push({ row, element });
      }
    }
  });
  return { elements, labels: labelPaths(new Layout(description, sampler)), missing };
}

function labelPaths(layout: Layout): LabelPath[] {
  return layout.description.labelSets.flatMap((set) =>
    set.labels.flatMap(({ name: variable, kind }) => {
      const [first, ...others] = layout.quantity(variable).axes;
      if (!layout.isRows(first) || !others.every((axis) => layout.isStable(axis))) return [];
      return positions(layout.shape(others)).map((place, position, all) => ({
        name: elementName(variable, place),
        variable,
        position,
        width: all.length,
        set: set.name,
        isBreaks: kind === "breaks",
        size: set.unbounded ? undefined : layout.shape(set.dimensions)[0],
      }));
    }),
  );
}
