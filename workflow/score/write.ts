import { existsSync } from "node:fs";
import { join } from "node:path";
import { csvLine } from "../base/csv.js";
import { requireRoomFor, withFileErrors, writeAtomically } from "../base/files.js";
import { ENTRIES } from "../folder/manifest.js";
import { UserError } from "../base/user-error.js";
import type { Score } from "./types.js";

export function requireRoomForScore(folder: string): void {
  if (existsSync(join(folder, ENTRIES.manifest))) {
    throw new UserError(
      `${folder} is the folder of a run, whose rows.csv a score would replace.`,
      "Choose another folder with -o.",
    );
  }
  requireRoomFor("score", ["rows.csv", "sequences.csv"], folder);
}

/** `score.json` comes last, so it is never newer than the tables. */
export function writeScore(folder: string, score: Score): void {
  withFileErrors(`Cannot write the score to ${folder}`, "Choose another folder with -o.", () => {
    writeAtomically(join(folder, "sequences.csv"), sequenceTable(score));
    writeAtomically(join(folder, "rows.csv"), rowTable(score));
    writeAtomically(join(folder, "score.json"), [JSON.stringify(score), "\n"]);
  });
}

function* sequenceTable({ sequences }: Score): Iterable<string> {
  yield csvLine(Object.keys(sequences[0]));
  for (const sequence of sequences) {
    const cells = Object.values(sequence);
    yield csvLine(cells.map((cell) => (typeof cell === "boolean" ? String(cell) : (cell ?? NaN))));
  }
}

function* rowTable({ rows }: Score): Iterable<string> {
  const columns = Object.values(rows);
  yield csvLine(Object.keys(rows));
  for (const row of columns[0].keys()) yield csvLine(columns.map((column) => column[row] ?? NaN));
}
