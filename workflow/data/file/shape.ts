import { plural } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";
import { quote } from "../cells.js";
import { namesTime } from "../dates/names.js";
import type { FileFormat } from "../format.js";
import { positionalName, type Column, type Remark, type Table } from "../table.js";
import { findTop, type Top } from "./header.js";
import { markMissing, tidyNumbers, type Origin } from "./numbers.js";
import { filledCount, isBlank, isComment, isText, isValue, Profile } from "./profile.js";

/** Every line of a file or a sheet, in trimmed cells. */
export interface Grid {
  source: string;
  rows: string[][];
  /** From 1. A quoted cell may carry on over further lines. */
  lines: number[];
  origin: Origin;
  /** False if one cell too many on every row could as well be a decimal comma. */
  mayHaveRowNames: boolean;
}

/** How far below a blank line the names of a second table may be. */
const TITLE_ROWS = 6;

/** Finds the table among titles, units, footers and further tables, and says what it left out. */
export function tableFromGrid(grid: Grid, format: FileFormat, earlier: Remark[] = []): Table {
  const { source, rows, lines } = grid;
  if (rows.every(isBlank)) {
    throw format.skip
      ? new UserError(`${source} has nothing after line ${format.skip}.`, "Give a smaller --skip.")
      : new UserError(`${source} is empty.`, "Give a file with a row for each observation.");
  }
  markMissing(rows, format.missing);
  const profile = new Profile(rows);
  const top = findTop(grid, profile, format.header);
  const second = findSecondTable(rows, profile, top.start);
  const limit = second ?? rows.length;
  const end = findEnd(rows, profile, top.start, limit);
  const written = top.header === undefined ? undefined : rows[top.header];

  // Without dates, an empty row is how a row of missing values is written.
  const isKeyed = !profile.isSingle && (profile.key !== undefined || !!written?.some(namesTime));
  const body: number[] = [];
  for (let row = top.start; row < end; row++) {
    const cells = rows[row];
    const isSpacer = (isKeyed || (cells.length === 1 && !profile.isSingle)) && isBlank(cells);
    if (!isSpacer && !profile.isAside(cells)) body.push(row);
  }
  if (body.length === 0) {
    throw new UserError(`${source} has a header but no rows.`, "Put the data below the header.");
  }

  const names = written ? namesOf(written, grid, profile, body) : Array(profile.width).fill("");
  checkWidths(grid, body, names, profile, top.header);
  const columns = names
    .map((name, at): Column => ({ name, cells: body.map((row) => rows[row][at] ?? "") }))
    .filter(({ name, cells }) => name !== "" || !isBlank(cells))
    .map(({ name, cells }, at) => ({
      // A first column with no name, under a header, holds row names.
      name: name || (at === 0 && written ? "" : positionalName(at)),
      cells,
    }));
  const table: Table = {
    source,
    rows: body.length,
    lines: body.map((row) => lines[row]),
    columns,
    format,
    remarks: [...earlier, ...remarksOn(grid, format, top, end, limit)],
  };
  return tidyNumbers(table, grid.origin);
}

/** The row at which another table's title or names begin, after a blank line. */
function findSecondTable(rows: string[][], profile: Profile, start: number): number | undefined {
  if (profile.valued.length === 0 || profile.isSingle) return undefined;
  const isNames = (cells: string[]): boolean =>
    filledCount(cells) > 1 &&
    !cells.some(isValue) &&
    (cells.length !== profile.width || profile.count(cells, isText) > 0);
  const first = rows.findIndex((cells, row) => row >= start && !isBlank(cells));
  for (let row = first + 2; first >= 0 && row < rows.length; row++) {
    if (!isBlank(rows[row - 1]) || isBlank(rows[row]) || isComment(rows[row])) continue;
    const ahead = rows.slice(row, row + TITLE_ROWS);
    const values = ahead.findIndex((cells) => filledCount(cells) > 1 && cells.some(isValue));
    const names = ahead.findIndex(isNames);
    if (names < 0 || !ahead.slice(names).some((cells) => cells.some(isValue))) continue;
    if (names < values || !ahead.slice(0, names).some((cells) => profile.isData(cells))) return row;
  }
  return undefined;
}

