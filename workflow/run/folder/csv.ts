export type Cell = string | number;

/** A number keeps every digit. NaN is written as `notANumber`, since readers differ on it. */
export function csvLine(cells: readonly Cell[], notANumber: string = ""): string {
  // JSON writes a finite number as `String` does, in less time.
  if (cells.every(Number.isFinite)) return `${JSON.stringify(cells).slice(1, -1)}\n`;
  const texts = cells.map((cell) => {
    if (typeof cell === "string") {
      return /[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
    }
    if (Number.isFinite(cell)) return String(cell);
    if (Number.isNaN(cell)) return notANumber;
    return cell > 0 ? "inf" : "-inf";
  });
  return `${texts.join(",")}\n`;
}
