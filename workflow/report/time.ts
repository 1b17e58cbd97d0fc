import { DAY, parseDate } from "../data/dates/iso.js";

const TICK_CHARACTERS = 54;

export interface TimeAxis {
  /** What a position is: milliseconds since 1970, a year, or a row's number. */
  kind: "date" | "year" | "row";
  domain: [number, number];
  /** Empty if there is only one. */
  sequences: { name: string; from: number; to: number }[];
  /** The dates of some rows, where dated sequences lie end to end. */
  ticks?: { at: number; label: string }[];
}

/** Where the rows stand on the axis. Row `r` is at `at[r]` and covers `edges[r]` to `edges[r + 1]`. */
export interface Times {
  axis: TimeAxis;
  at: Float64Array;
  edges: Float64Array;
}

interface NamedRows {
  rowNames: readonly string[];
  rowHeading: string;
  sequenceStarts?: readonly number[];
  sequenceNames?: readonly string[];
}

/** Sequences whose dates overlap are laid end to end, and their rows counted. */
export function timesOf(rows: NamedRows): Times {
  const { rowNames, rowHeading, sequenceStarts = [0], sequenceNames } = rows;
  const named = rowHeading === "date" ? "date" : rowHeading === "year" ? "year" : "row";
  const own = new Float64Array(
    rowNames.map((name) => (named === "date" ? (parseDate(name)?.instant ?? NaN) : Number(name))),
  );
  const rises = own.every((value, row) => value > (own[row - 1] ?? -Infinity));
  const kind = rises ? named : "row";
  const at = rises ? own : own.map((_, row) => row + 1);
  const edges = edgesOf(at, kind === "date" ? DAY : 1);
  const sequences = sequenceStarts.map((start, index) => ({
    name: sequenceNames?.[index] ?? String(index + 1),
    from: edges[start],
    to: edges[sequenceStarts[index + 1] ?? at.length],
  }));
  const domain: [number, number] = [edges[0], edges[at.length]];
  const axis: TimeAxis = { kind, domain, sequences: sequences.length > 1 ? sequences : [] };
  if (kind !== named) axis.ticks = ticksOf(rowNames, sequences.length);
  return { axis, at, edges };
}

/** As many as fit across half a page, and as many for each sequence if they are of one length. */
function ticksOf(rowNames: readonly string[], sequences: number): TimeAxis["ticks"] {
  const room = Math.min(rowNames.length, Math.ceil(TICK_CHARACTERS / (rowNames[0].length + 2)));
  const count = room < sequences ? room : room - (room % sequences);
  return Array.from({ length: count }, (_, tick) => {
    const row = Math.floor(((tick + 0.5) * rowNames.length) / count);
    return { at: row + 1, label: rowNames[row] };
  });
}

function edgesOf(at: Float64Array, loneWidth: number): Float64Array {
  const last = at.length - 1;
  if (last < 1) return Float64Array.of((at[0] ?? 1) - loneWidth / 2, (at[0] ?? 1) + loneWidth / 2);
  const edges = new Float64Array(at.length + 1).map((_, row) => (at[row - 1] + at[row]) / 2);
  edges[0] = 2 * at[0] - edges[1];
  edges[last + 1] = 2 * at[last] - edges[last];
  return edges;
}
