import type {
  ModelDescription,
  QuantityDescription,
  SeriesDescription,
} from "../../runtime/description.js";
import type { Sampler } from "../../runtime/sampler.js";
import type { Cell } from "../data/arrays.js";
import { partsOf, rowWidth } from "../data/layout.js";
import { csvLine } from "../base/csv.js";
import { hasKind } from "../run/layout.js";
import type { Frame } from "./frame.js";

type NamedColumn = [name: string, cells: Cell[]];

/** Dates, sequences, data and the `paths`, named so that `fit` finds them without --bind. */
export function collectColumns(
  description: ModelDescription,
  sampler: Sampler,
  frame: Frame,
  paths: QuantityDescription[],
): Record<string, Cell[]> {
  const values = [
    ...description.series.flatMap((series) => seriesColumns(series, sampler, frame)),
    ...paths.flatMap((path) => pathColumns(path, description, sampler, frame)),
  ];
  const { sequenceColumn } = description;
  const keys = [timeColumn(frame)];
  if (sequenceColumn !== undefined) keys.push([sequenceColumn, sequenceCells(frame)]);
  const unclaimed = keys.filter(([key]) => values.every(([name]) => name !== key));
  return Object.fromEntries([...unclaimed, ...values]);
}

export function formatCsv(columns: Record<string, Cell[]>): string {
  const cells = Object.values(columns);
  const lines = cells[0].map((_, row) =>
    csvLine(
      cells.map((column) => {
        const cell = column[row] ?? "NA";
        return typeof cell === "number" ? cell : String(cell);
      }),
    ),
  );
  return csvLine(Object.keys(columns)) + lines.join("");
}

function byRow(frame: Frame, cellAt: (row: number) => Cell): Cell[] {
  return Array.from({ length: frame.wantedRows }, (_, row) => {
    const cell = cellAt(row);
    return Number.isNaN(cell) ? null : cell;
  });
}

function timeColumn(frame: Frame): NamedColumn {
  return frame.rowHeading === "row"
    ? ["t", byRow(frame, (row) => row + 1)]
    : [frame.rowHeading, byRow(frame, (row) => frame.rowNames[row])];
}

function sequenceCells({ data, sequenceNames, wantedRows }: Frame): Cell[] {
  const cells = new Array<Cell>(wantedRows);
  data.sequenceStarts.forEach((start, i) =>
    cells.fill(sequenceNames[i], start, data.sequenceStarts[i + 1]),
  );
  return cells;
}

function seriesColumns(series: SeriesDescription, sampler: Sampler, frame: Frame): NamedColumn[] {
  const { size, levels, values: given } = frame.data.series[series.name];
  const values = series.modelled ? sampler.read(series.name) : given;
  const width = rowWidth(series.type, size);
  const cellOf = (value: number): Cell => {
    if (levels) return levels[value - 1] ?? null;
    // A multiple of 0.01 is otherwise written as 4.0200000000000005.
    return series.rounded === undefined ? value : Number(value.toPrecision(15));
  };
  return partsOf(series.name, series.type, size).map(({ column, offsets }) => [
    column,
    byRow(frame, (row) => cellOf(values[row * width + offsets[0]])),
  ]);
}

function pathColumns(
  { name, axes }: QuantityDescription,
  description: ModelDescription,
  sampler: Sampler,
  frame: Frame,
): NamedColumn[] {
  const values = sampler.read(name);
  let parts = [{ suffix: "", offset: 0 }];
  let stride = 1;
  let rowStride = 0;
  for (const axis of axes.toReversed()) {
    const size = sampler.size(axis);
    if (hasKind(description, axis, "rows")) rowStride = stride;
    else {
      parts = Array.from({ length: size }, (_, i) =>
        parts.map((part) => ({
          suffix: `.${i + 1}${part.suffix}`,
          offset: part.offset + i * stride,
        })),
      ).flat();
    }
    stride *= size;
  }
  return parts.map(({ suffix, offset }) => [
    name + suffix,
    byRow(frame, (row) => values[row * rowStride + offset]),
  ]);
}
