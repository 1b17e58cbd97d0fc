import type { Context } from "../../context.js";
import { drawCategoryFromLogs } from "../../distributions/index.js";
import { Scratch } from "../../math/scratch.js";
import { numericalFailure } from "../../state/guards.js";

/** A Gibbs draw of one discrete value from the log densities of all that it could be. */
export class Enumeration {
  private readonly logWeights = new Scratch();
  private readonly copy = new Scratch();
  private size: number = 0;

  constructor(
    private readonly context: Context,
    private readonly name: string,
  ) {}

  /** The table to fill; a candidate that is left out is impossible. */
  candidates(size: number): Float64Array {
    this.size = size;
    return this.logWeights.take(size).fill(-Infinity, 0, size);
  }

  draw(current: number): number {
    const { context, size } = this;
    const logWeights = this.logWeights.take(size);
    if (context.modes) {
      let best = current;
      for (let at = 0; at < size; at++) if (logWeights[at] > logWeights[best]) best = at;
      return best;
    }
    const copy = this.copy.take(size);
    for (let at = 0; at < size; at++) copy[at] = logWeights[at];
    const drawn = drawCategoryFromLogs(context.random, copy, size);
    if (drawn < 0) throw numericalFailure(this.name, "enumeration");
    if (context.auditing) context.claimed += logWeights[drawn] - logWeights[current];
    return drawn;
  }
}
