export interface Line {
  measure: string;
  ours: string;
  peer?: string;
  ratio?: string;
  target?: string;
  verdict?: "met" | "missed" | "inconclusive" | "failed";
}

/** What one row of the benchmark, as `--only` names it, adds to the table. */
export type Lines = AsyncGenerator<Line>;

export interface Comparison {
  measure: string;
  ours: number;
  peer: string;
  /** Undefined if the peer is not installed. */
  theirs: number | undefined;
  better: "higher" | "lower";
  /** How many times better Stickle should be. */
  target?: number;
}

export function figure(value: number): string {
  if (!Number.isFinite(value)) return "n/a";
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function verdict(isMet: boolean): Line["verdict"] {
  return isMet ? "met" : "missed";
}

export function compare({ measure, ours, peer, theirs, better, target }: Comparison): Line {
  const line = { measure, ours: figure(ours), target: target ? `${figure(target)}x` : undefined };
  if (theirs === undefined) return { ...line, peer: `${peer}: not installed` };
  const ratio = better === "higher" ? ours / theirs : theirs / ours;
  return {
    ...line,
    peer: `${peer}: ${figure(theirs)}`,
    ratio: `${figure(ratio)}x`,
    verdict: target ? verdict(ratio >= target) : undefined,
  };
}

export function under(measure: string, ours: number, limit: number): Line {
  return { measure, ours: figure(ours), target: `under ${limit}`, verdict: verdict(ours < limit) };
}

/** A cost on ten times the rows, which may be so many times that on the last length, if there was one. */
export function growth(
  measure: string,
  ours: number,
  last: number | undefined,
  most: number,
): Line {
  if (last === undefined) return { measure, ours: figure(ours) };
  return {
    measure,
    ours: `${figure(ours)} (${figure(ours / last)} times the last)`,
    target: `under ${most} times`,
    verdict: verdict(ours / last < most),
  };
}

export function formatTable(lines: Line[]): string {
  const header = ["Measure", "Stickle", "Against", "Advantage", "Target", "Verdict"];
  const body = lines.map(({ measure, ours, peer, ratio, target, verdict }) =>
    [measure, ours, peer, ratio, target, verdict].map((cell) => cell ?? ""),
  );
  return markdownTable(header, body);
}

export function markdownTable(header: string[], body: string[][]): string {
  const widths = header.map((title, column) =>
    Math.max(title.length, ...body.map((cells) => cells[column].length)),
  );
  return [header, widths.map((width) => "-".repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`)
    .join("\n");
}
