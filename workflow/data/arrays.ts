import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import { markMissing, tidyNumbers } from "./file/numbers.js";
import type { FileFormat } from "./format.js";
import type { Column, Table } from "./table.js";

/** A number, a label or a date. `null` and NaN are missing. */
export type Cell = number | string | null;

/** Columns by name. A row of a vector is an array, and a row of a matrix an array of arrays. */
export type Columns = Record<
  string,
  ArrayLike<Cell> | readonly (readonly Cell[])[] | readonly (readonly (readonly Cell[])[])[]
>;

/** Lays arrays out as a file would hold them: a vector `y` becomes the columns `y.1`, `y.2`, ... */
export function tableFromArrays(
  arrays: Columns,
  format: FileFormat = {},
  source: string = "the data",
): Table {
  const columns = Object.entries(arrays).flatMap(([name, values]) => {
    if (!isList(values)) {
      throw new UserError(`${source}: "${name}" is not an array.`, "Give one value for each row.");
    }
    return spread(name, Array.from<unknown>(values), source);
  });
  const rows = columns[0]?.cells.length ?? 0;
  const uneven = columns.find((column) => column.cells.length !== rows);
  if (uneven) {
    throw new UserError(
      `${source}: "${uneven.name}" has ${plural(uneven.cells.length, "row")}, but ` +
        `"${columns[0].name}" has ${rows}.`,
      "Make the arrays equally long, with null for a missing value.",
    );
  }
  if (rows === 0)
    throw new UserError(`There are no rows in ${source}.`, "Give arrays, as in { y: [1, 2] }.");
  markMissing(
    columns.map(({ cells }) => cells),
    format.missing,
  );
  return tidyNumbers({ source, rows, columns, format, remarks: [] }, "typed");
}

function spread(name: string, values: unknown[], source: string): Column[] {
  const width = values.find(isList)?.length;
  if (width === undefined) return [{ name, cells: values.map(textOf) }];
  const lists = values.map((value, row) => {
    if (value === null || value === undefined) return [];
    if (isList(value) && value.length === width) return value;
    throw new UserError(
      `${source}, row ${row + 1}: "${name}" does not have ${plural(width, "value")} like the other rows.`,
      "Give every row the same length, with null for a missing value.",
    );
  });
  return Array.from({ length: width }, (_, position) =>
    spread(
      `${name}.${position + 1}`,
      lists.map((list) => list[position]),
      source,
    ),
  ).flat();
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

export function textOf(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? "";
  return String(value ?? "").trim();
}
