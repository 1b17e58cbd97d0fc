import { sum } from "../../diagnostics/estimates.js";
import { bestAssignment } from "../labels/assignment.js";
import { forEachRun, labelCount, type Partition } from "../labels/partition.js";
import { LEAST_SHARED } from "../labels/name-unbounded.js";

/** The name of a label of an unbounded set that matches no regime. */
export const OTHER = -1;

/** A regime that holds less than this many sites is no longer matched. */
const LEAST_SIZE = 0.25;
const MOST_ROUNDS = 4;

/** By regime and then by site, probabilities. They are 0 at a site that nothing is known of. */
export interface Reference {
  regimes: Float64Array[];
  /** Absent for a finite set. */
  other?: Float64Array;
}

/** For each candidate, the regime that it is paired with so that most sites are shared. */
function pair(
  shared: (candidate: number, regime: number) => number,
  candidateSizes: ArrayLike<number>,
  regimeSizes: ArrayLike<number>,
  unbounded: boolean,
): Int32Array {
  const size = Math.max(candidateSizes.length, regimeSizes.length);
  const scores = new Float64Array(size * size);
  for (let candidate = 0; candidate < candidateSizes.length; candidate++) {
    for (let regime = 0; regime < regimeSizes.length; regime++) {
      const sites = shared(candidate, regime);
      const least = (LEAST_SHARED * (candidateSizes[candidate] + regimeSizes[regime])) / 2;
      if (!unbounded || sites >= least) scores[candidate * size + regime] = sites;
    }
  }
  const names = new Int32Array(size).fill(OTHER);
  bestAssignment(scores, size).forEach((candidate, regime) => {
    if (!unbounded || scores[candidate * size + regime] > 0) names[candidate] = regime;
  });
  return names;
}

function cumulative(values: Float64Array): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let site = 0; site < values.length; site++) sums[site + 1] = sums[site] + values[site];
  return sums;
}

/** For each path, the name of each of its labels. */
export function namePaths(paths: readonly Partition[], reference: Reference): Int32Array[] {
  const { regimes, other } = reference;
  const live = [...regimes.keys()].filter((at) => !other || sum(regimes[at]) >= LEAST_SIZE);
  const sums = live.map((regime) => cumulative(regimes[regime]));
  const otherSums = other && cumulative(other);
  const regimeSizes = sums.map((each) => each[each.length - 1]);
  return paths.map((path) => {
    const sizes = new Float64Array(labelCount(path));
    const shared = new Float64Array(sizes.length * live.length);
    forEachRun(path, (label, start, end) => {
      if (otherSums) sizes[label] += otherSums[end] - otherSums[start];
      for (let regime = 0; regime < live.length; regime++) {
        const sites = sums[regime][end] - sums[regime][start];
        shared[label * live.length + regime] += sites;
        sizes[label] += sites;
      }
    });
    const sharedBy = (label: number, regime: number): number =>
      shared[label * live.length + regime];
    return pair(sharedBy, sizes, regimeSizes, !!other).map((at) => live[at] ?? OTHER);
  });
}

/** Names the paths, and makes the reference their average. A finite set keeps its regimes' number. */
export function nameAndLearn(paths: readonly Partition[], reference: Reference): Int32Array[] {
  foundRegime(reference);
  for (let round = 1; ; round++) {
    const names = namePaths(paths, reference);
    average(paths, names, reference);
    // The first round matches filtered probabilities, which are blunter than the paths' own.
    if (round === MOST_ROUNDS || (!foundRegime(reference) && round > 1)) return names;
  }
}

/** Sites that most paths give to no named regime become a new one. False if there are none. */
function foundRegime({ regimes, other }: Reference): boolean {
  if (!other?.some((probability) => probability > 0.5)) return false;
  const founded = other.map((probability) => (probability > 0.5 ? probability : 0));
  founded.forEach((probability, site) => (other[site] -= probability));
  regimes.push(founded);
  return true;
}

function average(paths: readonly Partition[], names: Int32Array[], reference: Reference): void {
  const { regimes, other } = reference;
  const columns = other ? [...regimes, other] : regimes;
  for (const column of columns) column.fill(0);
  paths.forEach((path, at) =>
    forEachRun(path, (label, start, end) => {
      const steps = columns.at(names[at][label]) as Float64Array;
      steps[start]++;
      if (end < steps.length) steps[end]--;
    }),
  );
  for (const column of columns) {
    for (let site = 0, count = 0; site < column.length; site++) {
      count += column[site];
      column[site] = count / paths.length;
    }
  }
}

/** For each regime of a reference, the one of `target` that it is. */
export function nameRegimes({ regimes, other }: Reference, target: Float64Array[]): Int32Array {
  const shared = (own: number, regime: number): number =>
    regimes[own].reduce((total, share, site) => total + share * target[regime][site], 0);
  return pair(shared, regimes.map(sum), target.map(sum), !!other);
}
