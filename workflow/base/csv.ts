export type Cell = string | number;

/** A spreadsheet evaluates a cell that begins so, with the full-width signs too. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Some spreadsheets split lines at semicolons and tabs as well. */
const NEEDS_QUOTES = /[",;\t\r\n]|^ | $/;

function textCell(text: string): string {
  const inert = FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/**
 * Every CSV file is written through this. A number keeps every digit, and text is never a formula.
 * NaN is written as `notANumber`, since readers differ on it.
 */
export function csvLine(cells: readonly Cell[], notANumber: string = ""): string {
  // JSON writes a finite number as `String` does, in less time.
  if (cells.every(Number.isFinite)) return `${JSON.stringify(cells).slice(1, -1)}\n`;
  const texts = cells.map((cell) => {
    if (typeof cell === "string") return textCell(cell);
    if (Number.isFinite(cell)) return String(cell);
    if (Number.isNaN(cell)) return notANumber;
    return cell > 0 ? "inf" : "-inf";
  });
  return `${texts.join(",")}\n`;
}
