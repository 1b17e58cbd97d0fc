import { normalQuantile } from "../../runtime/math/normal.js";
import { meanAutocovariance } from "./autocovariance.js";
import { concatenate, firstPlace, mean, quantile, variance } from "./estimates.js";

/** The limits that Vehtari and others (2021) advise. */
export const RHAT_LIMIT = 1.01;
export const LEAST_ESS = 400;
/** Fewer draws a chain have no effective sample size. */
export const FEWEST_JUDGED = 6;

/** The diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). NaN is undefined. */
export interface Convergence {
  rhat: number;
  /**
   * The larger of the two halves of R-hat that is defined. Chains stuck at two different values
   * have no folded R-hat, and so no `rhat`, but here they score infinity.
   */
  disagreement: number;
  essBulk: number;
  essTail: number;
  mcse: number;
}

export function convergence(chains: readonly Float64Array[]): Convergence {
  const all = concatenate(chains);
  if (chains[0].length < 4 || !all.every(Number.isFinite) || isConstant([all])) {
    return { rhat: NaN, disagreement: NaN, essBulk: NaN, essTail: NaN, mcse: NaN };
  }
  const sorted = all.sort();
  const halves = split(chains);
  const scores = normalScores(halves);
  const median = quantile(sorted, 0.5);
  const folded = halves.map((half) => half.map((value) => Math.abs(value - median)));
  const bulkRhat = rhat(scores);
  const foldedRhat = rhat(normalScores(folded));
  const essAt = (probability: number): number => {
    const cut = quantile(sorted, probability);
    return effectiveSize(halves.map((half) => half.map((value) => (value <= cut ? 1 : 0))));
  };
  return {
    rhat: Math.max(bulkRhat, foldedRhat),
    disagreement: foldedRhat > bulkRhat ? foldedRhat : bulkRhat,
    essBulk: effectiveSize(scores),
    essTail: Math.min(essAt(0.05), essAt(0.95)),
    mcse: Math.sqrt(variance(sorted) / effectiveSize(halves)),
  };
}

/** The smaller of the bulk and the tail size. The tail's is undefined for some discrete variables. */
export function leastEss({ essBulk, essTail }: Convergence): number {
  return essTail < essBulk ? essTail : essBulk;
}

/** Equal but for rounding. The tolerance is relative, so that the data's units do not matter. */
export function isConstant(chains: readonly Float64Array[]): boolean {
  const first = chains[0][0];
  const tolerance = 8 * Number.EPSILON * Math.abs(first);
  return chains.every((chain) => chain.every((value) => Math.abs(value - first) <= tolerance));
}

/** An odd chain loses its middle draw. */
function split(chains: readonly Float64Array[]): Float64Array[] {
  const half = Math.floor(chains[0].length / 2);
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

/** Replaces each draw by the normal quantile of its rank. Ties share their mean rank. */
function normalScores(chains: readonly Float64Array[]): Float64Array[] {
  const sorted = concatenate(chains).sort();
  const scoreAt = new Float64Array(sorted.length);
  for (let first = 0, end = 1; first < sorted.length; first = end++) {
    while (sorted[end] === sorted[first]) end++;
    scoreAt[first] = normalQuantile(((first + 1 + end) / 2 - 3 / 8) / (sorted.length + 1 / 4));
  }
  return chains.map((chain) => chain.map((value) => scoreAt[firstPlace(sorted, value)]));
}

function rhat(chains: readonly Float64Array[]): number {
  if (isConstant(chains)) return NaN;
  const length = chains[0].length;
  const between = length * variance(chains.map(mean));
  const within = mean(chains.map(variance));
  return Math.sqrt((between / within + length - 1) / length);
}

/** Sums autocorrelations in pairs while they stay positive and keep falling (Geyer 1992). */
function effectiveSize(chains: readonly Float64Array[]): number {
  const length = chains[0].length;
  if (length < 3 || isConstant(chains)) return NaN;
  const means = chains.map(mean);
  const autocovariance = meanAutocovariance(
    chains.map((chain, index) => chain.map((value) => value - means[index])),
  );
  const spread = autocovariance(0);
  const within = (spread * length) / (length - 1);
  const pooled = spread + variance(means);
  const correlation = (lag: number): number => 1 - (within - autocovariance(lag)) / pooled;

  let lag = 0;
  let even = 1;
  let pair = even + correlation(1);
  let ceiling = Infinity;
  let total = 0;
  while (lag < length - 5 && pair > 0) {
    ceiling = Math.min(ceiling, pair);
    total += ceiling;
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  // With no pair to sum, R's posterior package counts lag 0 in its place, and we agree with it.
  if (lag === 0) total = 1;
  const time = 2 * total - 1 + (pair >= 0 || even > 0 ? even : 0);
  const draws = chains.length * length;
  return draws / Math.max(time, 1 / Math.log10(draws));
}
