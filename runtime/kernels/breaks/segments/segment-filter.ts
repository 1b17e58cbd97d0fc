import type { Context } from "../../../context.js";
import { drawIndex, drawFromTotals } from "../../../distributions/category.js";
import { QuickMath } from "../../../math/quick-math.js";
import type { Rows } from "../../../rows.js";
import type { Axis } from "../../../state/axes.js";
import { noLabelError } from "../../errors.js";
import type { Candidates, Clusters } from "../../mixtures/clusters.js";
import { StartThinner, type OpenSegments } from "../../thinning.js";
import { type Hazard, type HazardInput, Hazards } from "./hazards.js";

/** How many starts of the present segment the filter follows. */
interface Breadth {
  /** At this many it thins them. */
  most: number;
  /** The latest starts have had no rows to show their worth in, and are spared. */
  young: number;
  /** About this many of the others remain. */
  kept: number;
}

const BREADTH: Breadth = { most: 40, young: 6, kept: 14 };

/**
 * Draws all the breaks of one sequence with the regimes' parameters integrated out.
 *
 * The filter weighs each row at which the present segment may have started. For each row it also
 * draws, there and then, the start of the segment that would end if a break fell on that row, so
 * the backward pass only follows links, and memory is linear in the rows.
 *
 * Time is linear because old starts are thinned at random, and the survivors weighted up. The
 * start that the current path has always survives, which makes the survivors an auxiliary variable
 * and the whole a Gibbs step, with no approximation (Whiteley, Andrieu and Doucet 2011).
 */
export class SegmentFilter {
  private readonly math = new QuickMath();
  private readonly hazards: Hazards;
  private readonly thinner: StartThinner;
  private readonly live: Candidates & OpenSegments;
  private readonly starts: Int32Array;
  private readonly work: Float64Array;
  /** For a segment that starts at each row, the start of the one before it. */
  private readonly earlier: Int32Array;
  /** Of the last `sample`, less terms that no hazard changes. */
  private logEvidence: number = NaN;

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly name: string,
    private readonly groups: readonly Clusters[],
    hazard: Hazard,
    input: HazardInput,
    private readonly breadth: Breadth = BREADTH,
  ) {
    const { most } = breadth;
    this.hazards = new Hazards(hazard, input);
    const weights = new Float64Array(most).fill(1);
    const starts = (this.starts = new Int32Array(most));
    this.live = { count: 0, own: -1, weights, scores: new Float64Array(most), starts };
    this.thinner = new StartThinner(context.random, breadth, (from, to) => {
      for (let group = 0; group < groups.length; group++) groups[group].duplicate(from, to);
    });
    this.work = new Float64Array(most);
    this.earlier = new Int32Array(rows.count);
  }

  /** The groups must have their entries. `grow` makes one more element of the set. */
  sample(path: Int32Array, set: Axis, grow: () => void): void {
    this.logEvidence = this.filter(path);
    if (!Number.isFinite(this.logEvidence))
      throw noLabelError(this.name, this.logEvidence, undefined);
    this.drawPath(path, set, grow);
  }

  /**
   * Follows `sample`, once the hazard's parameters have been drawn anew from their prior. Either
   * accepts them, with a path of their own, or returns false. A filter that holds no path is
   * unbiased for the evidence, so this is exact (Andrieu, Doucet and Holenstein 2010).
   */
  jump(path: Int32Array, set: Axis, grow: () => void): boolean {
    const change = this.filter() - this.logEvidence;
    const isAccepted = Math.log(this.context.random.uniform()) < change && change < Infinity;
    if (isAccepted) this.drawPath(path, set, grow);
    return isAccepted;
  }

  /** Returns the log of the total weight, and leaves the last segment's weights in `work`. */
  private filter(path?: Int32Array): number {
    const { groups, live, work } = this;
    const { lag: first, count: end } = this.rows;
    this.hazards.reset();
    for (const group of groups) group.start();
    live.count = 0;
    this.open(first, -1);
    live.scores[0] = 0;
    for (let row = first, held = path ? first : -1; row < end; row++) {
      if (row > first) {
        if (live.count === this.breadth.most) this.thinner.thin(live, row, held, 0);
        this.move(row);
        if (path && path[row] !== path[row - 1]) held = row;
      }
      for (let group = 0; group < groups.length; group++) groups[group].absorb(row, live);
    }
    let top = -Infinity;
    for (let k = 0; k < live.count; k++) if (live.scores[k] > top) top = live.scores[k];
    if (!Number.isFinite(top)) return top;
    let total = 0;
    for (let k = 0; k < live.count; k++) total += work[k] = Math.exp(live.scores[k] - top) || 0;
    return top + Math.log(total);
  }

  private drawPath(path: Int32Array, set: Axis, grow: () => void): void {
    const { lag: first, count: end } = this.rows;
    const last = this.starts[drawIndex(this.context.random, this.work, 0, this.live.count)];
    let regimes = 0;
    for (let start = last; start >= first; start = this.earlier[start]) regimes++;
    while (set.count < regimes) grow();
    for (let start = last, next = end; start >= first; start = this.earlier[start]) {
      path.fill(--regimes, start, next);
      next = start;
    }
  }

  /** Lets each segment go on to this row, or end and give its weight to one that starts there. */
  private move(row: number): void {
    const { hazards, starts, work, math } = this;
    const { count, scores } = this.live;
    let top = -Infinity;
    for (let k = 0; k < count; k++) {
      const at = hazards.find(row, row - starts[k]);
      const { logs } = hazards;
      work[k] = scores[k] + logs[at];
      scores[k] += logs[at + 1];
      if (work[k] > top) top = work[k];
    }
    if (top === Infinity) throw noLabelError(this.name, top, row - 1);
    if (top === -Infinity) return;
    let total = 0;
    for (let k = 0; k < count; k++) {
      if (work[k] > -Infinity) total += math.exp(work[k] - top);
      work[k] = total;
    }
    this.open(row, starts[drawFromTotals(this.context.random, work, count)]);
    scores[count] = top + math.log(total);
  }

  private open(row: number, earlier: number): void {
    const { groups, live } = this;
    for (let group = 0; group < groups.length; group++) groups[group].empty(live.count);
    this.earlier[row] = earlier;
    this.starts[live.count++] = row;
  }
}
