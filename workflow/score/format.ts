import { mean } from "../diagnostics/estimates.js";
import { figure, paragraph, percent, plural, table, warningLines } from "../base/text.js";
import type { Score, ScoreFigures } from "./types.js";

const MOST_SEQUENCES = 20;
const MOST_REGIMES = 12;

function cellsOf({ rows, log_score, mcse, per_row }: ScoreFigures): string[] {
  const fixed = (value: number | null, digits: number): string => value?.toFixed(digits) ?? "-inf";
  return [String(rows), fixed(log_score, 2), mcse?.toFixed(2) ?? "-", fixed(per_row, 4)];
}

function sequenceLines({ sequences, total }: Score): string[] {
  const shown = sequences.slice(0, MOST_SEQUENCES);
  const hidden = sequences.length - shown.length;
  const lines = table([
    ["sequence", "rows", "log score", "mcse", "per row", "effective draws"],
    ...shown.map((one) => [
      one.sequence ?? `${one.first_row} to ${one.last_row}`,
      ...cellsOf(one),
      figure(Math.round(one.effective_draws)),
    ]),
    ...(hidden > 0 ? [[`and ${hidden} more`, "", "", "", "", ""]] : []),
    ...(sequences.length > 1 ? [["total", ...cellsOf(total), ""]] : []),
  ]);
  return ["", ...lines];
}

function labelLines({ rows }: Score, name: string): string[] {
  const byRegime = new Map<string | number, number[]>();
  rows[name].forEach((regime, row) => {
    if (regime === null) return;
    if (!byRegime.has(regime)) byRegime.set(regime, []);
    byRegime.get(regime)?.push(rows[`${name}.probability`][row] as number);
  });
  if (byRegime.size === 0) return [];
  const largest = [...byRegime].sort(([, a], [, b]) => b.length - a.length).slice(0, MOST_REGIMES);
  const place = (regime: string | number): number => (regime === "other" ? Infinity : +regime);
  const hidden = byRegime.size - largest.length;
  const lines = table([
    [`likeliest ${name}`, "rows", "share", "mean probability"],
    ...largest
      .sort(([a], [b]) => place(a) - place(b))
      .map(([regime, probabilities]) => [
        String(regime),
        String(probabilities.length),
        percent(probabilities.length / rows[name].length),
        mean(probabilities).toFixed(3),
      ]),
    ...(hidden > 0 ? [[`and ${hidden} more`, "", "", ""]] : []),
  ]);
  return ["", ...lines];
}

export function formatScore(score: Score): string {
  const { model, data, draws, particles, sequences, rows, warnings } = score;
  const estimated = sequences.filter(({ exact }) => !exact).length;
  const some = estimated < sequences.length ? ` in ${plural(estimated, "sequence")}` : "";
  const method =
    particles === null
      ? "Each draw's likelihood is exact."
      : `Each draw's likelihood is estimated with ${plural(particles, "particle")}${some}.`;
  const labels = Object.keys(rows).filter((name) => Object.hasOwn(rows, `${name}.probability`));
  return [
    ...paragraph(
      `${model} on ${data}: ${plural(sequences.length, "sequence")}, averaged over ${plural(draws, "draw")}. ${method}`,
    ),
    ...sequenceLines(score),
    ...labels.slice(0, 4).flatMap((name) => labelLines(score, name)),
    ...warnings.flatMap((warning) => ["", ...warningLines(warning)]),
    "",
  ].join("\n");
}
