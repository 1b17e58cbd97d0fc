import { spread } from "../../run/record/thinned-store.js";
import { plural } from "../../base/text.js";
import type { RunContext } from "../context.js";
import { rounded } from "../thin.js";
import { columnsOf } from "./columns.js";
import { labelVariables, likeliest, memberships, nameOfRegime, regimesOf } from "./labels.js";

const MOST_COLUMNS = 4;
/** In all the panels of a figure together. */
const MOST_POINTS = 6000;

export interface Scatter {
  title: string;
  caption: string;
  noun: string;
  columns: { label: string; values: number[] }[];
  /** By point, its likeliest cluster and how likely that is. */
  regimes: string[];
  probabilities: number[];
}

export function buildScatters(context: RunContext): Scatter[] | undefined {
  const all = context.description.series
    .filter(({ modelled, type }) => modelled && type === "vector")
    .flatMap((series) => columnsOf(context.dataset, series));
  const mixtures = labelVariables(context).filter(
    ({ summary, shape }) => summary.kind === "mixture" && shape === "path",
  );
  if (all.length < 2 || mixtures.length === 0) return undefined;
  const columns = all.slice(0, MOST_COLUMNS);
  const pairs = (columns.length * (columns.length - 1)) / 2;
  const modelled = context.modelledRows;
  const rows = spread(modelled, Math.floor(MOST_POINTS / Math.max(2, pairs)));
  return mixtures.map((labels) => {
    const shares = memberships(context, labels.name);
    const points = rows.map((row) => likeliest(shares, row));
    const caption = [
      context.summary.map
        ? "Each row is marked by its cluster in the point estimate."
        : "Each row is marked by its likeliest cluster, and is paler the less certain that is.",
      columns.length < all.length &&
        `These are the first ${columns.length} of ${all.length} columns.`,
      rows.length < modelled.length &&
        `It shows ${plural(rows.length, "evenly spaced row")} of ${plural(modelled.length, "row")}.`,
    ];
    return {
      title: `The ${regimesOf(labels)}`,
      caption: caption.filter(Boolean).join(" "),
      noun: labels.noun,
      columns: columns.map(({ label, values }) => {
        const own = values();
        return { label, values: rounded(rows.map((row) => own[row])) };
      }),
      regimes: points.map(({ regime }) => nameOfRegime(regime)),
      probabilities: points.map(({ probability }) => probability),
    };
  });
}
