import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { parseCsv } from "./data/csv.js";
import { decodeText } from "./data/decode.js";
import type { Table } from "./data/table.js";
import { withFileErrors } from "./run/folder/files.js";
import { UserError } from "./user-error.js";

export function readText(path: string): string {
  if (!existsSync(path)) throw new UserError(`There is no file ${path}.`, "Check the path.");
  return withFileErrors(`Cannot read ${path}`, "Give a file that you may read.", () =>
    decodeText(readFileSync(path), path),
  );
}

export function readTable(path: string): Table {
  return parseCsv(readText(path), basename(path));
}

export function writeText(path: string, text: string): void {
  withFileErrors(`Cannot write ${path}`, "Choose another place with -o.", () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  });
}
