import { UserError } from "../../base/user-error.js";
import { tableFromArrays, textOf, type Columns } from "../arrays.js";
import type { FileFormat } from "../format.js";
import type { Table } from "../table.js";
import { requireCellsWithin } from "./limits.js";
import { tableFromGrid } from "./shape.js";

type JsonObject = Record<string, unknown>;

const LAYOUTS =
  'Give records, [{"date": "1990", "y": 1.5}, ...]; columns, {"y": [1.5, ...]}; or a list of numbers.';

/** A title or a name in brackets, such as `[Rates]`, does not pass. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*([[{"\]]|(-?[\d.e+-]+|null|NaN)\s*[,\]]))/.test(text);
}

/** Blanks the code fence or the comment lines that copied JSON may stand in. */
export function withoutWrapping(text: string): string {
  const head = /^(?:\s*(?:```|\/\/).*)+/.exec(text)?.[0];
  if (head === undefined) return text;
  const body = text.slice(head.length).trimEnd();
  return head.replace(/[^\r\n]/g, "") + (body.endsWith("```") ? body.slice(0, -3) : body);
}

export function parseJson(text: string, source: string, format: FileFormat): Table {
  const content = unwrap(parseDocument(text, source), source);
  if (Array.isArray(content) && content.length > 0 && content.every(Array.isArray)) {
    requireCellsWithin(content.length, content.length * content[0].length, source);
    const rows = content.map((cells) => cells.map(textOf));
    const lines = rows.map((_, row) => row + 1);
    const table = tableFromGrid(
      { source, rows, lines, origin: "typed", mayHaveRowNames: false },
      format,
    );
    return { ...table, lines: undefined };
  }
  return tableFromArrays(columnsOf(content, source) as Columns, format, source);
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** One document, or one on each line. */
function parseDocument(written: string, source: string): unknown {
  // Python writes NaN, which JSON lacks.
  const text = written.includes("NaN")
    ? written.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\bNaN\b/g, (word) =>
        word === "NaN" ? "null" : word,
      )
    : written;
  const parse = (part: string, firstLine: number): unknown => {
    try {
      return JSON.parse(part);
    } catch (error) {
      const { message } = error as SyntaxError;
      const line = firstLine + part.slice(0, faultIn(part, message)).split("\n").length - 1;
      throw new UserError(
        `${source}, line ${line}: this is not valid JSON (${message.replace(/\s+/g, " ")}).`,
        "Correct it there, or download the file again if it was cut short.",
      );
    }
  };
  if (!/^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{/.test(text)) return parse(text, 1);
  return text
    .split(/\r\n?|\n/)
    .flatMap((line, at) => (line.trim() === "" ? [] : [parse(line, at + 1)]));
}

/** V8 gives a fault's position, or else an excerpt with this many characters before it. */
const EXCERPT_LEAD = 10;

function faultIn(text: string, message: string): number {
  const position = /position (\d+)/.exec(message)?.[1];
  if (position !== undefined) return Number(position);
  const [, token, cut, excerpt] = /token '(.)', (\.\.\.)?"(.*)"/s.exec(message) ?? [];
  if (excerpt === undefined) return text.length;
  return cut ? text.indexOf(excerpt) + EXCERPT_LEAD : excerpt.lastIndexOf(token);
}

/** A service puts its records beside details of the request. */
function unwrap(document: unknown, source: string): unknown {
  if (!isObject(document)) return document;
  const lists = Object.keys(document).filter((key) => {
    const member = document[key];
    return Array.isArray(member) && isObject(member[0]);
  });
  if (lists.length <= 1) return lists.length === 0 ? document : document[lists[0]];
  throw new UserError(
    `${source} has several lists of records: "${lists.join('", "')}".`,
    "Save the one that the model needs in a file of its own.",
  );
}

function columnsOf(content: unknown, source: string): JsonObject {
  if (Array.isArray(content)) {
    if (!content.some(isObject)) return { V1: content };
    const stranger = content.findIndex((record) => !isObject(record));
    if (stranger < 0) return fromRecords(content, source);
    throw new UserError(`${source}, row ${stranger + 1}: this is not a record.`, LAYOUTS);
  }
  const members = isObject(content) ? Object.entries(content) : [];
  const { columns, data, index } = Object.fromEntries(members);
  // pandas, with orient="split".
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray)) {
    const named = columns.map((name, at) => [name, data.map((cells) => cells[at])]);
    return Object.fromEntries(Array.isArray(index) ? [["", index], ...named] : named);
  }
  const lists = members.filter(([, member]) => Array.isArray(member));
  if (lists.length > 0) return Object.fromEntries(lists);
  // pandas by default: each column maps the row names to its values.
  if (members.length > 0 && members.every(([, member]) => isObject(member))) {
    const maps = members as [string, JsonObject][];
    const keys = [...new Set(maps.flatMap(([, column]) => Object.keys(column)))];
    const named = maps.map(([name, column]) => [name, keys.map((key) => column[key])]);
    return Object.fromEntries([["", keys], ...named]);
  }
  throw new UserError(`${source} holds no list of rows or values.`, LAYOUTS);
}

function fromRecords(records: JsonObject[], source: string): JsonObject {
  const names = new Set<string>();
  for (const record of records) for (const name in record) names.add(name);
  requireCellsWithin(records.length, records.length * names.size, source);
  return Object.fromEntries(
    [...names].map((name) => [
      name,
      records.map((record) => (Object.hasOwn(record, name) ? record[name] : null)),
    ]),
  );
}
