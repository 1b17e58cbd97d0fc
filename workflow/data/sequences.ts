import type { Dataset } from "./types.js";

/** The number of a row's sequence, from 1, where there are several: dates repeat among them. */
export function sequenceOf({ data }: Dataset, row: number): { sequence?: number } {
  const starts = data.sequenceStarts;
  if (starts.length <= 1) return {};
  // It is asked of every row of a panel, so a scan would take rows times sequences.
  let [begun, end] = [0, starts.length];
  while (begun < end) {
    const middle = (begun + end) >> 1;
    if (starts[middle] <= row) begun = middle + 1;
    else end = middle;
  }
  return { sequence: begun };
}

/** Calls the sequence by its number if there are no `names`. */
export function inSequence(
  text: string,
  { sequence }: { sequence?: number },
  names?: readonly string[],
): string {
  return sequence === undefined ? text : `${text} in sequence ${names?.[sequence - 1] ?? sequence}`;
}

/** The row's value in the column that the model splits rows by, if it does. */
export function sequenceNameOf(dataset: Dataset, row: number): string | undefined {
  return dataset.sequenceNames?.at((sequenceOf(dataset, row).sequence ?? 1) - 1);
}

/** As in `date 1990-01-01`, or `year 1990 in sequence "Peru"`. */
export function placeOfRow(dataset: Dataset, row: number): string {
  const place = `${dataset.rowHeading} ${dataset.rowNames[row]}`;
  const where = sequenceOf(dataset, row);
  const name = where.sequence && sequenceNameOf(dataset, row);
  return name ? `${place} in sequence "${name}"` : inSequence(place, where);
}
