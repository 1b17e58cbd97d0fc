import type { Context } from "../../../context.js";
import { drawCategoryFromLogs } from "../../../distributions/category.js";
import { Scratch } from "../../../math/scratch.js";
import { numericalFailure } from "../../../state/guards.js";

/** Values with at least this share of the best cheap weight are always scored. */
const LOG_CAP = Math.log(0.02);

/**
 * A Gibbs draw of one discrete value whose weight has a cheap part and a costly one. A capped slice
 * under the cheap part spares the costly one for most unlikely values, and leaves the draw exact.
 */
export class KeyedChoice {
  private readonly logWeights = new Scratch();
  private readonly heights = new Scratch();
  private size: number = 0;

  constructor(
    private readonly context: Context,
    private readonly name: string,
  ) {}

  /** The table to fill with the cheap part, and after `slice` to add the costly part to. */
  candidates(size: number): Float64Array {
    this.size = size;
    return this.logWeights.take(size);
  }

  /** Rules out the values below the slice, and says if any but the current is left. `guess` stands in for the costly part. */
  slice(current: number, guess?: Float64Array): boolean {
    const { size } = this;
    const logWeights = this.logWeights.take(size);
    const heights = this.heights.take(size);
    let cap = -Infinity;
    for (let at = 0; at < size; at++) {
      heights[at] = guess ? logWeights[at] + Math.log(guess[at]) : logWeights[at];
      if (heights[at] > cap) cap = heights[at];
    }
    cap += LOG_CAP;
    const own = heights[current] > -Infinity ? Math.min(heights[current], cap) : -Infinity;
    const level = own + Math.log(this.context.random.uniform());
    let isOpen = false;
    for (let at = 0; at < size; at++) {
      const isAbove = heights[at] > level;
      logWeights[at] = isAbove ? logWeights[at] - Math.min(heights[at], cap) : -Infinity;
      isOpen ||= isAbove && at !== current;
    }
    return isOpen;
  }

  draw(): number {
    const { size } = this;
    const drawn = drawCategoryFromLogs(this.context.random, this.logWeights.take(size), size);
    if (drawn < 0) throw numericalFailure(this.name, "enumeration");
    return drawn;
  }
}
