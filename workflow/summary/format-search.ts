import { listed, paragraph, plural, table } from "../base/text.js";
import type { HeldOutSummary, MapSummary, Summary } from "./types.js";

const RESTARTS_SHOWN = 20;

export function mapHeading({ restarts }: MapSummary, seed: number): string {
  return (
    `Point estimates, not posterior draws: the best of ${plural(restarts.length, "restart")} of ` +
    `iterated conditional modes, seed ${seed}`
  );
}

function heldOutLine({ first_row, last_row, rows, log_score }: HeldOutSummary): string {
  const score =
    log_score === null
      ? "-inf"
      : `${log_score.toFixed(2)}, or ${(log_score / rows).toFixed(3)} a row`;
  return `Log density of the ${plural(rows, "held-out row")}, ${first_row} to ${last_row}: ${score}.`;
}

/** The sections on the search itself. */
export function formatSearch({ map, labels }: Summary): string[][] {
  if (!map) return [];
  const names = Object.keys(labels);
  const shown = [...map.restarts.entries()].filter(
    ([at]) => at < RESTARTS_SHOWN || at + 1 === map.best_restart,
  );
  const rows = shown.map(([at, { objective, sweeps, converged, occupied }]) => [
    String(at + 1),
    objective?.toFixed(3) ?? "-",
    String(sweeps),
    ...names.map((name) => String(occupied[name] ?? "-")),
    [at + 1 === map.best_restart ? "best" : [], converged ? [] : "unsettled"].flat().join(", "),
  ]);
  const integrated =
    map.integrated_out.length > 0 ? `, with ${listed(map.integrated_out)} integrated out` : "";
  const files = names.length > 0 ? " The labels are in labels/ in the run folder." : "";
  return [
    [
      ...table([
        ["restart", "objective", "sweeps", ...names.map((name) => `occupied(${name})`), ""],
        ...rows,
      ]),
      ...(shown.length < map.restarts.length ? [`--json gives all ${map.restarts.length}.`] : []),
    ],
    paragraph(
      `The objective is minus the log density of ${listed(["the data", ...names, ...map.at_modes])}${integrated}. ` +
        `${map.reached_by} of ${plural(map.restarts.length, "restart")} reached the lowest. ` +
        "Positive parameters are at the mode of their log, and weights of their log ratios. " +
        `Nothing here measures uncertainty: for that, leave --method out.${files}`,
    ),
    map.held_out ? paragraph(heldOutLine(map.held_out)) : [],
  ];
}
