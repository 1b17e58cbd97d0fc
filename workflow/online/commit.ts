// An update changes two files, and the renaming of the states is the moment at which it counts. The
// longer filtered.csv waits in pending/ until then, named after the rows that it belongs with.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { csvLine } from "../run/folder/csv.js";
import { withFileErrors, writeAtomically } from "../run/folder/files.js";
import { ENTRIES } from "../run/folder/manifest.js";
import { writeStates, type StoredStates } from "../run/folder/states.js";
import type { RowResults } from "../run/row-results.js";
import { sequenceOf } from "../run/sequences.js";
import type { Dataset } from "../run/types.js";
import { UserError } from "../user-error.js";

const LOCK = "lock";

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
  if (existsSync(path)) writingTo(folder, () => renameSync(path, join(folder, ENTRIES.filtered)));
}

/** Where nothing reaps a killed process, as in many containers, it lingers and still takes signals. */
function isZombie(pid: number): boolean {
  const status = `/proc/${pid}/status`;
  return existsSync(status) && /^State:\s+Z/m.test(readFileSync(status, "utf8"));
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0) && !isZombie(pid);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function lock(folder: string): void {
  const path = join(folder, ENTRIES.pending, LOCK);
  mkdirSync(join(folder, ENTRIES.pending), { recursive: true });
  if (existsSync(path)) {
    const pid = Number(readFileSync(path, "utf8"));
    // A killed update may have had this process's own number, as in a container.
    if (pid !== process.pid && isRunning(pid)) {
      throw new UserError(
        `The run in ${folder} is being updated by process ${pid}.`,
        `Wait for it. If no update is going on, delete ${path}.`,
      );
    }
    rmSync(path);
  }
  writeFileSync(path, String(process.pid), { flag: "wx" });
}

/** Keeps other updates out while `action` runs. Unless it fails, it must leave nothing pending. */
export function exclusively<Result>(folder: string, action: () => Result): Result {
  const pending = join(folder, ENTRIES.pending);
  writingTo(folder, () => lock(folder));
  try {
    const result = action();
    writingTo(folder, () => rmSync(pending, { recursive: true }));
    return result;
  } catch (error) {
    rmSync(join(pending, LOCK), { force: true });
    if (existsSync(pending) && readdirSync(pending).length === 0)
      rmSync(pending, { recursive: true });
    throw error;
  }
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
  });
  writeStates(folder, stored);
  finishPending(folder, dataset);
}
