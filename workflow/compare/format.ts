import { describeDataset } from "../data/describe.js";
import { figure, fixed, listed, paragraph, plural, table, warningLines } from "../base/text.js";
import type { Start } from "./compare.js";
import type { ComparisonSummary, RankedModel } from "./types.js";

const HEADINGS = ["Model", "Log score", "MCSE", "Gap", "SE", "CRPS", "RMSE", "Time"];

/** What was read, by which a user can see that it is what they meant, and what is left to do. */
export function describeStart({ entries, replicates, folder }: Start): string {
  const readers = new Map<string, Set<string>>();
  for (const { dataset, source } of entries) {
    const line = describeDataset(dataset);
    readers.set(line, (readers.get(line) ?? new Set<string>()).add(source.name));
  }
  const lines = [...readers].map(([line, names]) =>
    readers.size > 1 ? `${listed([...names])}: ${line}` : line,
  );
  const stored = replicates.filter(({ outcome }) => outcome).length;
  const left = replicates.length - stored;
  if (stored > 0) {
    const rest = left > 0 ? `${left} left to run` : "nothing is recomputed";
    lines.push(
      `Reusing ${stored} of ${replicates.length} replicates stored in ${folder}; ${rest}.`,
    );
  }
  return lines.join("\n");
}

/** The table, headings first. */
export function comparisonRows({ models, failed }: ComparisonSummary): string[][] {
  // Every line gets the decimals that the smallest needs for four digits.
  const column = (key: "crps" | "rmse"): string[] => {
    const least = Math.min(...models.map((model) => model[key] || Infinity));
    const decimals = Math.max(0, 3 - Math.floor(Math.log10(least)));
    return models.map(({ [key]: value }) =>
      decimals > 8 ? figure(value) : fixed(value, decimals),
    );
  };
  const [crps, rmse] = [column("crps"), column("rmse")];
  return [
    HEADINGS,
    ...models.map((model, at) => [
      model.name,
      fixed(model.log_score),
      fixed(model.log_score_mcse),
      ...(at === 0 ? ["", ""] : [fixed(model.gap), fixed(model.gap_se)]),
      crps[at],
      rmse[at],
      time(model),
    ]),
    ...failed.map(({ name }) => [name, "failed", ...HEADINGS.slice(2).map(() => "")]),
  ];
}

export function formatComparison(summary: ComparisonSummary): string {
  const { models, warnings } = summary;
  const blocks = [
    paragraph(comparisonHeading(summary)),
    table(comparisonRows(summary)),
    models.length > 1 ? paragraph(LEGEND) : [],
    warnings.flatMap(warningLines),
  ];
  return blocks.flatMap((block) => (block.length > 0 ? block.join("\n") : [])).join("\n\n");
}

const LEGEND = "A higher log score is better. A gap within about two SE could be chance.";

export function comparisonHeading(summary: ComparisonSummary): string {
  const { rows_scored, first_scored, last_scored, scored, horizon, window, refit } = summary;
  const span = first_scored === last_scored ? first_scored : `${first_scored} to ${last_scored}`;
  return (
    `${plural(rows_scored, "forecast")} of ${listed(scored)}, ${span}, ` +
    `${plural(horizon, "step")} ahead, from ${window ? `a rolling window of ${window}` : "an expanding window"}` +
    `${refit ? ", refitted at every date" : ""}.`
  );
}

function time({ seconds }: RankedModel): string {
  return seconds < 100 ? `${seconds.toFixed(1)} s` : `${(seconds / 60).toFixed(1)} min`;
}
