import type { Cell } from "../../runtime/methods/sequential/stepper.js";
import type { Binding, WrittenFormula } from "../data/bindings.js";
import { isNumber } from "../data/cells.js";
import type { Reading } from "../data/dataset.js";
import { partsOf } from "../data/layout.js";
import { observedValue } from "../sequential/backtest.js";

/** One modelled number or label a row: a series, or an element of one. */
export interface Variable {
  /** In the model's terms: `y`, `y[2]` or `S[2,1]`. */
  name: string;
  series: string;
  formula: WrittenFormula;
  /** Two for an element off a matrix's diagonal, none for the factors, and otherwise one. */
  cells: Cell[];
  /** A category's labels. */
  levels?: string[];
}

/** NaN if it is missing. */
export type Value = number | string;

/** Two spellings of one formula differ by rounding error at most. */
const TOLERANCE = 1e-9;

/** What the `factor` lines over the rows are the likelihood of. Its values are not in the data. */
export const FACTORS: Variable = {
  name: "the factors",
  series: "",
  formula: { text: "the factors", lost: 0, age: 0, reads: [], at: () => 0 },
  cells: [],
};

export function variablesOf({ bindings, dataset }: Reading): Variable[] {
  return bindings.flatMap(({ series, formulas }: Binding) => {
    if (!series.modelled) return [];
    const { size, levels } = dataset.data.series[series.name];
    return partsOf(series.name, series.type, size).map(({ column, offsets }, at) => {
      const subscripts = column.split(".").slice(1);
      return {
        name: subscripts.length > 0 ? `${series.name}[${subscripts.join()}]` : series.name,
        series: series.name,
        formula: formulas[at],
        cells: [...new Set(offsets)].map((position) => ({ series: series.name, position })),
        levels,
      };
    });
  });
}

/** A label that is a number counts as that number, so that a category can meet counts. */
export function valueAt({ dataset }: Reading, { cells, levels }: Variable, row: number): Value {
  if (cells.length === 0) return 0;
  const value = observedValue(dataset.data, row, cells[0]);
  const label = levels?.[value - 1];
  return label === undefined ? value : isNumber(label) ? Number(label) : label;
}

export function isSameValue(a: Value, b: Value): boolean {
  if (typeof a === "string" || typeof b === "string") return a === b;
  if (Number.isNaN(a)) return Number.isNaN(b);
  return Math.abs(a - b) <= TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
}

/** As in `y[2] = infl`. */
export function describeVariables(variables: readonly Variable[]): string {
  return variables
    .map(({ name, formula: { text } }) => (name === text ? name : `${name} = ${text}`))
    .join(", ");
}
