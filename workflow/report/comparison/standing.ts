import { comparisonRows } from "../../compare/format.js";
import type { ComparisonSummary, RankedModel } from "../../compare/types.js";
import { listed, plural } from "../../base/text.js";
import type { Verdict } from "../verdict.js";
import type { ComparisonContext } from "./read.js";

/** A gap of fewer standard errors could be chance. */
const CLEAR = 2;
const NAMES_LISTED = 4;

export interface Ranking {
  /** The terminal's table, headings first. */
  cells: string[][];
  /** Of the models that have a log score, best first. `margin` is NaN where it is unknown. */
  gaps: { name: string; gap: number; margin: number; isClear: boolean }[];
}

export function buildRanking({ ranking }: ComparisonContext): Ranking {
  return {
    cells: comparisonRows(ranking),
    gaps: ranking.models.flatMap((model) => {
      const { name, gap, gap_se } = model;
      if (gap === null) return [];
      return { name, gap, margin: CLEAR * (gap_se ?? NaN), isClear: isClearlyBehind(model) };
    }),
  };
}

export function buildStanding({ ranking }: Pick<ComparisonContext, "ranking">): Verdict {
  const { warnings } = ranking;
  const { level, headline, details } = finding(ranking);
  const isQualified = level === "good" && warnings.length > 0;
  return {
    level: isQualified ? "caution" : level,
    headline: isQualified ? `${headline} Read the warnings.` : headline,
    details,
    warnings,
  };
}

function isClearlyBehind({ gap, gap_se }: RankedModel): boolean {
  return gap !== null && gap_se !== null && -gap > CLEAR * gap_se;
}

function finding({ models, rows_scored }: ComparisonSummary): Omit<Verdict, "warnings"> {
  const [best, ...others] = models.filter(({ log_score }) => log_score !== null);
  if (!best) return { level: "bad", headline: "No model has a log score.", details: [] };
  if (others.length === 0) {
    const error = best.log_score_mcse?.toFixed(2) ?? "unknown size";
    return {
      level: "good",
      headline: `${best.name} has a log score of ${best.log_score!.toFixed(2)}.`,
      details: [
        `Its Monte Carlo error is ${error}. A log score means little until it is set against that of another model on the same rows.`,
      ],
    };
  }
  const [second] = others;
  const lead = `It leads ${second.name} by ${Math.abs(second.gap!).toFixed(2)} in log score over ${plural(rows_scored, "forecast")}`;
  if (second.gap_se === null) {
    return {
      level: "caution",
      headline: `${best.name} scored highest, but too few dates were scored to say if that is chance.`,
      details: [`${lead}. An earlier --score-from gives more.`],
    };
  }
  const details = [`${lead}, with a standard error of ${second.gap_se.toFixed(2)}.`];
  const close = others.filter((model) => !isClearlyBehind(model)).map(({ name }) => name);
  if (close.length === 0) {
    const rivals = others.length === 1 ? "" : " over every other model";
    const headline = `${best.name} forecast best, with a lead of more than two standard errors${rivals}.`;
    return { level: "good", headline, details };
  }
  if (close.length > 1) {
    const rest = close.length - NAMES_LISTED;
    const names = rest > 1 ? [...close.slice(0, NAMES_LISTED), `${rest} more`] : close;
    details.push(`Within two standard errors of it are ${listed(names)}.`);
  }
  const several = close.length === others.length ? "each" : close.length;
  const rivals = close.length === 1 ? close[0] : `${several} of the other ${others.length}`;
  const headline = `${best.name} scored highest, but its lead over ${rivals} could be chance.`;
  return { level: "caution", headline, details };
}
