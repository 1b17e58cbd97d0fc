import { childrenOf, parseExpression, type Expression } from "../../grammar/index.js";
import type { ModelDescription } from "../../runtime/description.js";
import { bindAsWritten, rowsLost, type Binding } from "../data/bindings.js";
import { trimTrailing } from "../data/gaps.js";
import { partsOf } from "../data/layout.js";
import { bindRows, withoutMissing } from "../data/missing.js";
import { findColumn, requireColumn, type Table } from "../data/table.js";
import { readTimeline, type Timeline } from "../data/timeline.js";
import type { Dataset, LastCells } from "../data/types.js";
import { selectRows, type Window } from "../data/window.js";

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

/** Binds a table, which may be a later one, as a dataset was bound. */
export function bindAsFitted(
  dataset: Dataset,
  description: ModelDescription,
  table: Table,
): { timeline: Timeline; bindings: Binding[] } {
  const texts = writtenBindings(dataset, description);
  return bindRows(readTimeline(table, description.sequenceColumn), (rows) =>
    description.series.map((series) => bindAsWritten(rows, series, texts[series.name])),
  );
}

/** A table of rows to come, in order. There `--drop-missing` looks only at the covariates. */
export function rowsToCome(
  dataset: Dataset,
  description: ModelDescription,
  table: Table,
): Timeline {
  const timeline = readTimeline(table, description.sequenceColumn);
  if (!table.format.dropMissing) return timeline;
  const names = dataset.lastCells?.sequences[0].map(({ name }) => name) ?? [];
  return withoutMissing(
    timeline,
    names.flatMap((name) => findColumn(timeline, name) ?? []),
  );
}

/** For a dataset that was read from `table` with this window. Undefined without covariates. */
export function lastCellsOf(
  dataset: Dataset,
  description: ModelDescription,
  table: Table,
  window: Window,
): LastCells | undefined {
  if (description.series.every(({ modelled }) => modelled)) return undefined;
  const { timeline, bindings } = bindAsFitted(dataset, description, table);
  const covariates = bindings.filter(({ series }) => !series.modelled);
  const lost = rowsLost(covariates);
  const names = covariates.flatMap(({ text }) => columnsRead(text, !!findColumn(timeline, text)));
  const sequences = selectRows(timeline, window, rowsLost(bindings))
    .map((sequence) => trimTrailing(sequence, bindings))
    .map(({ end }) =>
      [...new Set(names)].map((name) => ({
        name,
        cells: requireColumn(timeline, name).cells.slice(end - lost, end),
      })),
    );
  return { rows: dataset.data.rows, sequences };
}
