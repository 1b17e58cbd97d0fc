import { plural } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";

// A file at these limits takes about 2 GB to read.
const MEGABYTE = 1_000_000;
const MOST_BYTES = 200 * MEGABYTE;
const MOST_LINES = 2_000_000;
const MOST_CELLS = 12_000_000;

const HINT = "Keep only the columns and rows that the model needs.";

export function requireBytesWithin(bytes: number, subject: string): void {
  if (bytes <= MOST_BYTES) return;
  throw new UserError(
    `${subject} is larger than ${MOST_BYTES / MEGABYTE} MB, which is the most that Stickle reads.`,
    HINT,
  );
}

export function requireCellsWithin(lines: number, cells: number, source: string): void {
  if (lines <= MOST_LINES && cells <= MOST_CELLS) return;
  const [found, most] =
    lines > MOST_LINES
      ? [plural(lines, "line"), plural(MOST_LINES, "line")]
      : [plural(cells, "cell"), plural(MOST_CELLS, "cell")];
  throw new UserError(`${source} has ${found}, and Stickle reads at most ${most}.`, HINT);
}