/** The row after the last of the data. */
function findEnd(rows: string[][], profile: Profile, start: number, limit: number): number {
  let end = limit;
  for (; end > start; end--) {
    const cells = rows[end - 1];
    if (isBlank(cells) || profile.isAside(cells)) continue;
    let above = end - 2;
    const nearest = Math.max(start, end - 1 - TITLE_ROWS);
    while (above > nearest && !isBlank(rows[above]) && !profile.isData(rows[above])) above--;
    if (!profile.isFooter(cells, above >= start && isBlank(rows[above]))) break;
  }
  return end;
}

function namesOf(written: string[], grid: Grid, profile: Profile, body: number[]): string[] {
  // NumPy writes its header as a comment.
  const bare = written[0] === "#" && written.length > profile.width ? written.slice(1) : written;
  const names = bare.map((name, at) =>
    (at === 0 ? name.replace(/^# +/, "") : name).replace(/\s*\n\s*/g, " "),
  );
  // R's write.table has no cell above the row names. Dates under their own name are not those.
  const hasRowNames =
    grid.mayHaveRowNames &&
    !(namesTime(names[0]) && profile.key === 0 && grid.rows[body[0]][0].length >= 4) &&
    body.every((row) => grid.rows[row].length === names.length + 1) &&
    body.some((row) => grid.rows[row][names.length] !== "") &&
    new Set(body.map((row) => grid.rows[row][0])).size === body.length;
  return hasRowNames ? ["", ...names] : names;
}

/** Cells may be absent or spare only where the column has no name and they hold nothing. */
function checkWidths(
  { source, rows, lines }: Grid,
  body: number[],
  names: string[],
  profile: Profile,
  header: number | undefined,
): void {
  const named = header === undefined ? names.length : names.findLastIndex(Boolean) + 1;
  const widest = Math.max(names.length, profile.width);
  for (const row of body) {
    const cells = rows[row];
    if (cells.length === names.length || isBlank(cells)) continue;
    if (cells.length >= named && cells.length <= widest && isBlank(cells.slice(named))) continue;
    const model =
      header === undefined ? "most rows have" : `the header (line ${lines[header]}) has`;
    throw new UserError(
      `${source}, line ${lines[row]}: ${plural(cells.length, "cell")}, but ${model} ${names.length}.`,
      (cells.length > names.length
        ? "Quote any number or text that has the delimiter in it."
        : "Give every row a cell for each column, empty if missing, and remove notes between rows.") +
        " If the layout was misjudged, give --delimiter, or --skip N to start at the names.",
    );
  }
}

function remarksOn(
  { source, rows, lines }: Grid,
  format: FileFormat,
  { header, start }: Top,
  end: number,
  limit: number,
): Remark[] {
  const remarks: Remark[] = [];
  const leaveOut = (
    from: number,
    to: number,
    what: string,
    isData: (cells: string[]) => boolean,
  ): void => {
    const filled = rows.slice(from, to).flatMap((cells, at) => (isBlank(cells) ? [] : from + at));
    if (filled.length === 0) return;
    const [first, last] = [filled[0], filled[filled.length - 1]];
    const span =
      first === last ? `line ${lines[first]}` : `lines ${lines[first]} to ${lines[last]}`;
    remarks.push({
      kind: filled.some((row) => isData(rows[row])) ? "warning" : "note",
      text: `Left out ${span} of ${source} as ${what}: ${quote(rows[first].filter(Boolean).join(" "))}.`,
    });
  };
  const hasValue = (cells: string[]): boolean => cells.some(isValue);
  leaveOut(0, header ?? start, "a title", (cells) => !cells.some(isText));
  if (header !== undefined) leaveOut(header + 1, start, "units or codes", hasValue);
  else if (format.header === undefined) {
    const text = `${source} has no header, so its columns are V1, V2 and so on. If line ${lines[start]} names them, give --header.`;
    remarks.push({ kind: "note", text });
  }
  leaveOut(end, limit, "a footer", hasValue);
  if (limit < rows.length) {
    const text = `Another table begins at line ${lines[limit]} of ${source}, and only the first was read. --skip ${lines[limit] - 1} reads that one.`;
    remarks.push({ kind: "warning", text });
  }
  return remarks;
}
