import type { DecimalMark } from "../format.js";

/** A number as people and spreadsheets write it. */
export interface Numeral {
  /** A percent or currency sign, or nothing. */
  unit: string;
  /** How `Number` would spell it, under each decimal mark with which it makes sense. */
  point?: string;
  comma?: string;
}

const DRESSED =
  /^(\(?)([+-]?) ?([$€£¥]?) ?([+-]?)(\d(?:[\d.,' ]*[\d.])?|[.,]\d+)([ed][+-]?\d+)? ?([%$€£¥]?)(-?)(\)?)$/i;

const DIGITS: Readonly<Record<DecimalMark, RegExp>> = {
  // The last choice is India's grouping, 12,34,567.
  point: /^(?:\d*|[1-9]\d{0,2}([, '])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/,
  comma: /^(?:\d*|[1-9]\d{0,2}([. '])\d{3}(?:\1\d{3})*)(?:,\d+)?$/,
};

/** Longer text is prose, and not worth matching. */
const LONGEST_NUMERAL = 60;
const FULL_WIDTH_OFFSET = 0xfee0;

/** Not `normalize("NFKC")`, which would turn a footnote's raised digit into one of the number's. */
function inAscii(cell: string): string {
  if (!/[^ -~]/.test(cell)) return cell;
  return cell
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[\u00A0\u2009\u202F]/g, " ")
    .replace(/\u2019/g, "'");
}

export function parseNumeral(cell: string): Numeral | undefined {
  const match = cell.length <= LONGEST_NUMERAL && DRESSED.exec(inAscii(cell));
  if (!match) return undefined;
  const [, opening, outerSign, before, innerSign, digits, power = "", after, lastSign, closing] =
    match;
  const signs = opening + outerSign + innerSign + lastSign;
  if (signs.length > 1 || opening.length !== closing.length || (before && after)) return undefined;
  // Fortran writes 1.5D+03, but 1D2 is more likely a label.
  if (/^d\d/i.test(power)) return undefined;
  const sign = signs === "" || signs === "+" ? "" : "-";
  const exponent = power && `e${power.slice(1)}`;
  const numeral: Numeral = { unit: before + after };
  if (DIGITS.point.test(digits)) numeral.point = sign + digits.replace(/[, ']/g, "") + exponent;
  if (DIGITS.comma.test(digits))
    numeral.comma = sign + digits.replace(/[. ']/g, "").replace(",", ".") + exponent;
  return (numeral.point ?? numeral.comma) ? numeral : undefined;
}
