import type { Random } from "../../../random.js";
import { thin } from "../../thinning.js";

/** How a state's stays are thinned. These affect only the mixing. */
export interface Thinning {
  /** With this many, all but the `young` latest are thinned to about `kept`. */
  most: number;
  young: number;
  kept: number;
  /** A stay whose log weight is this far under its state's best survives only by chance. */
  depth: number;
}

export const THINNING: Thinning = { most: 28, young: 5, kept: 10, depth: 16 };

/** The stays that may be under way in one state, oldest first. */
export class OpenStays {
  count: number = 0;
  readonly ages: Int32Array;
  readonly logWeights: Float64Array;
  /** The row on which each began. At the cap, that of one of those merged, drawn by its weight. */
  readonly starts: Int32Array;

  constructor(
    private readonly random: Random,
    private readonly thinning: Thinning,
  ) {
    this.ages = new Int32Array(thinning.most);
    this.logWeights = new Float64Array(thinning.most);
    this.starts = new Int32Array(thinning.most);
  }

  /** Makes every stay a row older and starts one of this weight, merging those that reach the cap. */
  advance(row: number, logWeight: number, cap: number): void {
    const { ages, logWeights, starts } = this;
    ages[this.count] = 0;
    starts[this.count] = row;
    logWeights[this.count++] = logWeight;
    let count = 0;
    for (let stay = 0; stay < this.count; stay++) {
      if (!(logWeights[stay] > -Infinity)) continue;
      const age = ages[stay] < cap ? ages[stay] + 1 : ages[stay];
      if (count === 1 && ages[0] === age) {
        this.mergeIntoOldest(stay);
        continue;
      }
      ages[count] = age;
      starts[count] = starts[stay];
      logWeights[count++] = logWeights[stay];
    }
    this.count = count;
  }

  /**
   * Drops stays at random and raises the survivors' weights to match, given that the one of age
   * `held` survives. Returns the best log weight before that.
   */
  prune(held: number): number {
    const { ages, logWeights, starts, random, thinning } = this;
    let best = -Infinity;
    for (let stay = 0; stay < this.count; stay++)
      if (logWeights[stay] > best) best = logWeights[stay];
    const floor = best - thinning.depth;
    let count = 0;
    for (let stay = 0; stay < this.count; stay++) {
      const logWeight = logWeights[stay];
      if (!(logWeight > -Infinity)) continue;
      const isLight = logWeight < floor;
      if (isLight && ages[stay] !== held && random.uniform() >= Math.exp(logWeight - floor))
        continue;
      ages[count] = ages[stay];
      starts[count] = starts[stay];
      logWeights[count++] = isLight ? floor : logWeight;
    }
    this.count = count;
    return best;
  }

  /** Leaves room for one more, on the same terms as `prune`. */
  makeRoom(held: number, work: Float64Array): void {
    const { most, young, kept } = this.thinning;
    if (this.count < most) return;
    thin(this.random, this.logWeights, most - young, kept, this.ages.indexOf(held), work);
    this.keepPossible();
  }

  private keepPossible(): void {
    const { ages, logWeights, starts } = this;
    let count = 0;
    for (let stay = 0; stay < this.count; stay++) {
      if (!(logWeights[stay] > -Infinity)) continue;
      ages[count] = ages[stay];
      starts[count] = starts[stay];
      logWeights[count++] = logWeights[stay];
    }
    this.count = count;
  }

  private mergeIntoOldest(stay: number): void {
    const { logWeights, starts } = this;
    const top = Math.max(logWeights[0], logWeights[stay]);
    const own = Math.exp(logWeights[stay] - top);
    const total = own + Math.exp(logWeights[0] - top);
    if (this.random.uniform() * total < own) starts[0] = starts[stay];
    logWeights[0] = top + Math.log(total);
  }
}
