import { strToU8, zipSync } from "fflate";

/** A number, text, an empty cell, or the attributes and value of any other cell. */
export type SheetCell = number | string | null | [attributes: string, value: string | number];

export const day = (serial: number): SheetCell => ['s="1"', serial];

const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';

function cellXml(cell: SheetCell, place: string): string {
  if (cell === null) return "";
  if (typeof cell === "string") return `<c r="${place}" t="inlineStr"><is><t>${cell}</t></is></c>`;
  const [attributes, value] = typeof cell === "number" ? ["", cell] : cell;
  return `<c r="${place}" ${attributes}><v>${value}</v></c>`;
}

function sheetXml(rows: SheetCell[][]): string {
  const lines = rows.map((cells, row) => {
    const xml = cells.map((cell, at) => cellXml(cell, `${"ABCDEF"[at]}${row + 1}`));
    return cells.length === 0 ? "" : `<row r="${row + 1}">${xml.join("")}</row>`;
  });
  return `<worksheet ${MAIN}><sheetData>${lines.join("")}</sheetData></worksheet>`;
}

/** The parts of an .xlsx file that a reader needs. */
export function workbookOf(sheets: Record<string, SheetCell[][]>, from1904 = false): Uint8Array {
  const names = Object.keys(sheets);
  const listed = names.map(
    (name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="s${at}"/>`,
  );
  const links = [
    ...names.map((_, at) => [`s${at}`, "worksheet", `worksheets/sheet${at + 1}.xml`]),
    ["styles", "styles", "styles.xml"],
  ].map(
    ([id, type, path]) => `<Relationship Id="${id}" Type="${OFFICE}/${type}" Target="${path}"/>`,
  );
  const parts = [
    [
      "xl/workbook.xml",
      `<workbook ${MAIN} xmlns:r="${OFFICE}"><workbookPr date1904="${Number(from1904)}"/><sheets>${listed.join("")}</sheets></workbook>`,
    ],
    ["xl/_rels/workbook.xml.rels", `<Relationships>${links.join("")}</Relationships>`],
    [
      "xl/styles.xml",
      `<styleSheet ${MAIN}><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
    ],
    ...names.map((name, at) => [`xl/worksheets/sheet${at + 1}.xml`, sheetXml(sheets[name])]),
  ];
  return zipSync(Object.fromEntries(parts.map(([path, xml]) => [path, strToU8(xml)])));
}
