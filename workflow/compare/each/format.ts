import { fixed, listed, paragraph, plural, table, warningLines } from "../../base/text.js";
import type { EachStart } from "./compare-each.js";
import { OVERVIEW_JSON } from "./folders.js";
import { winnersOf } from "./standings.js";
import type { ColumnsSummary, ComparedSeries } from "./types.js";

const MOST_WARNINGS_SHOWN = 10;
const LEGEND =
  "The lead is over the second best, and within about two SE it could be chance. " +
  "The total gap adds up a model's log score less each series' best.";

export function describeEachStart(start: EachStart): string {
  const { firstData, series, models, units, stored, failed, folder } = start;
  const lines = [
    `${plural(models, "model")} on ${series} series: ${plural(units, "replicate")}. The first series:`,
    firstData,
  ];
  if (failed.length > 0) lines.push(`Cannot use ${listed(failed.map(({ name }) => name))}.`);
  if (stored > 0) {
    const rest = stored < units ? `${units - stored} left to run` : "nothing is recomputed";
    lines.push(`Reusing ${stored} of ${units} replicates stored in ${folder}; ${rest}.`);
  }
  return lines.join("\n");
}

export function formatOverview({ models, series, failed, warnings }: ColumnsSummary): string {
  const hasRivals = models.length > 1;
  const hasFailures = models.some(({ failures }) => failures > 0);
  const winners = table([
    ["Series", "Best model", "Forecasts", "Log score", "MCSE", "Lead", "SE", "Warnings"],
    ...series.map(seriesRow),
    ...failed.map(({ name }) => [name, "failed", "", "", "", "", "", ""]),
  ]);
  const standings = table([
    ["Model", "Mean rank", "Wins", "Total gap", hasFailures ? "Failures" : ""],
    ...models.map(({ name, mean_rank, wins, total_gap, failures }) => [
      name,
      fixed(mean_rank),
      String(wins),
      fixed(total_gap),
      String(failures || ""),
    ]),
  ]);
  const shown = warnings.slice(0, MOST_WARNINGS_SHOWN);
  const unshown = failed.length + series.flatMap((one) => one.warnings).length - shown.length;
  const notes = shown.flatMap(warningLines);
  if (unshown > 0) {
    const count = plural(unshown, shown.length > 0 ? "more warning" : "warning");
    notes.push(`See ${OVERVIEW_JSON}, or a series' report, for ${count}.`);
  }
  return [winners, ...(hasRivals ? [standings, paragraph(LEGEND)] : []), notes]
    .flatMap((block) => (block.length > 0 ? block.join("\n") : []))
    .join("\n\n");
}

function seriesRow(series: ComparedSeries): string[] {
  const [best, second] = [series.models[0], series.models.at(1)];
  const winners = winnersOf(series);
  return [
    series.name,
    winners.length > 1 ? `${best.name} (tied)` : (winners[0] ?? "none"),
    String(series.rows_scored),
    fixed(best.log_score),
    fixed(best.log_score_mcse),
    ...(second ? [fixed(second.gap && -second.gap), fixed(second.gap_se)] : ["", ""]),
    String(series.warnings.length || ""),
  ];
}
