import { formatSearch, mapHeading } from "./format-search.js";
import type { PassSummary } from "../run/types.js";
import { formatLabels } from "./format-regimes.js";
import {
  figure,
  listed,
  paragraph,
  plural,
  quantileFigure,
  table,
  warningLines,
} from "../base/text.js";
import { LEAST_ESS, RHAT_LIMIT } from "../diagnostics/convergence.js";
import type { Summary, VariableSummary } from "./types.js";

/** An array with more elements than this is abridged. */
const LONGEST_ARRAY = 16;
const ABRIDGED_TO = 6;

/** The few states before a path's first row form no clusters of their own. */
function precedesPath(name: string, { labels }: Summary): boolean {
  const path = /^(.+)_before$/.exec(name)?.[1];
  return path !== undefined && labels[path]?.kind === "chain" && labels[name].kind === "mixture";
}

/** The summary as text for a terminal. The verdict comes last, where it stays on the screen. */
export function formatSummary(summary: Summary): string {
  const sections = [
    heading(summary),
    variableTable(summary.variables, summary.map !== undefined),
    [...keyLines("Levels", summary.levels), ...keyLines("Elements", summary.elements)],
    ...Object.entries(summary.labels).flatMap(([name, labels]) =>
      precedesPath(name, summary)
        ? []
        : formatLabels(name, labels, summary.map !== undefined, summary.sequences),
    ),
    ...formatSearch(summary),
    stopLines(summary),
    evidenceLines(summary),
    updateLines(summary),
    ...summary.warnings.map(warningLines),
    summary.converged && !summary.map
      ? paragraph(
          `The checks found no sign of trouble: R-hat is at most ${RHAT_LIMIT} and the effective ` +
            `sample size at least ${LEAST_ESS} wherever they are defined.`,
        )
      : [],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

function heading(summary: Summary): string[] {
  const { model, data, rows, first_row, last_row } = summary;
  return [
    ...paragraph(
      rows === 0
        ? `${model}, with no data`
        : `${model} on ${data}: ${plural(rows, "row")}, ${first_row} to ${last_row}`,
    ),
    ...paragraph(methodLine(summary)),
  ];
}

export function methodLine(summary: Summary): string {
  const { chains, draws, warmup, thin, seed } = summary;
  const kept = `${plural(draws, "draw")}${thin > 1 ? ` (1 sweep in ${thin})` : ""}`;
  return summary.map
    ? mapHeading(summary.map, seed)
    : summary.smc
      ? `${chains} ${chains === 1 ? "pass" : "passes"} by ${algorithmOf(summary.smc)}, then ${kept} from each, seed ${seed}`
      : `${plural(chains, "chain")} of ${kept} after ${plural(warmup, "warm-up sweep")}, seed ${seed}`;
}

function algorithmOf({ algorithm, size }: PassSummary): string {
  return algorithm === "population"
    ? `the population method (${plural(size, "parent")})`
    : `particle learning (${plural(size, "particle")})`;
}

function evidenceLines({ smc }: Summary): string[] {
  if (!smc) return [];
  const { log_evidence, mcse, summarised } = smc;
  const digits = mcse !== null && mcse < 0.01 ? 3 : 2;
  const error = mcse === null ? "unknown with one pass" : mcse.toFixed(digits);
  const seen =
    ` The model takes constants from all the rows of ${listed(summarised)}, such as a mean, so ` +
    "its prior has seen the data. Write numbers in their place for strictly out-of-sample figures.";
  return [
    `Log evidence: ${log_evidence.toFixed(digits)} (Monte Carlo error ${error})`,
    ...paragraph(
      `What was known at each row is in filtered.csv.${summarised.length > 0 ? seen : ""}`,
    ),
  ];
}

function updateLines({ updated, rows, last_row }: Summary): string[] {
  if (!updated) return [];
  return paragraph(
    `These draws cover the ${plural(rows, "row")} of the fit, to ${last_row}. The run has since ` +
      `been updated with ${plural(updated.rows - rows, "row")}, to ${updated.last_row}, which ` +
      "filtered.csv and forecasts include.",
  );
}

function stopLines({ target, warmup, draws, thin }: Summary): string[] {
  if (!target) return [];
  const aim = `R-hat at most ${RHAT_LIMIT} and an effective sample size of ${target.ess}`;
  return paragraph(
    target.reached
      ? `Stopped after ${plural(warmup + draws * thin, "sweep")} a chain, on reaching ${aim}.`
      : `Stopped at the limit of ${plural(target.max_sweeps, "sweep")} a chain, short of ${aim}.`,
  );
}

/** What the positions 1, 2, ... of each series stand for. */
function keyLines(noun: string, bySeries: Record<string, string[]> = {}): string[] {
  return Object.entries(bySeries).flatMap(([series, names]) => {
    const shown = names.slice(0, LONGEST_ARRAY).map((name, index) => `${index + 1} = ${name}`);
    const rest = shown.length < names.length ? `; --json gives all ${names.length}` : "";
    return paragraph(`${noun} of ${series}: ${shown.join(", ")}${rest}`, "  ");
  });
}

function variableTable(variables: Record<string, VariableSummary>, isPoint: boolean): string[] {
  const arrays = new Map<string, string[]>();
  for (const name of Object.keys(variables)) {
    const array = name.split("[")[0];
    if (!arrays.has(array)) arrays.set(array, []);
    arrays.get(array)!.push(name);
  }
  const rows = [["", "mean", "sd", "5%", "50%", "95%", "R-hat", "ESS bulk", "ESS tail"]];
  const notes: string[] = [];
  for (const [array, names] of arrays) {
    const shown = names.length > LONGEST_ARRAY ? names.slice(0, ABRIDGED_TO) : names;
    rows.push(...shown.map((name) => variableRow(name, variables[name])));
    if (shown.length === names.length) continue;
    rows.push(rows[0].map((_, column) => (column === 0 ? "..." : "")));
    notes.push(`${array} has ${names.length} elements; --json gives them all.`);
  }
  const points = [["", "estimate"], ...rows.slice(1).map((row) => row.slice(0, 2))];
  return [...table(isPoint ? points : rows), ...notes];
}

function variableRow(name: string, variable: VariableSummary): string[] {
  const { mean, sd, q05, q50, q95, rhat, ess_bulk, ess_tail } = variable;
  return [
    name,
    figure(mean, sd),
    figure(sd),
    ...[q05, q50, q95].map((value) => quantileFigure(value, sd, (q95 ?? 0) - (q05 ?? 0))),
    rhat === null ? "-" : figure(rhat, rhat < 2 ? 0.01 : null),
    ...[ess_bulk, ess_tail].map((size) => size?.toFixed(0) ?? "-"),
  ];
}
