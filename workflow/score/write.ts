import { existsSync } from "node:fs";
import { join } from "node:path";
import { csvLine } from "../base/csv.js";
import { withFileErrors, writeAtomically } from "../base/files.js";
import { ENTRIES } from "../folder/manifest.js";
import { UserError } from "../base/user-error.js";
import type { Score } from "./types.js";

/** A score replaces an earlier one, but no other file that happens to have its names. */
export function requireRoomForScore(folder: string): void {
  const has = (name: string): boolean => existsSync(join(folder, name));
  if (has(ENTRIES.manifest)) {
    throw new UserError(
      `${folder} is the folder of a run, whose rows.csv a score would replace.`,
      "Choose another folder with -o.",
    );
  }
  const taken = ["rows.csv", "sequences.csv"].find(has);
  if (!taken || has("score.json")) return;
  throw new UserError(
    `${folder} already has a ${taken}, and holds no finished score.`,
    "Choose another folder with -o, or remove that file.",
  );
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
