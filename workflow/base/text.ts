export const LINE_WIDTH = 100;
const GAP = "  ";

/** "5, 8 and 9". */
export function listed(items: readonly (string | number)[]): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items.at(-1)}`;
}

export function plural(count: number, noun: string): string {
  // Not `toLocaleString`, whose first call loads the locale data.
  const grouped = String(count).replace(/\B(?=(\d{3})+$)/g, ",");
  return `${grouped} ${noun}${count === 1 ? "" : "s"}`;
}

/** Three significant digits, or as many more as it takes to show a difference of `resolution`. */
export function figure(value: number | null, resolution: number | null = null): string {
  if (value === null) return "-";
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return String(value);
  const magnitude = Math.floor(Math.log10(Math.abs(value)));
  const needed = resolution ? magnitude - Math.floor(Math.log10(resolution)) + 2 : 0;
  const digits = Math.min(8, Math.max(3, needed));
  if (magnitude < -4 || magnitude >= 7) return value.toExponential(digits - 1);
  return value.toFixed(Math.max(0, digits - 1 - magnitude));
}

/** A quantile beside others that span `width`. One that is nothing beside them is 0, not 3.61e-182. */
export function quantileFigure(
  value: number | null,
  resolution: number | null,
  width: number,
): string {
  const isNothing = value !== null && Math.abs(value) < Math.min(1e-4, width / 1000);
  return figure(isNothing ? 0 : value, resolution);
}

export function percent(share: number | null): string {
  if (share === null) return "-";
  return share > 0 && share < 0.0005 ? "<0.1%" : `${(100 * share).toFixed(1)}%`;
}

/** Aligns the first column to the left and the others to the right. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column].length), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) =>
        column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]),
      )
      .join(GAP)
      .trimEnd(),
  );
}

/** Fills lines with the pieces, which it never splits. Lines after the first start with `indent`. */
export function wrap(pieces: readonly string[], indent: string = ""): string[] {
  const lines = [pieces[0]];
  for (const piece of pieces.slice(1)) {
    const joined = `${lines.at(-1)} ${piece}`;
    if (joined.length <= LINE_WIDTH) lines[lines.length - 1] = joined;
    else lines.push(indent + piece);
  }
  return lines;
}

export function paragraph(text: string, indent: string = ""): string[] {
  return wrap(text.split(" "), indent);
}

export function fixed(value: number | null, decimals: number = 2): string {
  return value === null ? "-" : Math.abs(value) < 1e9 ? value.toFixed(decimals) : figure(value);
}

export function warningLines(warning: string): string[] {
  return paragraph(`Warning: ${warning}`, "  ");
}
