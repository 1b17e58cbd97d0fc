import { isMissing, isPlain } from "../cells.js";
import { looksLikeDate } from "../dates/spelling.js";
import { commonest, stepsOf } from "../tally.js";
import { parseNumeral } from "./numerals.js";

const ROWS_SAMPLED = 300;
/** The other steps may be those from one sequence to the next. */
const ORDERED_SHARE = 0.8;

const UNIT = /^([([].*[)\]]|%|percent|units?:?)$/i;
const TOTAL = /^(grand |sub)?(totals?|sum|summe|gesamt|mean|average)( ?:|$)/i;
const NOTICE = /^(sources?\b|notes?\b|copyright|[©*]|```)/i;

/** A number or a date, in any spelling. */
export function isValue(cell: string): boolean {
  return isPlain(cell) || parseNumeral(cell) !== undefined || looksLikeDate(cell);
}

export function isText(cell: string): boolean {
  return !isMissing(cell) && !isValue(cell);
}

export function isBlank(cells: readonly string[]): boolean {
  return cells.every((cell) => cell === "");
}

export function isComment([first, second]: readonly string[]): boolean {
  if (!first?.startsWith("#")) return false;
  // A first column may well be called "#".
  return first === "#" ? !second : /^#[# ]/.test(first);
}

export function filledCount(cells: readonly string[]): number {
  return cells.filter((cell) => cell !== "").length;
}

export function holdsUnits(cells: readonly string[]): boolean {
  return cells.some((cell) => UNIT.test(cell));
}

/** What the rows of data look like, by which titles, headings and footers are told from them. */
export class Profile {
  /** The cells in a row of data. */
  readonly width: number;
  /** The columns that hold numbers or dates. */
  readonly valued: number[];
  /** The column of dates or row numbers, if there seems to be one. */
  readonly key: number | undefined;
  /** Whether the data is a single column, however many empty ones stand beside it. */
  readonly isSingle: boolean;
  readonly sample: string[][] = [];

  constructor(rows: readonly string[][]) {
    for (let row = 0; row < rows.length && this.sample.length < ROWS_SAMPLED; row++) {
      if (!isBlank(rows[row]) && !isComment(rows[row])) this.sample.push(rows[row]);
    }
    const withValues = this.sample.filter((cells) => cells.some(isValue));
    const judged = withValues.length > 0 ? withValues : this.sample;
    this.width = judged.length > 0 ? commonest(judged.map((cells) => cells.length)).value : 1;
    const columns = Array.from({ length: this.width }, (_, at) =>
      this.sample.map((cells) => cells[at] ?? "").filter((cell) => !isMissing(cell)),
    );
    const values = columns.map((cells) => cells.filter(isValue));
    // Text above the first value is a heading, if it is brief; otherwise these are labels.
    this.valued = [...columns.keys()].filter((at) => {
      const first = columns[at].findIndex(isValue);
      const count = values[at].length;
      return count > 0 && 2 * count >= columns[at].length - first && first <= 3 + 2 * count;
    });
    this.isSingle = this.sample.every((cells) => filledCount(cells) === 1) || this.width === 1;
    const dated = this.valued.find(
      (at) => 2 * values[at].filter(looksLikeDate).length > values[at].length,
    );
    const counted = this.valued[0];
    const isCounted = counted !== undefined && !this.isSingle && countsRows(values[counted]);
    this.key = dated ?? (isCounted ? counted : undefined);
  }

  /** How many of the cells that should be numbers or dates pass the test. */
  count(cells: readonly string[], test: (cell: string) => boolean): number {
    return this.valued.filter((at) => test(cells[at] ?? "")).length;
  }

  isData(cells: readonly string[]): boolean {
    const isWide = cells.length === this.width || filledCount(cells) > 1;
    return isWide && this.count(cells, isValue) > 0 && this.count(cells, isText) === 0;
  }

  /** Among labels alone, a # may be one of them. */
  isAside(cells: readonly string[]): boolean {
    return this.valued.length > 0 && isComment(cells) && !this.isData(cells);
  }

  hasKey(cells: readonly string[]): boolean {
    return this.key !== undefined && isValue(cells[this.key] ?? "");
  }

  /** Whether a word stands in place of the date, as in `Transform:` or `Total`. */
  hasWordForKey(cells: readonly string[]): boolean {
    const cell = this.key === undefined ? "" : (cells[this.key] ?? "");
    return isText(cell) && !/\d/.test(cell);
  }

  /** A row of units or codes below the names. A row of data with one bad cell is not one. */
  isCaption(cells: readonly string[]): boolean {
    if (this.hasWordForKey(cells)) return true;
    if (this.hasKey(cells)) return false;
    if (this.count(cells, isValue) > 0) return this.valued[0] === 0 && cells[0].endsWith(":");
    const texts = this.count(cells, isText);
    const lacksKey = this.key !== undefined && !cells[this.key];
    return texts > 1 || (texts === 1 && (lacksKey || holdsUnits(cells)));
  }

  /** A notice or a total below the data. */
  isFooter(cells: readonly string[], followsBlank: boolean): boolean {
    if (this.hasKey(cells)) return false;
    const first = cells.find((cell) => cell !== "") ?? "";
    if (this.valued.length === 0) return NOTICE.test(first) && first.includes(" ") && followsBlank;
    if (this.hasWordForKey(cells) && !this.isSingle) return true;
    if (TOTAL.test(first) && !this.isSingle)
      return this.sample.filter((other) => other !== cells && other[0] === first).length === 0;
    if (this.count(cells, isValue) > 0 || !cells.some(isText)) return false;
    if (NOTICE.test(first)) return true;
    if (this.isSingle) return followsBlank;
    const isProse = /\p{L}.* |\s\p{L}/u.test(first) || followsBlank;
    // With no date to miss, a label whose values are missing or faulty is data.
    const mayBeData =
      cells.length === this.width && (this.count(cells, isText) === 0 || filledCount(cells) > 1);
    return isProse && (!mayBeData || this.key !== undefined || followsBlank);
  }
}

/** Whole numbers that count up by one, or years, months or days that run in one direction. */
function countsRows(cells: readonly string[]): boolean {
  const numbers = cells.map(Number);
  if (!numbers.every(Number.isInteger)) return false;
  const steps = stepsOf(numbers);
  const most = (test: (step: number) => boolean): boolean =>
    steps.filter(test).length >= ORDERED_SHARE * steps.length;
  if (numbers.every((number) => number >= 1000))
    return most((step) => step > 0) || most((step) => step < 0);
  return steps.length > 1 && most((step) => step === 1);
}
