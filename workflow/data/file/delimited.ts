import Papa from "papaparse";
import { UserError } from "../../base/user-error.js";
import { isMissing, quote } from "../cells.js";
import { NAMED_DELIMITERS, type FileFormat } from "../format.js";
import { commonest } from "../tally.js";
import { requireCellsWithin } from "./limits.js";
import { isBlank, isComment, isValue } from "./profile.js";
import type { Grid } from "./shape.js";

const NONE = "";
const SPACES = " ";
/** Two spaces or more, which line up columns whose cells have single spaces in them. */
const GAPS = "  ";
/** A tie goes to the earlier, since commas and spaces also occur within numbers and dates. */
const DELIMITERS = ["\t", ";", "|", ",", SPACES, GAPS];
const LINES_SAMPLED = 200;

/** Splits text into cells, at the delimiter that is given, declared, or makes the best table. */
export function splitText(whole: string, source: string, format: FileFormat): Grid {
  // DOS ends a file with Ctrl-Z.
  const ended = whole.endsWith("\x1A") ? whole.slice(0, -1) : whole;
  const unix = ended.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const declared = /^"?sep=(.)"?\n/i.exec(unix)?.[1];
  const skipped = Math.max(format.skip ?? 0, declared ? 1 : 0);
  const text = unix.slice(startOfLine(unix, skipped));
  const given = format.delimiter && (NAMED_DELIMITERS.get(format.delimiter) ?? format.delimiter);
  const delimiter = given ?? declared ?? detectDelimiter(text, source, format, skipped);

  const lineCount = countOf("\n", text);
  const isSpaced = delimiter === SPACES || delimiter === GAPS;
  const cuts = isSpaced ? countGaps(text) : delimiter === NONE ? 0 : countOf(delimiter, text);
  requireCellsWithin(lineCount, lineCount + cuts, source);

  const { rows, unclosed } = split(text, delimiter);
  const hasQuotes = text.includes('"');
  let line = skipped + 1;
  const lines = rows.map((cells) => {
    const first = line++;
    for (let at = 0; at < cells.length; at++) {
      if (hasQuotes) line += countOf("\n", cells[at]);
      cells[at] = hasQuotes ? unwrap(cells[at]) : cells[at].trim();
    }
    return first;
  });
  if (unclosed !== undefined) {
    throw new UserError(
      `${source}, line ${lines[unclosed]}: a quoted cell is not closed properly.`,
      'End the cell with a quote, and write a quote inside it twice (""). --skip passes over a title.',
    );
  }
  const mayHaveRowNames = delimiter !== "," || /\n"[^"\n]*",/.test(text);
  return { source, rows, lines, origin: { delimiter }, mayHaveRowNames };
}

function startOfLine(text: string, line: number): number {
  let start = 0;
  for (let passed = 0; passed < line && start < text.length; passed++)
    start = text.indexOf("\n", start) + 1 || text.length;
  return start;
}

function countOf(character: string, text: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

function countGaps(text: string): number {
  const gap = /\S[ \t]+(?=\S)/g;
  let count = 0;
  while (gap.test(text)) count++;
  return count;
}

/** `unclosed` is the row of the first faulty quote. */
function split(text: string, delimiter: string): { rows: string[][]; unclosed?: number } {
  if (delimiter === SPACES || delimiter === GAPS) {
    const cell = delimiter === SPACES ? /"[^"]*"|[^ \t]+/g : /"[^"]*"|[^ \t]+(?: [^ \t]+)*/g;
    return { rows: text.split("\n").map((line) => line.match(cell) ?? [""]) };
  }
  // A quote after padding, as in `1, "a, b"`, would not be seen by the parser.
  const unpadded = / "/.test(text) && /[,;]/.test(delimiter) ? unpad(text, delimiter) : text;
  const { data, errors } = Papa.parse<string[]>(unpadded, {
    // Decoded text never has a NUL.
    delimiter: delimiter === NONE ? "\0" : delimiter,
    newline: "\n",
  });
  return { rows: data, unclosed: errors.length > 0 ? (errors[0].row ?? 0) : undefined };
}

function unpad(text: string, delimiter: string): string {
  const quotedCell = new RegExp(`(?<=^|${delimiter}) *("[^"]*"(?:"[^"]*")*)`, "gm");
  return text.replace(quotedCell, "$1");
}

/** Takes off padding, the quotes that splitting left, and the `="..."` that protects a cell in Excel. */
function unwrap(cell: string): string {
  const trimmed = cell.trim();
  return trimmed.endsWith('"') ? trimmed.replace(/^=?"([^"]*)"$/, "$1").trim() : trimmed;
}

function detectDelimiter(
  text: string,
  source: string,
  { decimal }: FileFormat,
  skipped: number,
): string {
  const start = Math.max(0, text.search(/^(?!#)[^\n]*\S/m));
  const rest = text.slice(start);
  const sample = rest.slice(0, startOfLine(rest, LINES_SAMPLED));
  const rowsBy = (delimiter: string): string[][] =>
    split(sample, delimiter)
      .rows.map((cells) => cells.map(unwrap))
      .filter((cells) => !isBlank(cells) && !isComment(cells));
  const scores = DELIMITERS.map((delimiter) => scoreOf(rowsBy(delimiter), delimiter));
  const best = DELIMITERS[scores.indexOf(Math.max(...scores))];
  const lines = rowsBy(NONE).map(([line]) => line);
  const below = lines.slice(1);
  const isOneColumn = below.every((line) => isValue(line) || isMissing(line));
  if (Math.max(...scores) === 0) {
    // Under names with a delimiter, rows that lack it are short, and not a single column.
    const inNames = DELIMITERS.slice(0, 4).find((one) => (rowsBy(one).at(0)?.length ?? 0) > 1);
    return isValue(lines[0] ?? "") ? NONE : (inNames ?? NONE);
  }
  if (!isOneColumn) return best;

  // Each line is one number such as 1,5 or 1 234, or else two cells.
  const [first] = rowsBy(best);
  if (first.length > 1 && !isValue(lines[0])) return best;
  if (decimal !== undefined) return NONE;
  const rows = rowsBy(best).slice(first.length > 1 ? 0 : 1);
  if (rows.some((cells) => cells.length !== rows[0].length && !isMissing(cells[0]))) return NONE;
  if (first.length > 1) return best;
  const steps = rows.slice(1).map((cells, at) => Number(cells[0]) - Number(rows[at][0]));
  if (steps.length === 0 || steps.some((step) => step !== 1)) return NONE;
  const line = skipped + countOf("\n", text.slice(0, text.indexOf(below[0], start))) + 1;
  throw new UserError(
    `${source}, line ${line}: ${quote(below[0])} may be one number, or two cells below a title.`,
    `Give --delimiter none for one number, or --delimiter ${best === "," ? "comma" : "space"} for two cells.`,
  );
}

/** Rows of one width count, and the more so if their cells are numbers and dates. */
function scoreOf(rows: string[][], delimiter: string): number {
  const withValues = rows.filter((cells) => cells.some(isValue));
  const isSpaced = delimiter === SPACES || delimiter === GAPS;
  // Labels such as "New York" are not two columns.
  if (rows.length === 0 || (isSpaced && 3 * withValues.length < rows.length)) return 0;
  const judged = withValues.length > 0 ? withValues : rows;
  const width = commonest(judged.map((cells) => cells.length)).value;
  if (width < 2) return 0;
  return rows
    .filter((cells) => cells.length === width)
    .map((cells) => cells.filter((cell) => isValue(cell) || isMissing(cell)).length)
    .reduce((score, values) => score + 1 + values / width, 0);
}
