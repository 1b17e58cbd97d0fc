export type Cell = string | number;

/** A number keeps every digit. NaN is written as `notANumber`, since readers differ on it. */
export function csvLine(cells: readonly Cell[], notANumber: string = ""): string {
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
