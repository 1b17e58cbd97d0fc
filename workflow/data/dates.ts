export interface Moment {
  /** Year, month, day, hour, minute and second, as far as they were written. */
  fields: number[];
  /** Milliseconds since 1970, for ordering. */
  instant: number;
}

const YEAR = /^-?\d{1,4}$/;
const ISO =
  /^(\d{4})-(\d\d)(?:-(\d\d)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?)?)?$/;

const OTHER_DATES = [
  /^\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b/,
  /^\d{4}(-\d\d|[ :-]?[QM]\d\d?)$/i,
  /^(\d{1,2}[ -])?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ .,-]+\d/i,
];

/** Whether the text is a date in any common spelling, even one that `parseDate` refuses. */
export function looksLikeDate(text: string): boolean {
  return OTHER_DATES.some((pattern) => pattern.test(text));
}

/** A year, or an ISO month, day or time. */
export function parseDate(text: string): Moment | undefined {
  if (YEAR.test(text)) return momentOf([Number(text)], 0);
  const match = ISO.exec(text);
  if (!match) return undefined;
  const fields = match.slice(1, 7).filter(Boolean).map(Number);
  const [sign, hours = 0, minutes = 0] = match.slice(7);
  return momentOf(fields, (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes)));
}

function momentOf(fields: number[], zoneMinutes: number): Moment | undefined {
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = fields;
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || hour > 23 || minute > 59 || second >= 61)
    return undefined;
  const seconds = 60 * (60 * hour + minute - zoneMinutes) + second;
  return { fields, instant: date.getTime() + 1000 * seconds };
}

/** Compares as far as both are written, so that 1990-03-15 is neither before nor after 1990. */
export function compareAsWritten(a: Moment, b: Moment): number {
  const shared = Math.min(a.fields.length, b.fields.length);
  for (let field = 0; field < shared; field++) {
    if (a.fields[field] !== b.fields[field]) return a.fields[field] - b.fields[field];
  }
  return 0;
}
