import { mean, sum } from "../diagnostics/estimates.js";
import { lateBreaks } from "../sequential/late-breaks.js";
import { figure, listed, percent, plural } from "../base/text.js";
import { placeOfRow } from "../data/sequences.js";
import type { Entry } from "./entries.js";
import { numberForecasts, type Scored } from "./ranking.js";

const LARGE_ERROR = 1;
/** A difference is settled once it is this many Monte Carlo errors. */
const SETTLED = 2;
/** The errors are estimates themselves, so a cure aims this much lower. */
const MARGIN = 1.25;
/** Scores that more than this many times the effort could not part are called tied. */
const MOST_MORE_EFFORT = 100;
/** Among many rows some have an extreme draw by chance. They matter from this share of the squared error. */
const MOST_FROM_TAILS = 0.05;

/** What is known before any sampling. The candidates of one model say a thing once. */
export function setupWarnings(entries: readonly Entry[]): string[] {
  const all = entries.flatMap((entry) =>
    [
      ...entry.sampler.warnings.map(
        ({ line, message, hint }) => `Line ${line}: ${message} ${hint}`,
      ),
      ...entry.dataset.warnings,
      ...unknownCovariates(entry),
      ...lateLevels(entry),
      ...forcedRefit(entry),
      ...carriedBreaks(entry),
    ].map((warning) => `${entry.source.file}: ${warning}`),
  );
  return [...new Set(all)];
}

function unknownCovariates({ bindings, task: { horizon } }: Entry): string[] {
  return bindings.flatMap(
    ({ series: { name, modelled, onlyInFactors, leastLag }, text, formulas }) => {
      const lag = leastLag ?? Infinity;
      if (modelled || onlyInFactors || formulas.every(({ age }) => lag + age >= horizon)) return [];
      return (
        `The forecasts are conditional on values of the covariate ${name === text ? name : `${name} = ${text}`} ` +
        `from after their origin. Unless those are known in advance, read ${name}[t-${horizon}] or give ${name} a distribution.`
      );
    },
  );
}

function lateLevels({ dataset: { data }, task }: Entry): string[] {
  const origin = task.firstScored - task.horizon;
  return Object.entries(data.series).flatMap(([name, { values, levels = [] }]) => {
    if (levels.length === 0) return [];
    const [ever, early] = [values, values.filter((_, row) => task.dates[row] <= origin)].map(
      (codes) => new Set(codes),
    );
    const late = levels.filter((_, at) => ever.has(at + 1) && !early.has(at + 1));
    if (late.length === 0) return [];
    return `The model knows from the start that ${name} can be ${listed(late.map((label) => `"${label}"`))}, which the first training window does not show.`;
  });
}

function forcedRefit({ sampler, task }: Entry): string[] {
  if (task.refit || sampler.module.description.rowOrder.requirements !== "whole path") return [];
  return ["A requirement on a whole path makes it refit at every date, which is slow."];
}

/** Only the scored rows are taken in by weight, and a rolling window or a refit sweeps at every date. */
function carriedBreaks({ sampler, task, scoredRows }: Entry): string[] {
  const { description } = sampler.module;
  if (task.refit || task.window || description.rowOrder.requirements === "whole path") return [];
  return lateBreaks(description, scoredRows.length, "log score");
}

/** `ranked` is best first. */
export function resultWarnings(ranked: readonly Scored[], effort: number): string[] {
  return [
    ...ranked.flatMap(zeroDensity),
    ...ranked.flatMap(lostPaths),
    ...ranked.flatMap(unsettledMeans),
    ...ranked.flatMap((scored) => largeError(scored, effort)),
    ...ranked.slice(1).flatMap((scored, at) => unsettledOrder(ranked[at], scored, effort)),
  ];
}

function zeroDensity({ entry, rows }: Scored): string[] {
  const impossible = rows.filter(({ logDensity }) => !Number.isFinite(logDensity));
  if (impossible.length === 0) return [];
  return [
    `${entry.name} has no log score, and is ranked last: it gives no density to ` +
      `${plural(impossible.length, "row")}, first ${placeOfRow(entry.dataset, impossible[0].row)}.`,
  ];
}

function lostPaths({ entry, rows }: Scored): string[] {
  const worst = rows.reduce((most, row) => (row.lost > most.lost ? row : most));
  if (!(worst.lost > 0)) return [];
  return [
    `${percent(mean(rows.map(({ lost }) => lost)))} of the paths that ${entry.name} simulated left its support ` +
      `(${percent(worst.lost)} for ${placeOfRow(entry.dataset, worst.row)}). Its forecasts and scores are those of the paths that stayed.`,
  ];
}

function unsettledMeans(scored: Scored): string[] {
  const cells = numberForecasts(scored);
  const fromTails = sum(cells.map(({ tailError }) => tailError ** 2));
  const squaredError = sum(cells.map((cell) => (cell.mean - cell.observed) ** 2));
  if (!(fromTails > MOST_FROM_TAILS * squaredError || fromTails === Infinity)) return [];
  return [
    `The draws do not settle the predictive means of ${scored.entry.name}: a few extreme paths dominate them, ` +
      "and they may not exist. Its RMSE is unreliable, and its CRPS may be. Rely on the log score.",
  ];
}

function largeError({ entry, score: { mcse } }: Scored, effort: number): string[] {
  if (!(mcse > LARGE_ERROR && Number.isFinite(mcse))) return [];
  return [
    `The log score of ${entry.name} has a Monte Carlo error of ${figure(mcse)}. ` +
      `--effort ${effortFor(effort, mcse / LARGE_ERROR)} should bring it under ${LARGE_ERROR}.`,
  ];
}

function unsettledOrder(better: Scored, worse: Scored, effort: number): string[] {
  const difference = better.score.value - worse.score.value;
  const error = Math.hypot(better.score.mcse, worse.score.mcse);
  if (!(difference < SETTLED * error)) return [];
  const shrinkage = (SETTLED * error) / difference;
  const cure =
    shrinkage ** 2 > MOST_MORE_EFFORT
      ? "Take them as tied."
      : `--effort ${effortFor(effort, shrinkage)} should settle it.`;
  return [
    `Monte Carlo error could swap ${better.entry.name} and ${worse.entry.name}: ` +
      `they differ by ${figure(difference)}, with an error of ${figure(error)}. ${cure}`,
  ];
}

/** The error falls with the square root of the effort. It is rounded up to one digit. */
function effortFor(effort: number, shrinkage: number): number {
  const needed = effort * (MARGIN * shrinkage) ** 2;
  const unit = 10 ** Math.floor(Math.log10(needed));
  return Number((Math.ceil(needed / unit) * unit).toPrecision(1));
}
