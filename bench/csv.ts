import { readFileSync } from "node:fs";
import Papa from "papaparse";

/** One line of a CSV file, by the names in its header. */
export type CsvLine = Record<string, string>;

/** It passes over the comments that head a chain's draws. */
export function readLines(file: string): CsvLine[] {
  const options = { header: true, skipEmptyLines: true, comments: "#" } as const;
  return Papa.parse<CsvLine>(readFileSync(file, "utf8"), options).data;
}

/** The same by position, with the header first. */
export function readCells(file: string): string[][] {
  return Papa.parse<string[]>(readFileSync(file, "utf8"), { skipEmptyLines: true }).data;
}
