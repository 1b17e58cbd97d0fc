import type { ModelDescription } from "../../runtime/description.js";
import type { Series } from "../../runtime/sampler.js";
import { plural } from "../summary/text.js";
import type { Dataset } from "../run/types.js";
import { UserError } from "../user-error.js";
import { bindAsWritten, bindByDefault, requireSeries, type Binding } from "./bindings.js";
import { requireFilled, requireModelledRow, skipLeadingGaps } from "./gaps.js";
import { readSeries, warnOfLookalikes } from "./series.js";
import type { Table } from "./table.js";
import { readTimeline, type Sequence } from "./timeline.js";
import { selectRows, type Window } from "./window.js";

export interface DataOptions extends Window {
  /** The column or formula that feeds a `data` name, as in `{ y: "100 * diff(log(close))" }`. */
  bind?: Record<string, string>;
}

export interface TableDataset extends Dataset {
  /** Each sequence's value in the column that the model splits rows by, if it does. */
  sequenceNames: string[];
}

/** A data set, and where in the table it came from. */
export interface Reading {
  dataset: TableDataset;
  /** For each of its rows, the table's. */
  tableRows: number[];
  bindings: Binding[];
}

/** Gives a model its data, or just the series that are `wanted`. */
export function readDataset(
  table: Table,
  description: ModelDescription,
  options: DataOptions = {},
  wanted = description.series,
): TableDataset {
  return readTraced(table, description, options, wanted).dataset;
}

export function readTraced(
  table: Table,
  description: ModelDescription,
  options: DataOptions,
  wanted = description.series,
): Reading {
  const { lagRows } = description;
  const timeline = readTimeline(table, description.sequenceColumn);
  const written = new Map(Object.entries(options.bind ?? {}));
  for (const name of written.keys()) requireSeries(description, name, "--bind");
  const bindings = wanted.map((series) => {
    const text = written.get(series.name);
    return text === undefined
      ? bindByDefault(table, series, timeline.valueColumns, description.series.length === 1)
      : bindAsWritten(table, series, text.trim());
  });

  const lost = Math.max(0, ...bindings.flatMap(({ formulas }) => formulas.map((one) => one.lost)));
  const selected = selectRows(table, timeline, options, lost);
  const sequences = selected.map((sequence) => skipLeadingGaps(sequence, bindings, lagRows));
  for (const sequence of sequences) {
    requireModelledRow(table, sequence, lagRows);
    for (const binding of bindings) requireFilled(table, sequence, binding, lagRows);
  }

  const rows = sequences.flatMap(rowsOf);
  const skipped = selected.flatMap(rowsOf).length - rows.length;
  const dates = timeline.dates?.column;
  const series = bindings.map(
    (binding) => [binding.series.name, readObserved(table, binding, rows)] as const,
  );
  const warnings = series.flatMap(([name, values]) => warnOfLookalikes(name, values));
  if (skipped > 0) {
    warnings.push(
      `Left out ${plural(skipped, "leading row")} where a lag that the model reads is missing.`,
    );
  }
  const dataset: TableDataset = {
    data: {
      rows: rows.length,
      sequenceStarts: startsOf(sequences),
      series: Object.fromEntries(series),
    },
    rowNames: rows.map((row) => dates?.cells[row] ?? String(row + 1)),
    rowHeading: !dates ? "row" : dates.name.toLowerCase() === "year" ? "year" : "date",
    source: table.source,
    bindings: Object.fromEntries(bindings.map(({ series, text }) => [series.name, text])),
    warnings,
    sequenceNames: sequences.flatMap(({ name }) => name ?? []),
  };
  return { dataset, tableRows: rows, bindings };
}

/** As `readDataset`, but a model that has neither data nor rows needs no table. */
export function datasetFor(
  description: ModelDescription,
  table: Table | undefined,
  options: DataOptions,
): Dataset {
  if (table) return readDataset(table, description, options);
  if (description.dimensions.some(({ kind }) => kind === "rows")) {
    throw new UserError(
      `${description.name} needs data.`,
      "Name a CSV file with a row for each observation.",
    );
  }
  refuseDataOptions(options, "Leave them out: the model has no data.");
  const data = { rows: 0, sequenceStarts: [0], series: {} };
  return { data, rowNames: [], rowHeading: "row", source: "no data", bindings: {}, warnings: [] };
}

export function refuseDataOptions({ bind = {}, from, to }: DataOptions, hint: string): void {
  if (from === undefined && to === undefined && Object.keys(bind).length === 0) return;
  throw new UserError("--bind, --from and --to choose from a data file, and there is none.", hint);
}

function readObserved(table: Table, binding: Binding, rows: number[]): Series {
  const series = readSeries(table, binding, rows);
  if (!series.values.every(Number.isNaN)) return series;
  throw new UserError(
    `${table.source}: ${binding.series.name} = ${binding.text} is missing on every row.`,
    "Choose another column with --bind, or other rows with --from and --to.",
  );
}

function rowsOf({ start, end }: Sequence): number[] {
  return Array.from({ length: end - start }, (_, offset) => start + offset);
}

function startsOf(sequences: Sequence[]): number[] {
  const starts = [0];
  for (const { start, end } of sequences.slice(0, -1)) starts.push(starts.at(-1)! + end - start);
  return starts;
}
