import {
  FEWEST_JUDGED,
  isConstant,
  LEAST_ESS,
  leastEss,
  RHAT_LIMIT,
} from "../diagnostics/convergence.js";
import type { PassSummary, RunOptions } from "../run/types.js";
import type { Diagnosed } from "../run/variables.js";
import { listed, plural } from "../base/text.js";
import { LARGEST_TRUSTED_ERROR } from "../sequential/pooling.js";
import type { LabelSummary } from "./types.js";

/** Above this, chains are in different places, and not merely short. */
const FAR_APART = 1.1;
/** On more rows than this, particle learning may be wrong in a way that all its passes share. */
const MOST_ROWS_LEARNED = 100;
const NAMES_SHOWN = 4;

/** Says in plain words whether the draws can be trusted, and what to do if not. */
export function judge(
  variables: Diagnosed[],
  logDensity: Float64Array[],
  labels: Record<string, LabelSummary>,
  options: RunOptions,
  reached: boolean,
): { converged: boolean; warnings: string[] } {
  const finite = variables.filter(({ chains }) => chains.every(allFinite));
  const faults = [
    stuckChains(variables, logDensity),
    impossibleDraws(logDensity),
    disagreement(finite, labels, options) ?? tooFewDraws(finite, options),
  ].filter((warning) => warning !== undefined);
  const notFinite = variables.filter(({ chains }) => !chains.every(allFinite));
  return {
    converged: faults.length === 0,
    warnings: [
      ...faults,
      ...(faults.length === 0 && !reached ? missedTarget(finite, options) : []),
      ...(notFinite.length > 0 ? [notFiniteWarning(notFinite)] : []),
    ],
  };
}

export function judgePasses(smc: PassSummary, rows: number): string[] {
  const unrevised =
    "Particle learning never revises a label, so on this many rows it can miss regimes that show " +
    "late. The log evidence and predictive densities are then too low, by more than the Monte " +
    "Carlo error says. Check them with --without learning or `stickle evidence`.";
  const isLong = smc.algorithm === "particle learning" && rows > MOST_ROWS_LEARNED;
  return [...(isLong ? [unrevised] : []), ...passesApart(smc)];
}

function passesApart({ mcse, passes, effort }: PassSummary): string[] {
  if (mcse === null || mcse <= LARGEST_TRUSTED_ERROR) return [];
  const gap = Math.max(...passes) - Math.min(...passes);
  return [
    `The passes differ by up to ${gap.toFixed(1)} in log evidence, so it is more likely too low ` +
      "than too high, and the filtered figures rest mostly on one pass. Run again with " +
      `--effort ${4 * effort}.`,
  ];
}

function allFinite(values: Float64Array): boolean {
  return values.every(Number.isFinite);
}

function names(variables: Diagnosed[]): string {
  const shown = variables.slice(0, NAMES_SHOWN).map(({ name }) => name);
  const more = variables.length - shown.length;
  return listed(more > 0 ? [...shown, `${more} more`] : shown);
}

/** Options for a run about `factor` times as long. */
function longerRun({ warmup, draws, thin, target, smc }: RunOptions, factor: number): string {
  if (smc) {
    const times = Math.min(10, Math.ceil(factor));
    return `--effort ${times * smc.effort} --draws ${Math.max(1000, draws)} --thin ${times * thin}`;
  }
  const ess = `--ess ${Math.max(LEAST_ESS, target?.ess ?? 0)}`;
  const sweeps = 1000 * Math.ceil((factor * (warmup + draws * thin)) / 1000);
  if (target && sweeps > target.maxSweeps) return `${ess} --max-sweeps ${sweeps}`;
  return `${ess}, which goes on until the chains converge or reach --max-sweeps`;
}

function missedTarget(variables: Diagnosed[], options: RunOptions): string[] {
  const { target } = options;
  if (!target) return [];
  const short = variables.filter((variable) => leastEss(variable) < target.ess);
  const worst = short.reduce((least, each) => Math.min(least, leastEss(each)), target.ess);
  return [
    `The run reached its limit with the effective sample size below ${target.ess} for ` +
      `${names(short)} (at worst ${Math.floor(worst)}). Run longer, for instance with ` +
      `${longerRun(options, (1.5 * target.ess) / worst)}.`,
  ];
}

