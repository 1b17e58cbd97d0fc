import { thinLine, type Line } from "../thin.js";
import { timesOf, type TimeAxis } from "../time.js";
import { linesByModel, mismatch, type ComparisonContext } from "./read.js";

/** The models beyond these get only a small panel, and so fewer points. */
const NEAREST = 6;
const SMALL_BINS = 200;

export interface Gaps {
  axis: TimeAxis;
  best: string;
  /** The best model's log score at each date. */
  scores: Line;
  /** The running sum of each other model's log score less the best one's, in the order of the ranking. */
  rivals: { name: string; line: Line }[];
  /** How many of them share the main figure. */
  nearest: number;
  /** The models that gave some row no density. */
  unscored: string[];
}

export function buildGaps(context: ComparisonContext): Gaps | undefined {
  const { models, rows_scored } = context.ranking;
  const { table, lines } = linesByModel(context, "scores.csv");
  if (lines.some(({ length }) => length !== rows_scored)) throw mismatch("scores.csv");
  const [rowHeading] = table.names;
  const [dateOf, scoreOf] = [table.texts(rowHeading), table.numbers("log_score")];
  // The file runs by date, and the sequences of a panel add up within each.
  const rowNames = [...new Set(dateOf)];
  const places = new Map(rowNames.map((name, place) => [name, place]));
  const scored = models.flatMap(({ name, log_score }, rank) => {
    if (log_score === null) return [];
    const byDate = new Float64Array(rowNames.length);
    for (const line of lines[rank]) byDate[places.get(dateOf[line])!] += scoreOf[line];
    return { name, byDate };
  });
  if (scored.length === 0 || rowNames.length < 2) return undefined;

  const times = timesOf({ rowNames, rowHeading });
  const [best, ...others] = scored;
  const rivals = others.map(({ name, byDate }, rank) => {
    let total = 0;
    const gaps = byDate.map((score, date) => (total += score - best.byDate[date]));
    return { name, line: thinLine(times, gaps, rank < NEAREST ? undefined : SMALL_BINS) };
  });
  return {
    axis: times.axis,
    best: best.name,
    scores: thinLine(times, best.byDate),
    rivals,
    nearest: NEAREST,
    unscored: models.filter(({ log_score }) => log_score === null).map(({ name }) => name),
  };
}
