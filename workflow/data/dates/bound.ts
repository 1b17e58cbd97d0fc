import { UserError } from "../../base/user-error.js";
import type { FileFormat } from "../format.js";
import { parseDate, spellFields, type Moment } from "./iso.js";
import { fieldsOf, isOrder, spellDate, spellNumber, type Order } from "./spelling.js";

/** The first and last of the moments that a date covers. They differ only for a quarter. */
type Period = [first: Moment, last: Moment];

/** The date that an option gives, in any spelling. The file's own settles what that leaves open. */
export function parsePeriod(
  option: string,
  text: string,
  { dateFormat, habits }: FileFormat,
  moments: readonly Moment[],
): Period | undefined {
  const iso = parseDate(text);
  if (iso) return [iso, iso];
  const format = dateFormat ?? habits?.dateFormat;
  const date = spellDate(text) ?? spellNumber(text, isOrder(format) ? dateFormat : format);
  if (!date) return undefined;
  const middleYear = Math.round((moments[0].fields[0] + moments.at(-1)!.fields[0]) / 2);
  const orders: Order[] = isOrder(format) ? [format] : ["dmy", "mdy"];
  const names = orders.map(
    (order) =>
      spellFields(fieldsOf(date, order, middleYear - 50)) + date.time.replace(/^T00:00:00Z?$/, ""),
  );
  const valid = [...new Set(names)].filter(parseDate);
  if (valid.length > 1) {
    throw new UserError(
      `${option} ${text} may have the day or the month first.`,
      `Write ${valid.join(" or ")}.`,
    );
  }
  const first = valid.length === 1 ? parseDate(valid[0]) : undefined;
  if (!first || !date.isQuarter) return first && [first, first];
  return [first, parseDate(spellFields([first.fields[0], first.fields[1] + 2]))!];
}
