import type { Candidates, Clusters } from "../../kernels/mixtures/clusters.js";
import { QuickMath } from "../../math/quick-math.js";
import { lengthened } from "../../math/scratch.js";

const enum Use {
  Free,
  Held,
  /** Held by a particle that may go to it on this row. */
  Reachable,
}

/**
 * The sufficient statistics of every regime of every particle, as numbered records that are never
 * changed. Particles of common descent hold the same records, so each is scored and extended once
 * a row. The first records are the priors.
 */
export class SharedStatistics {
  /** Each reachable record's predictive density of the row, as a multiple of what `score` returned. */
  densities: Float64Array = new Float64Array(0);
  private readonly math = new QuickMath();
  private readonly candidates: Candidates = {
    count: 0,
    own: -1,
    weights: new Float64Array(0),
    scores: new Float64Array(0),
  };
  private uses: Uint8Array = new Uint8Array(0);
  /** The record that each has become with this row added, or 0, which is a prior. */
  private successors: Int32Array = new Int32Array(0);
  private firstFree: number = 0;

  constructor(
    private readonly groups: readonly Clusters[],
    private readonly priors: number,
  ) {
    for (const group of groups) group.start();
    while (this.candidates.count < priors) {
      const prior = this.append();
      for (const group of groups) group.empty(prior);
    }
  }

  /** Begins a row. Records that are not held again before `score` are reused. */
  release(): void {
    this.uses.fill(Use.Free).fill(Use.Held, 0, this.priors);
    this.successors.fill(0);
    this.firstFree = this.priors;
  }

  hold(record: number, isReachable: boolean): void {
    if (this.uses[record] !== Use.Reachable)
      this.uses[record] = isReachable ? Use.Reachable : Use.Held;
  }

  /** Fills `densities`, and returns the log of their unit, less the row's carrier. */
  score(row: number): number {
    const { candidates, groups, uses, densities, math } = this;
    const { count, weights, scores } = candidates;
    for (let record = 0; record < count; record++) {
      weights[record] = uses[record] === Use.Reachable ? 1 : 0;
      scores[record] = uses[record] === Use.Reachable ? 0 : -Infinity;
    }
    for (const group of groups) group.score(row, candidates, 0);
    let peak = -Infinity;
    for (let record = 0; record < count; record++) if (scores[record] > peak) peak = scores[record];
    for (let record = 0; record < count; record++)
      densities[record] = scores[record] > -Infinity ? math.exp(scores[record] - peak) : 0;
    return groups.reduce((sum, group) => sum + group.logConstant(row), peak);
  }

  /** The record that is this one with the row added. */
  extended(record: number, row: number): number {
    if (this.successors[record] > 0) return this.successors[record];
    while (this.firstFree < this.candidates.count && this.uses[this.firstFree] !== Use.Free)
      this.firstFree++;
    if (this.firstFree === this.candidates.count) this.append();
    const successor = this.firstFree++;
    for (const group of this.groups) {
      group.duplicate(record, successor);
      group.add(successor, row);
    }
    return (this.successors[record] = successor);
  }

  private append(): number {
    const { candidates, uses, successors } = this;
    if (candidates.count === uses.length) {
      const capacity = 2 * uses.length + 16;
      this.uses = lengthened(uses, capacity);
      this.successors = lengthened(successors, capacity);
      this.densities = new Float64Array(capacity);
      candidates.weights = new Float64Array(capacity);
      candidates.scores = new Float64Array(capacity);
    }
    return candidates.count++;
  }
}