function stuckChains(variables: Diagnosed[], logDensity: Float64Array[]): string | undefined {
  const stuck = [...logDensity.keys()].filter(
    (chain) =>
      logDensity[chain].length > 1 &&
      isConstant([logDensity[chain]]) &&
      variables.every(({ chains }) => isConstant([chains[chain]])),
  );
  if (stuck.length === 0) return undefined;
  return (
    `${stuck.length > 1 ? "Chains" : "Chain"} ${listed(stuck.map((chain) => chain + 1))} never ` +
    "moved: every draw is the same. Unless the data leave only one possibility, do not trust " +
    "these figures. Look for a constraint or a prior that leaves the sampler no room."
  );
}

function impossibleDraws(logDensity: Float64Array[]): string | undefined {
  if (logDensity.every(allFinite)) return undefined;
  return (
    "The joint log density is not finite in some draws, so do not trust these figures. Look for " +
    "a variance that collapses on tied values (`rounded` prevents that), or for a prior so vague " +
    "that its draws overflow."
  );
}

function disagreement(
  variables: Diagnosed[],
  labels: Record<string, LabelSummary>,
  options: RunOptions,
): string | undefined {
  const failing = variables
    .filter((variable) => variable.disagreement > RHAT_LIMIT)
    .sort((a, b) => b.disagreement - a.disagreement || 0);
  if (failing.length === 0) return undefined;
  const worst = failing[0].disagreement;
  const settled = Object.entries(labels).flatMap(([name, { occupied_by_chain, kind }]) => {
    const differ = new Set(occupied_by_chain).size > 1;
    if (!differ || !failing.some((each) => each.name === `occupied(${name})`)) return [];
    const counts = listed(occupied_by_chain.toSorted((a, b) => a - b));
    const noun = kind === "mixture" ? "clusters" : "regimes";
    return [`For ${name}, the chains settled on ${counts} ${noun}.`];
  });
  return [
    options.chains > 1 ? "The chains disagree:" : "The two halves of the chain disagree:",
    `R-hat is above ${RHAT_LIMIT} for ${names(failing)}`,
    `(at worst ${worst < 1000 ? worst.toFixed(3) : "over 1000"}).`,
    ...settled,
    "Do not trust these figures yet.",
    `Run longer, for instance with ${longerRun(options, worst > FAR_APART ? 10 : 4)}.`,
    ...(worst > FAR_APART
      ? [
          "If that does not help, the posterior has modes that the sampler does not cross: try " +
            "more informative priors or a simpler model. If states swap their numbers and `stickle " +
            "explain` calls them not exchangeable, order them, as in require mu[1] < mu[2].",
        ]
      : []),
  ].join(" ");
}

function tooFewDraws(variables: Diagnosed[], options: RunOptions): string | undefined {
  if (options.draws < FEWEST_JUDGED) {
    return (
      `With ${plural(options.draws, "draw")} a chain, convergence cannot be judged, so do not ` +
      `trust these figures. Ask for more with ${options.target ? "a higher --max-sweeps" : "--draws 1000"}.`
    );
  }
  const failing = variables
    .filter((variable) => leastEss(variable) < LEAST_ESS)
    .sort((a, b) => leastEss(a) - leastEss(b));
  if (failing.length === 0) return undefined;
  const worst = leastEss(failing[0]);
  return (
    `Too few effective draws: the effective sample size is below ${LEAST_ESS} for ` +
    `${names(failing)} (at worst ${Math.floor(worst)}). Do not trust these figures yet, least of ` +
    "all the quantiles. Run longer, for instance with " +
    `${longerRun(options, (1.5 * Math.max(LEAST_ESS, options.target?.ess ?? 0)) / worst)}.`
  );
}

function notFiniteWarning(variables: Diagnosed[]): string {
  return (
    `Some draws of ${names(variables)} are not finite, so statistics are missing there. Look for ` +
    "a division by zero, the log or root of a negative number, or a very vague prior."
  );
}
