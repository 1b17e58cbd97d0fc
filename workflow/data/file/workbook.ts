import { strFromU8, strToU8, unzipSync, zipSync, type Unzipped } from "fflate";
import readSheets from "read-excel-file/universal";
import { didYouMean } from "../../base/did-you-mean.js";
import { UserError } from "../../base/user-error.js";
import { textOf } from "../arrays.js";
import type { FileFormat } from "../format.js";
import type { Remark, Table } from "../table.js";
import { requireBytesWithin, requireCellsWithin } from "./limits.js";
import { isBlank, isValue } from "./profile.js";
import { tableFromGrid } from "./shape.js";

interface Sheet {
  name: string;
  rows: string[][];
}

/** A sheet of notes may have a date or two in it. */
const FEWEST_ROWS_OF_DATA = 3;

/** One sheet of an .xlsx workbook. */
export async function parseWorkbook(
  bytes: Uint8Array,
  source: string,
  format: FileFormat = {},
): Promise<Table> {
  const { sheets, parts } = await open(bytes, source);
  const { name, rows: all } = chooseSheet(sheets, source, format.sheet);
  requireCellsWithin(all.length, all.length * (all.at(0)?.length ?? 0), source);
  const { skip = 0 } = format;
  const rows = all.slice(skip);
  const lines = rows.map((_, row) => skip + row + 1);
  const label = sheets.length > 1 ? `${source} (sheet "${name}")` : source;
  const grid = { source: label, rows, lines, origin: "typed" as const, mayHaveRowNames: false };
  return tableFromGrid(grid, format, remarksOn(parts, source));
}

async function open(
  bytes: Uint8Array,
  source: string,
): Promise<{ sheets: Sheet[]; parts: Unzipped }> {
  try {
    const parts = unpack(bytes, source);
    // The library would unpack a large part in a web worker, which Node lacks.
    const stored = zipSync(parts, { level: 0 });
    const read = await readSheets(stored.buffer as ArrayBuffer);
    const sheets = read.map(({ sheet, data }) => ({
      name: sheet,
      rows: data.map((cells) => cells.map(cellText)),
    }));
    return { sheets, parts };
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(
      `${source} is a damaged workbook, or an archive that is not an .xlsx workbook.`,
      "Unpack an archive first; save a spreadsheet again as .xlsx or CSV.",
    );
  }
}

function unpack(bytes: Uint8Array, source: string): Unzipped {
  let size = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/\.(xml|rels)$/.test(name)) return false;
      requireBytesWithin((size += originalSize), `${source}, once unpacked,`);
      return true;
    },
  });
  // The library reads an error such as #DIV/0! as an empty cell. As text, it is refused by name.
  for (const name of Object.keys(parts).filter((name) => name.includes("worksheets/"))) {
    const xml = strFromU8(parts[name]);
    if (xml.includes(' t="e"')) parts[name] = strToU8(xml.replaceAll(' t="e"', ' t="str"'));
  }
  return parts;
}

/** A time is a fraction of a day, which misses the second by a little. It has no zone. */
function cellText(value: unknown): string {
  if (!(value instanceof Date)) return textOf(value);
  const milliseconds = Math.round(value.getTime() / 10) * 10;
  const [day, time] = new Date(milliseconds)
    .toISOString()
    .replace(/(\.000)?Z$/, "")
    .split("T");
  // A time of day on its own falls on the spreadsheet's day zero.
  return day === "1899-12-30" ? time : `${day}T${time}`;
}

function chooseSheet(sheets: Sheet[], source: string, wanted: FileFormat["sheet"]): Sheet {
  const listOf = (some: Sheet[]): string => some.map(({ name }) => `"${name}"`).join(", ");
  if (wanted !== undefined) {
    const text = String(wanted);
    const chosen =
      sheets.find(({ name }) => name.toLowerCase() === text.toLowerCase()) ??
      sheets[Number(text) - 1];
    if (chosen) return chosen;
    const names = sheets.map(({ name }) => name);
    throw new UserError(
      `${source} has no sheet "${text}".`,
      `${didYouMean(text, names)}Give --sheet one of ${listOf(sheets)}.`,
    );
  }
  const filled = sheets.filter(({ rows }) => !rows.every(isBlank));
  const withData = filled.filter(
    ({ rows }) => rows.filter((cells) => cells.some(isValue)).length >= FEWEST_ROWS_OF_DATA,
  );
  const choices = withData.length > 0 ? withData : filled;
  if (choices.length <= 1) return choices.at(0) ?? { name: "", rows: [] };
  throw new UserError(
    `${source} has data on ${choices.length} sheets: ${listOf(choices)}.`,
    `Choose one, as in --sheet "${choices[0].name}".`,
  );
}

function remarksOn(parts: Unzipped, source: string): Remark[] {
  const styles = strFromU8(parts["xl/styles.xml"] ?? new Uint8Array());
  const used = /<cellXfs[^]*<\/cellXfs>/.exec(styles)?.[0] ?? "";
  if (!/numFmtId="(9|10)"/.test(used) && !/formatCode="[^"]*0%/.test(styles)) return [];
  const text = `${source} shows some cells as percentages. They are read as stored: 5% is 0.05.`;
  return [{ kind: "note", text }];
}
