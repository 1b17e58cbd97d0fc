import { parseExpression } from "../../../grammar/index.js";
import type { SeriesDescription } from "../../../runtime/description.js";
import type { Dataset } from "../../data/types.js";
import { elementName } from "../../run/layout.js";

/** One number a row: a series, or an element of a vector or matrix. */
export interface DataColumn {
  /** In the model: `y` or `y[2]`. */
  name: string;
  label: string;
  /** Made when asked for, since a matrix can have thousands of elements. */
  values(): Float64Array;
}

/** Of a matrix, the diagonal and then what lies below it. */
export function columnsOf(dataset: Dataset, { name, type }: SeriesDescription): DataColumn[] {
  const { rows, series } = dataset.data;
  const { values, size } = series[name];
  const binding = dataset.bindings[name] ?? name;
  if (type !== "vector" && type !== "matrix")
    return [{ name, label: binding, values: () => values }];
  const elements = [...Array(size).keys()];
  const positions =
    type === "vector"
      ? elements.map((at) => [at])
      : elements.flatMap((column) => elements.slice(column).map((row) => [row, column]));
  const written = dataset.elements?.[name] ?? listed(binding);
  const width = values.length / rows;
  const columns = positions.map((position, part) => {
    const offset = position.reduce((before, at) => before * size + at);
    const own = elementName(
      name,
      position.map((at) => at + 1),
    );
    return {
      isOffDiagonal: position.length > 1 && position[0] !== position[1],
      name: own,
      label: written.length === positions.length ? written[part] : own,
      values: () => new Float64Array(rows).map((_, row) => values[row * width + offset]),
    };
  });
  return columns.sort((a, b) => Number(a.isOffDiagonal) - Number(b.isOffDiagonal));
}

/** By the model's name for it, the column or formula that each number of a row was read from. */
export function columnLabels(dataset: Dataset, series: SeriesDescription[]): Map<string, string> {
  const columns = series
    .filter(({ modelled }) => modelled)
    .flatMap((one) => columnsOf(dataset, one));
  return new Map(columns.map(({ name, label }) => [name, label]));
}

/** The items of `[a, b]`, as written. */
function listed(binding: string): string[] {
  const { expression } = parseExpression(binding);
  if (expression?.kind !== "vector") return [];
  return expression.items.map(({ span }) => binding.slice(span.start, span.end));
}
