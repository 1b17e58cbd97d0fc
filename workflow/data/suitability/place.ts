import { inSequence, sequenceOf } from "../sequences.js";
import type { Dataset } from "../../run/types.js";

/** As in `date 1990-01-01`, or `year 1990 in sequence "Peru"`. */
export function placeOfRow(dataset: Dataset, row: number): string {
  const place = `${dataset.rowHeading} ${dataset.rowNames[row]}`;
  const where = sequenceOf(dataset, row);
  const name = where.sequence && dataset.sequenceNames?.[where.sequence - 1];
  return name ? `${place} in sequence "${name}"` : inSequence(place, where);
}
