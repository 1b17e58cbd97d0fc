import { childrenOf, parseExpression, type Expression } from "../../../grammar/index.js";
import type { ModelDescription } from "../../../runtime/description.js";
import { bindAsWritten } from "../../data/bindings.js";
import { partsOf } from "../../data/layout.js";
import { findColumn, requireColumn, type Table } from "../../data/table.js";
import { readTimeline } from "../../data/timeline.js";
import { selectRows, type Window } from "../../data/window.js";
import type { Dataset, LastCells } from "../types.js";

/** A dataset's bindings as `--bind` would give them, so that they can be applied to another file. */
export function writtenBindings(
  { bindings, data }: Dataset,
  { series }: ModelDescription,
): Record<string, string> {
  const written = series.flatMap(({ name, type }) => {
    if (!Object.hasOwn(bindings, name)) return [];
    // The default columns of a vector, y.1, y.2, ..., need quotes in a formula.
    const parts = partsOf(name, type, data.series[name].size).map(({ column }) => column);
    const isDefault = bindings[name].toLowerCase() === `[${parts.join(", ")}]`.toLowerCase();
    return [[name, isDefault ? `["${parts.join('", "')}"]` : bindings[name]]];
  });
  return Object.fromEntries(written);
}

function namesIn(expression: Expression): string[] {
  if (expression.kind === "name") return [expression.text];
  if (expression.kind === "text") return [expression.value];
  return childrenOf(expression).flatMap(namesIn);
}

/** The columns that a binding reads. Its text may be a column's name, as Mkt-RF is, or a formula. */
export function columnsRead(text: string, isColumn: boolean): string[] {
  const expression = isColumn ? undefined : parseExpression(text).expression;
  return expression ? [...new Set(namesIn(expression))] : [text];
}

/** For a dataset that was read from `table` with this window. Undefined without covariates. */
export function lastCellsOf(
  dataset: Dataset,
  description: ModelDescription,
  table: Table,
  window: Window,
): LastCells | undefined {
  const covariates = description.series.filter(({ modelled }) => !modelled);
  if (covariates.length === 0) return undefined;
  const texts = writtenBindings(dataset, description);
  const bindings = covariates.map((series) => bindAsWritten(table, series, texts[series.name]));
  const lost = Math.max(...bindings.flatMap(({ formulas }) => formulas.map((one) => one.lost)));
  const names = bindings.flatMap(({ text }) => columnsRead(text, !!findColumn(table, text)));
  const timeline = readTimeline(table, description.sequenceColumn);
  const sequences = selectRows(table, timeline, window, 0).map(({ end }) =>
    [...new Set(names)].map((name) => ({
      name,
      cells: requireColumn(table, name).cells.slice(end - lost, end),
    })),
  );
  return { rows: dataset.data.rows, sequences };
}
