import { plural } from "../base/text.js";
import { LEAST_ESS, RHAT_LIMIT } from "../diagnostics/convergence.js";
import type { Summary } from "../summary/types.js";
import type { RunContext } from "./context.js";

export interface Verdict {
  level: "good" | "caution" | "bad";
  headline: string;
  details: string[];
  warnings: string[];
}

export function buildVerdict({ summary }: RunContext): Verdict {
  const { converged, warnings, map } = summary;
  const level = !converged ? "bad" : map || warnings.length > 0 ? "caution" : "good";
  const details = [...(map ? [] : worstFigures(summary)), ...updateNote(summary)];
  return { level, headline: headline(summary), details, warnings };
}

function headline({ converged, warnings, map }: Summary): string {
  if (map) {
    const reached = `${map.reached_by} of ${plural(map.restarts.length, "restart")} reached it`;
    return `This is a point estimate, with no measure of uncertainty; ${reached}.`;
  }
  if (!converged) return "The run has not converged. Do not trust these figures yet.";
  return warnings.length > 0
    ? "The checks of convergence passed, but read the warnings."
    : "The checks of convergence found no sign of trouble.";
}

function worstFigures({ variables }: Summary): string[] {
  const all = Object.entries(variables);
  const [rhat] = all
    .flatMap(([name, { rhat }]) => (rhat === null ? [] : { name, value: rhat }))
    .sort((a, b) => b.value - a.value);
  const [size] = all
    .flatMap(([name, { ess_bulk, ess_tail }]) =>
      [ess_bulk, ess_tail].flatMap((value) => (value === null ? [] : { name, value })),
    )
    .sort((a, b) => a.value - b.value);
  if (!rhat || !size) return [];
  // Rounded as in the summary, but never up to the limit that it missed.
  const shownSize = Math.min(
    Math.round(size.value),
    size.value < LEAST_ESS ? LEAST_ESS - 1 : Infinity,
  );
  return [
    `The largest R-hat is ${rhat.value.toFixed(3)}, for ${rhat.name}; it should be at most ` +
      `${RHAT_LIMIT}. The least effective sample size is ${shownSize}, for ` +
      `${size.name}; it should be at least ${LEAST_ESS}.`,
  ];
}

function updateNote({ updated, rows, last_row }: Summary): string[] {
  if (!updated) return [];
  return [
    `The draws and the figures along the rows end at ${last_row}, with the fit. The run has ` +
      `since taken in ${plural(updated.rows - rows, "row")}, to ${updated.last_row}.`,
  ];
}
