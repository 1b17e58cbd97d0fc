import type { ModelDescription } from "../../runtime/description.js";
import type { Series } from "../../runtime/sampler.js";
import type { Binding } from "../data/bindings.js";
import { quote } from "../data/cells.js";
import { remarksOf } from "../data/dataset.js";
import { parseDate } from "../data/dates/iso.js";
import { spacingOf, warnOfGaps } from "../data/dates/spacing.js";
import { partsOf } from "../data/layout.js";
import { columnsOf, warnOfSentinels } from "../data/missing.js";
import { readSeries } from "../data/series.js";
import { placeOf, type Table } from "../data/table.js";
import { rowName } from "../data/timeline.js";
import type { Window } from "../data/window.js";
import { lastCellsOf } from "../folder/bindings.js";
import type { Coverage } from "../sequential/coverage.js";
import { listed } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";
import { RowMatcher, type NewRows } from "./new-rows.js";

const LEVELS_SHOWN = 10;
/** Enough of the run's dates to know its usual step by. */
const DATES_RECALLED = 60;

/** A run's data with the rows that have come since. */
export interface Extended {
  dataset: Dataset;
  /** The modelled rows that the run had already. */
  known: Coverage;
  /** About how the file was read, and about its new rows. */
  warnings: string[];
}

/** Refuses a file in which a row that the run holds has changed or is gone. */
export function extendDataset(
  held: Dataset,
  table: Table,
  description: ModelDescription,
  window: Window,
): Extended {
  const found = new RowMatcher(table, description, held).match(window);
  const { timeline, bindings, sequences, nameOf, namesInFile } = found;
  requireUnchanged(held, timeline, found);

  const sequenceStarts: number[] = [];
  const rowNames: string[] = [];
  for (const { known, added } of sequences) {
    sequenceStarts.push(rowNames.length);
    for (let row = known.from; row < known.to; row++) rowNames.push(held.rowNames[row]);
    for (const row of added) rowNames.push(nameOf(row));
  }
  const series = bindings.map((binding): [string, Series] => {
    const old = held.data.series[binding.series.name];
    const width = old.values.length / held.data.rows;
    const values = new Float64Array(rowNames.length * width);
    sequences.forEach(({ known, added }, at) => {
      const kept = old.values.subarray(known.from * width, known.to * width);
      values.set(kept, sequenceStarts[at] * width);
      values.set(
        readAdded(timeline, binding, added, old),
        sequenceStarts[at] * width + kept.length,
      );
    });
    return [binding.series.name, { ...old, values }];
  });
  const inFile = lastCellsOf(held, description, timeline, { to: window.to });
  const lastCells = inFile && {
    rows: rowNames.length,
    sequences: sequences.map(({ name, added }, at) =>
      added.length > 0
        ? inFile.sequences[namesInFile.indexOf(name)]
        : (held.lastCells?.sequences[at] ?? []),
    ),
  };
  const { lagRows } = description;
  return {
    dataset: {
      ...held,
      data: {
        ...held.data,
        rows: rowNames.length,
        sequenceStarts,
        series: Object.fromEntries(series),
      },
      rowNames,
      source: table.source,
      lastCells,
      sequenceNames: sequences.flatMap(({ name }) => name ?? []),
    },
    known: sequences.map(({ known }, at) => ({
      from: sequenceStarts[at] + lagRows,
      to: sequenceStarts[at] + Math.max(lagRows, known.to - known.from),
    })),
    warnings: warnOfAdded(held, found),
  };
}

function warnOfAdded(held: Dataset, { timeline, bindings, sequences }: NewRows): string[] {
  const added = sequences.flatMap((sequence) => sequence.added);
  const numeric = columnsOf(bindings.filter(({ series }) => series.type !== "category"));
  const gaps = sequences.flatMap(({ known, added }) => {
    if (!timeline.dates || added.length === 0) return [];
    const past = held.rowNames.slice(Math.max(known.from, known.to - DATES_RECALLED), known.to);
    const names = past.concat(added.map((row) => rowName(timeline, row)));
    const spacing = spacingOf([names.map((name) => parseDate(name)!)]);
    const gaps = spacing?.gaps.filter(({ row }) => row >= past.length) ?? [];
    return spacing ? warnOfGaps({ ...spacing, gaps }, names) : [];
  });
  return [
    ...remarksOf(timeline, "warning"),
    ...gaps.slice(0, 1),
    ...numeric.flatMap((column) => warnOfSentinels(timeline, column, added)),
  ];
}

/** A category's codes are those of the labels on these rows, which need not be all of them. */
function readAlike(table: Table, binding: Binding, rows: number[], old: Series): Series {
  const size = old.levels ? undefined : old.size;
  return readSeries(table, { ...binding, series: { ...binding.series, size } }, rows);
}

function shown({ values, levels }: Series, cell: number): string {
  if (Number.isNaN(values[cell])) return "missing";
  return levels ? quote(levels[values[cell] - 1]) : String(values[cell]);
}

function requireUnchanged(held: Dataset, table: Table, { bindings, sequences }: NewRows): void {
  for (const { name: sequence, known, repeated } of sequences) {
    const compared = bindings.map((binding) => {
      const old = held.data.series[binding.series.name];
      const parts = partsOf(binding.series.name, binding.series.type, old.size);
      const width = old.values.length / held.data.rows;
      return { binding, old, parts, width, now: readAlike(table, binding, repeated, old) };
    });
    repeated.forEach((row, at) => {
      for (const { binding, old, parts, width, now } of compared) {
        for (const { column, offsets } of parts) {
          const oldCell = (known.from + at) * width + offsets[0];
          const cell = at * width + offsets[0];
          if (!old.levels && old.values[oldCell] === now.values[cell]) continue;
          const [before, after] = [shown(old, oldCell), shown(now, cell)];
          if (before === after) continue;
          const name = held.rowNames[known.from + at];
          const where =
            (held.rowHeading === "row"
              ? `row ${name}`
              : `${name} (row ${known.from + at + 1} of the run)`) +
            (sequence === undefined ? "" : ` of sequence "${sequence}"`);
          const what =
            parts.length > 1 || binding.text === column ? column : `${column} = ${binding.text}`;
          throw new UserError(
            `${placeOf(table, row)}: at ${where}, ${what} was ${before} and is now ${after}.`,
            "An update cannot take back a row. Restore the value, or fit the model again on the new file.",
          );
        }
      }
    });
  }
}

function readAdded(table: Table, binding: Binding, rows: number[], old: Series): Float64Array {
  const { values, levels: labels = [] } = readAlike(table, binding, rows, old);
  const { levels } = old;
  if (!levels) return values;
  return values.map((code, at) => {
    if (Number.isNaN(code)) return code;
    const level = levels.indexOf(labels[code - 1]);
    if (level >= 0) return level + 1;
    const known =
      levels.length > LEVELS_SHOWN
        ? `${levels.length} levels`
        : `the levels ${listed(levels.map(quote))}`;
    throw new UserError(
      `${placeOf(table, rows[at], binding.formulas[0].column)}: ${quote(labels[code - 1])} is a new level of ${binding.series.name}, and the run was fitted with ${known}.`,
      "A new level changes the model's size. Correct the label, stop before it with --to, or fit the model again.",
    );
  });
}
