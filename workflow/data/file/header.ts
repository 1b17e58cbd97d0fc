import { UserError } from "../../base/user-error.js";
import { isPlain, quote } from "../cells.js";
import { namesTime } from "../dates/names.js";
import { stepsOf } from "../tally.js";
import { filledCount, holdsUnits, isBlank, isComment, isText, isValue } from "./profile.js";
import type { Profile } from "./profile.js";
import type { Grid } from "./shape.js";

/** The top of a table, as positions among the grid's rows. */
export interface Top {
  /** The row of names, if there is one. */
  header?: number;
  /** The first row of data. Any between are units or codes. */
  start: number;
}

/** `hasHeader` is what `--header` or `--no-header` says. The grid has a row that is not blank. */
export function findTop(grid: Grid, profile: Profile, hasHeader: boolean | undefined): Top {
  const { rows } = grid;
  const firstFilled = rows.findIndex((cells) => !isBlank(cells));
  if (hasHeader === false) return { start: firstFilled };
  const firstData = findFirstData(rows, profile);
  const header = hasHeader
    ? firstFilled
    : firstData < 0
      ? findHeaderOfLabels(rows, profile)
      : findHeaderAbove(grid, profile, firstData);
  if (header === undefined) return { start: headlessStart(grid, profile, firstData) };
  let start = header + 1;
  for (let row = start; row < firstData; row++) {
    if (isBlank(rows[row])) continue;
    if (!profile.isCaption(rows[row])) break;
    start = row + 1;
  }
  return { header, start };
}

/** A lone line such as `Rows,16` with names soon after it is a detail of the export. */
function findFirstData(rows: readonly string[][], profile: Profile): number {
  if (profile.valued.length === 0) return -1;
  const first = rows.findIndex((cells) => !isComment(cells) && profile.isData(cells));
  if (first < 0 || profile.isSingle) return first;
  const next = rows.findIndex((cells, row) => row > first && profile.isData(cells));
  if (next < 0) return first;
  const isNames = (cells: string[]): boolean =>
    filledCount(cells) > 1 && !cells.some(isValue) && profile.count(cells, isText) > 0;
  const between = rows.slice(first + 1, next);
  const isDetail = !profile.hasKey(rows[first]) || filledCount(rows[first]) === 1;
  return isDetail && between.some(isBlank) && between.some(isNames) ? next : first;
}

/** With no numbers to tell names from data, the first row of the full width has the names. */
function findHeaderOfLabels(rows: readonly string[][], { width, isSingle }: Profile): number {
  const isFilled = (cells: string[]): boolean => !isBlank(cells) && !isComment(cells);
  const full = rows.findIndex(
    (cells) => isFilled(cells) && cells.length >= width && (isSingle || filledCount(cells) > 1),
  );
  return full >= 0 ? full : rows.findIndex((cells) => !isBlank(cells));
}

function findHeaderAbove(grid: Grid, profile: Profile, firstData: number): number | undefined {
  const { rows } = grid;
  const candidates: number[] = [];
  for (let row = firstData - 1; row >= 0; row--) {
    const cells = rows[row];
    if (isBlank(cells) && candidates.length > 0) break;
    const isTitle = !profile.isSingle && filledCount(cells) === 1 && cells[0] !== "";
    const isProse = isComment(cells) && cells.length < profile.width;
    if (cells.some(isText) && !isTitle && !isProse && !profile.hasKey(cells)) candidates.push(row);
  }
  candidates.reverse();
  if (candidates.length === 0) return undefined;
  if (profile.isSingle) {
    // What follows a one-word name is data, even if it is text.
    const names = candidates.filter((row) => !holdsUnits(rows[row]));
    return names.find((row) => !/\s|```/.test(rows[row].join(""))) ?? names.at(-1) ?? candidates[0];
  }
  const merits = new Map(candidates.map((row) => [row, meritsOf(rows[row], profile)]));
  const header = candidates.reduce((best, row) => {
    const leads = merits.get(row)!.map((merit, at) => merit - merits.get(best)![at]);
    return (leads.find((lead) => lead !== 0) ?? 0) > 0 ? row : best;
  });
  const cells = rows[header];
  const value = profile.valued.map((at) => cells[at] ?? "").find(isValue);
  const isSure = profile.hasWordForKey(cells) || cells.length !== profile.width;
  if (value !== undefined && !isSure) throw doubtOfHeader(grid, header, value);
  return header;
}

/** Among rows of groups, names and units, what marks out the names, the weightiest first. */
function meritsOf(cells: string[], profile: Profile): number[] {
  const names = cells[0] === "#" && cells.length > profile.width ? cells.slice(1) : cells;
  const spare = names.findLastIndex((name) => name !== "") + 1 - profile.width;
  return [
    Number(spare <= 0 && names.length >= profile.width - 1),
    Number(!isComment(cells)),
    Number(!holdsUnits(names)),
    profile.valued.filter((at) => at > 0 && isText(names[at] ?? "")).length,
    Number(names.some(namesTime)),
    new Set(names.filter(isText)).size,
  ];
}

/** Rows above the first whole one are data too, if they are as wide and have nothing but data. */
function headlessStart(grid: Grid, profile: Profile, firstData: number): number {
  const { rows } = grid;
  const start = rows.findIndex(
    (cells, row) =>
      row === firstData ||
      profile.hasKey(cells) ||
      (!isBlank(cells) && cells.length === profile.width && !cells.some(isText)),
  );
  const numbered = numberedNames(rows[start], profile);
  if (numbered !== undefined) throw doubtOfHeader(grid, start, numbered);
  return start;
}

/** Columns may be headed by years or maturities, or by the 0, 1, 2 of pandas, above fractions. */
function numberedNames(cells: string[], profile: Profile): string | undefined {
  const { valued, key, sample } = profile;
  const columns = valued.filter((at) => at !== key);
  const names = columns.map((at) => cells[at] ?? "");
  if (names.length === 0 || !names.every((name) => /^\d+$/.test(name))) return undefined;
  if (key !== undefined) return cells[key] === "" ? names[0] : undefined;
  const numbers = names.map(Number);
  const isYear = numbers[0] >= 1800 && numbers[0] < 2100;
  const steps = stepsOf(numbers);
  if (steps.some((step) => step <= 0) || !(isYear || numbers[0] === 0 || steps.length > 0)) return;
  const below = sample
    .slice(sample.indexOf(cells) + 1)
    .flatMap((row) => columns.map((at) => row[at] ?? ""))
    .filter(isValue);
  const areFractions = 2 * below.filter((cell) => !/^-?\d+$/.test(cell)).length > below.length;
  const areFar = below.every((cell) => isPlain(cell) && Math.abs(Number(cell) - numbers[0]) > 500);
  const countsOn = steps.length > 1 && steps.every((step) => step === 1);
  return below.length > 0 && (areFractions || countsOn || (isYear && areFar))
    ? names[0]
    : undefined;
}

function doubtOfHeader({ source, lines }: Grid, row: number, cell: string): UserError {
  return new UserError(
    `${source}, line ${lines[row]}: ${quote(cell)} may be a column's name or a value.`,
    "Give --header if this line names the columns, or --no-header if it is data. --skip N passes over N lines first.",
  );
}
