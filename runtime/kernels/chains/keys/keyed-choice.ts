import { Scratch } from "../../../math/scratch.js";
import { Choice } from "../../generic/enumerate.js";

/** Values with at least this share of the best cheap weight are always scored. */
const LOG_CAP = Math.log(0.02);

/**
 * A Gibbs draw of one discrete value whose weight has a cheap part and a costly one. A capped slice
 * under the cheap part spares the costly one for most unlikely values, and leaves the draw exact.
 * The candidates are filled with the cheap part, and after `slice` the costly part is added.
 */
export class KeyedChoice extends Choice {
  private readonly heights = new Scratch();

  /** Rules out the values below the slice, and says if any but the current is left. `guess` stands in for the costly part. */
  slice(current: number, guess?: Float64Array): boolean {
    const { size, logWeights } = this;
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
    return this.drawFrom(this.logWeights);
  }
}
