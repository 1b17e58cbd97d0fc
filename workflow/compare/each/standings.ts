import { finiteOrNull } from "../../diagnostics/estimates.js";
import { csvLine } from "../../base/csv.js";
import type { ComparedSeries, ColumnsSummary, Standing } from "./types.js";

/** Equal scores share the mean of their places, and so do the models that failed, which come last. */
function ranksIn({ models, failed }: ComparedSeries): Map<string, number> {
  const ranks = new Map<string, number>();
  for (let first = 0, end = 0; first < models.length; first = end) {
    while (end < models.length && models[end].log_score === models[first].log_score) end++;
    for (const { name } of models.slice(first, end)) ranks.set(name, (first + 1 + end) / 2);
  }
  for (const { name } of failed) ranks.set(name, models.length + (failed.length + 1) / 2);
  return ranks;
}

/** Those with the best log score, if it is finite. */
export function winnersOf({ models }: ComparedSeries): string[] {
  return models.filter(({ gap }) => gap === 0).map(({ name }) => name);
}

export function standingsOf(names: readonly string[], all: readonly ComparedSeries[]): Standing[] {
  const sums = new Map(names.map((name) => [name, { rank: 0, wins: 0, gap: 0, failures: 0 }]));
  for (const series of all) {
    for (const [name, rank] of ranksIn(series)) sums.get(name)!.rank += rank;
    for (const name of winnersOf(series)) sums.get(name)!.wins++;
    for (const { name, gap } of series.models) sums.get(name)!.gap += gap ?? NaN;
    for (const { name } of series.failed) sums.get(name)!.failures++;
  }
  return [...sums]
    .map(([name, { rank, wins, gap, failures }]) => ({
      name,
      mean_rank: rank / all.length,
      wins,
      // A sum over fewer series would flatter the model.
      total_gap: failures > 0 ? null : finiteOrNull(gap),
      failures,
    }))
    .sort((a, b) => a.mean_rank - b.mean_rank || b.wins - a.wins);
}

const FIGURES = [
  "log_score",
  "log_score_mcse",
  "gap",
  "gap_se",
  "crps",
  "rmse",
  "seconds",
] as const;

/** A line for every series and model, those that failed included. */
export function* overviewLines({ models, series, failed }: ColumnsSummary): Generator<string> {
  yield csvLine(["series", "model", "rank", "rows_scored", ...FIGURES, "folder", "failure"]);
  const blanks = FIGURES.map(() => "");
  for (const one of series) {
    const ranks = ranksIn(one);
    const start = (name: string): (string | number)[] => [one.name, name, ranks.get(name)!];
    for (const model of one.models) {
      const figures = FIGURES.map((key) => model[key] ?? "");
      yield csvLine([...start(model.name), one.rows_scored, ...figures, one.folder, ""]);
    }
    for (const { name, message } of one.failed)
      yield csvLine([...start(name), "", ...blanks, one.folder, message]);
  }
  for (const { name, message } of failed)
    for (const model of models) yield csvLine([name, model.name, "", "", ...blanks, "", message]);
}
