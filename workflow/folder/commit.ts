// An update changes two files, and the renaming of the states is the moment at which it counts. The
// longer filtered.csv waits in pending/ until then, named after the rows that it belongs with.
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { csvLine } from "../base/csv.js";
import { withFileErrors, writeAtomically } from "../base/files.js";
import { ENTRIES } from "./manifest.js";
import { writeStates, type StoredStates } from "./states.js";
import type { RowResults } from "../run/row-results.js";
import { sequenceOf } from "../data/sequences.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";

function writingTo<Result>(folder: string, action: () => Result): Result {
  return withFileErrors(
    `Cannot update the run in ${folder}`,
    "Check the folder's permissions and the free space.",
    action,
  );
}

function pendingTable(folder: string, { data }: Dataset): string {
  return join(folder, ENTRIES.pending, `filtered-${data.rows}.csv`);
}

/** Finishes an update that was killed after it had replaced the states with those on `dataset`. */
export function finishPending(folder: string, dataset: Dataset): void {
  const path = pendingTable(folder, dataset);
  writingTo(folder, () => {
    try {
      if (existsSync(path)) renameSync(path, join(folder, ENTRIES.filtered));
    } catch (error) {
      // `summary` takes no lock, and may have got there first.
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
  });
}

/** The same, and drops the table of an update that never counted. It needs the folder's lock. */
export function settlePending(folder: string, dataset: Dataset): void {
  finishPending(folder, dataset);
  writingTo(folder, () => rmSync(join(folder, ENTRIES.pending), { recursive: true, force: true }));
}

/** Stores the states, and adds these rows of `filtered` to the run's table. */
export function commitUpdate(
  folder: string,
  stored: StoredStates,
  filtered: RowResults,
  rows: readonly number[],
): void {
  const { dataset } = stored;
  const path = join(folder, ENTRIES.filtered);
  const columns = Object.values(filtered);
  const isPanel = dataset.data.sequenceStarts.length > 1;
  const header = csvLine([
    dataset.rowHeading,
    ...(isPanel ? ["sequence"] : []),
    ...Object.keys(filtered),
  ]);
  const lines = rows.map((row) =>
    csvLine([
      dataset.rowNames[row],
      ...(isPanel ? [sequenceOf(dataset, row).sequence ?? 1] : []),
      ...columns.map((column) => column[row]),
    ]),
  );
  writingTo(folder, () => {
    const earlier = existsSync(path) ? readFileSync(path, "utf8").replaceAll("\r\n", "\n") : header;
    if (!earlier.startsWith(header)) {
      throw new UserError(
        `${path} does not have the columns that the new rows need: ${header.trim()}.`,
        "Move it out of the run's folder, and the update will start a new one.",
      );
    }
    writeAtomically(pendingTable(folder, dataset), [earlier.trimEnd(), "\n", ...lines]);
    writeStates(folder, stored);
  });
  settlePending(folder, dataset);
}
