import Papa from "papaparse";
import { plural } from "../summary/text.js";
import { UserError } from "../user-error.js";
import { isMissing, isNumber, quote } from "./cells.js";
import { looksLikeDate } from "./dates.js";
import type { Table } from "./table.js";

interface Line {
  /** From 1. A quoted cell may carry on over further lines. */
  number: number;
  cells: string[];
}

/** Reads comma- or tab-separated text whose first line names the columns. */
export function parseCsv(text: string, source: string): Table {
  const lines = splitLines(text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n"), source);
  const hasContent = (line: Line): boolean => line.cells.some((cell) => cell !== "");
  const [header, ...below] = lines.slice(
    lines.findIndex(hasContent),
    lines.findLastIndex(hasContent) + 1,
  );
  if (!header) throw new UserError(`${source} is empty.`, "Give a CSV file with a header line.");
  checkHeader(header, source);

  const width = header.cells.length;
  // With one column, a blank line is how an empty cell is written.
  const body = width === 1 ? below : below.filter((line) => line.cells.length > 1 || line.cells[0]);
  if (body.length === 0) {
    throw new UserError(`${source} has a header but no rows.`, "Put the data below the header.");
  }
  for (const line of body) checkWidth(line, header, source);
  const columns = header.cells
    .map((name, position) => ({ name, cells: body.map((line) => line.cells[position]) }))
    .filter((column) => column.name !== "" || column.cells.some((cell) => cell !== ""));
  const unnamed = columns.findLastIndex((column) => column.name === "");
  if (unnamed > 0) {
    throw new UserError(
      `${source}, line ${header.number}: column ${unnamed + 1} has no name.`,
      "Name every column on the first line, and remove any title above the names.",
    );
  }
  return { source, rows: body.length, lines: body.map((line) => line.number), columns };
}

function splitLines(text: string, source: string): Line[] {
  const firstLine = /^.*\S.*$/m.exec(text)?.[0] ?? "";
  const delimiter = firstLine.includes("\t") && !firstLine.includes(",") ? "\t" : ",";
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: "\n" });
  let number = 1;
  const lines = data.map((cells) => {
    const line = { number, cells: cells.map(tidy) };
    number += cells.join("").split("\n").length;
    return line;
  });
  if (errors.length > 0) {
    throw new UserError(
      `${source}, line ${lines[errors[0].row ?? 0].number}: a quoted cell is not closed properly.`,
      'End the cell with a quote, and write a quote inside it twice ("").',
    );
  }
  return lines;
}

/** A quote after a space, as in `1, "a"`, is not seen by the parser. */
function tidy(cell: string): string {
  return cell.replace(/^\s+"([^"]*)"\s*$/, "$1").trim();
}

function checkHeader({ number, cells }: Line, source: string): void {
  const place = `${source}, line ${number}`;
  if (cells.length === 1 && /[;|]/.test(cells[0])) {
    throw new UserError(
      `${place}: the columns are not separated by commas or tabs.`,
      "Save the file with commas between cells and with decimal points.",
    );
  }
  // A number beside a name may be a header ("date,2020") or a row ("setosa,5.1"): neither is sure.
  const value =
    cells.find((cell) => isNumber(cell) || looksLikeDate(cell)) ??
    (cells.every(isMissing) ? cells[0] : undefined);
  if (value !== undefined) {
    throw new UserError(
      `${place}: ${quote(value)} is a value, where a column's name should be.`,
      "Begin the file with a line of column names, such as: date,y",
    );
  }
}

function checkWidth(line: Line, header: Line, source: string): void {
  if (line.cells.length === header.cells.length) return;
  throw new UserError(
    `${source}, line ${line.number}: ${plural(line.cells.length, "cell")}, but the header ` +
      `(line ${header.number}) has ${header.cells.length}.`,
    line.cells.length > header.cells.length
      ? "Remove any title above the header, write numbers without commas, and quote text that has one."
      : "Give every row a cell for each column, empty if missing, and remove notes and footers.",
  );
}
