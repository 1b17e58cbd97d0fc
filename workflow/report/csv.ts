import { existsSync, readFileSync } from "node:fs";
import Papa from "papaparse";
import { reading } from "../base/files.js";
import { damaged } from "../folder/messages.js";

/** A CSV file that Stickle wrote. Asking for a column that it lacks reports it as damaged. */
export interface Csv {
  names: string[];
  rows: number;
  /** An empty cell is NaN. */
  numbers(name: string): Float64Array;
  /** Without the apostrophe that keeps a spreadsheet from evaluating a cell. */
  texts(name: string): string[];
}

const GUARD = /^'(?=\s*[=+\-@＝＋－＠]|[\t\r])/;
const SETTINGS = /^(# \w+ = .*\n)+/;
const NOT_FINITE = new Map([
  ["", NaN],
  ["NaN", NaN],
  ["inf", Infinity],
  ["-inf", -Infinity],
]);

export function readCsv(path: string): Csv | undefined {
  if (!existsSync(path)) return undefined;
  const text = reading(path, () => readFileSync(path, "utf8"));
  const { data } = Papa.parse<string[]>(text.replace(SETTINGS, "").replace(/\r?\n$/, ""), {
    delimiter: ",",
  });
  const names = data.shift()?.map(unguarded);
  if (!names || data.some((line) => line.length !== names.length)) throw damaged(path);
  const positions = new Map(names.map((name, position) => [name, position]));
  const cells = (name: string): string[] => {
    const position = positions.get(name);
    if (position === undefined) throw damaged(path);
    return data.map((line) => line[position]);
  };
  const toNumber = (cell: string): number => {
    const value = cell === "" ? NaN : Number(cell);
    if (Number.isNaN(value) && !NOT_FINITE.has(cell)) throw damaged(path);
    return Number.isNaN(value) ? NOT_FINITE.get(cell)! : value;
  };
  return {
    names,
    rows: data.length,
    numbers: (name) => new Float64Array(cells(name).map(toNumber)),
    texts: (name) => cells(name).map(unguarded),
  };
}

function unguarded(cell: string): string {
  return cell.replace(GUARD, "");
}
