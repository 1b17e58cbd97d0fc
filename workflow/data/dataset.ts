import type { ModelDescription } from "../../runtime/description.js";
import type { Series } from "../../runtime/sampler.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import { bindAsWritten, bindByDefault, requireSeries, rowsLost, type Binding } from "./bindings.js";
import { spacingOf, warnOfGaps, type Spacing } from "./dates/spacing.js";
import { fileOptionsIn, flagOf, type FileOptions } from "./format.js";
import {
  requireFilled,
  requireModelledRow,
  skipLeadingGaps,
  trimLeading,
  trimTrailing,
} from "./gaps.js";
import { noteElements, warnOfPlainDensities } from "./log-densities.js";
import { bindRows, columnsOf, warnOfSentinels } from "./missing.js";
import { readSeries, warnOfLookalikes } from "./series.js";
import type { Remark, Table } from "./table.js";
import { readTimeline, rowName, rowsOf, type Sequence, type Timeline } from "./timeline.js";
import type { Dataset } from "./types.js";
import { selectRows, type Window } from "./window.js";

export interface DataOptions extends Window, FileOptions {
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
  /** The table, put in order and less any rows that were dropped. */
  timeline: Timeline;
  /** For each of its rows, the timeline's. */
  tableRows: number[];
  bindings: Binding[];
}

/** Gives a model its data; or just the series that are `wanted`, and then on rows with none too. */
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
  const written = new Map(Object.entries(options.bind ?? {}));
  for (const name of written.keys()) requireSeries(description, name, "--bind");
  const { timeline, bindings } = bindRows(readTimeline(table, description.sequenceColumn), (rows) =>
    wanted.map((series) => {
      const text = written.get(series.name);
      return text === undefined
        ? bindByDefault(rows, series, rows.valueColumns, description.series.length === 1)
        : bindAsWritten(rows, series, text.trim());
    }),
  );

  const selected = selectRows(timeline, options, rowsLost(bindings));
  const sequences = selected.map((sequence) =>
    wanted === description.series
      ? trimLeading(trimTrailing(sequence, bindings), bindings, lagRows)
      : skipLeadingGaps(sequence, bindings, lagRows),
  );
  for (const sequence of sequences) {
    requireModelledRow(timeline, sequence, lagRows);
    for (const binding of bindings) requireFilled(timeline, sequence, binding, lagRows);
  }

  const rows = sequences.length === 1 ? rowsOf(sequences[0]) : sequences.flatMap(rowsOf);
  const rowNames = rows.map((row) => rowName(timeline, row));
  const series = bindings.map(
    (binding) => [binding.series.name, readObserved(timeline, binding, rows)] as const,
  );
  const spacing = spacingIn(timeline, sequences);
  const numeric = columnsOf(bindings.filter((binding) => binding.series.type !== "category"));
  const dataset: TableDataset = {
    data: {
      rows: rows.length,
      sequenceStarts: startsOf(sequences),
      series: Object.fromEntries(series),
    },
    rowNames,
    rowHeading: timeline.heading,
    ...(spacing && { frequency: spacing.frequency }),
    source: table.source,
    format: timeline.format,
    bindings: Object.fromEntries(bindings.map(({ series, text }) => [series.name, text])),
    ...elementsOf(bindings),
    notes: [
      ...remarksOf(timeline, "note"),
      ...numeric.flatMap(({ note }) => note ?? []),
      ...bindings.flatMap(noteElements),
      ...noteTrimmed(selected, sequences),
    ],
    warnings: [
      ...remarksOf(timeline, "warning"),
      ...(spacing ? warnOfGaps(spacing, rowNames) : []),
      ...numeric.flatMap((column) => warnOfSentinels(timeline, column, rows)),
      ...warnOfPlainDensities(table.source, bindings),
      ...series.flatMap(([name, values]) => warnOfLookalikes(name, values)),
    ],
    sequenceNames: sequences.flatMap(({ name }) => name ?? []),
  };
  return { dataset, timeline, tableRows: rows, bindings };
}

function elementsOf(bindings: readonly Binding[]): Pick<Dataset, "elements"> {
  const named = bindings.flatMap(({ series: { name, type }, formulas }) => {
    const texts = formulas.map(({ text }) => text.replace(/^"([^"]*)"$/, "$1"));
    const areDefault = texts.every((text, at) => text === `${name}.${at + 1}`);
    return type === "vector" && !areDefault ? [[name, texts] as const] : [];
  });
  return named.length > 0 ? { elements: Object.fromEntries(named) } : {};
}

export function remarksOf(table: Table | undefined, kind: Remark["kind"]): string[] {
  return table?.remarks.filter((remark) => remark.kind === kind).map(({ text }) => text) ?? [];
}

function spacingIn({ dates }: Timeline, sequences: Sequence[]): Spacing | undefined {
  return dates && spacingOf(sequences.map(({ start, end }) => dates.moments.slice(start, end)));
}

function noteTrimmed(selected: Sequence[], kept: Sequence[]): string[] {
  const leading = kept.reduce((sum, { start }, at) => sum + start - selected[at].start, 0);
  const trailing = kept.reduce((sum, { end }, at) => sum + selected[at].end - end, 0);
  const parts = [
    ...(leading > 0 ? [plural(leading, "leading row")] : []),
    ...(trailing > 0 ? [plural(trailing, "trailing row")] : []),
  ];
  return parts.length > 0 ? [`Left out ${parts.join(" and ")} for missing values.`] : [];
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
      "Name a file with a row for each observation.",
    );
  }
  refuseDataOptions(options, "Leave them out: the model has no data.");
  const data = { rows: 0, sequenceStarts: [0], series: {} };
  return { data, rowNames: [], rowHeading: "row", source: "no data", bindings: {}, warnings: [] };
}

export function refuseDataOptions(options: DataOptions, hint: string): void {
  const { bind = {}, from, to } = options;
  const [key] = Object.keys(fileOptionsIn(options));
  if (key) throw new UserError(`${flagOf(key)} is about a data file, and there is none.`, hint);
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

function startsOf(sequences: Sequence[]): number[] {
  const starts = [0];
  for (const { start, end } of sequences.slice(0, -1)) starts.push(starts.at(-1)! + end - start);
  return starts;
}
