import type { Context } from "../../context.js";
import { drawCategoryFromLogs } from "../../distributions/category.js";
import { Scratch } from "../../math/scratch.js";
import { numericalFailure } from "../errors.js";

/** The log weights of all that one discrete value could be, for generated code to fill. */
export abstract class Choice {
  protected size: number = 0;
  private readonly table = new Scratch();

  constructor(
    protected readonly context: Context,
    private readonly name: string,
  ) {}

  candidates(size: number): Float64Array {
    this.size = size;
    return this.logWeights;
  }

  protected get logWeights(): Float64Array {
    return this.table.take(this.size);
  }

  /** It overwrites the log weights. */
  protected drawFrom(logWeights: Float64Array): number {
    const drawn = drawCategoryFromLogs(this.context.random, logWeights, this.size);
    if (drawn < 0) throw numericalFailure(this.name, "enumeration");
    return drawn;
  }
}

/** A Gibbs draw of one discrete value from the log densities of all that it could be. */
export class Enumeration extends Choice {
  /** A candidate that is left out is impossible. */
  override candidates(size: number): Float64Array {
    return super.candidates(size).fill(-Infinity, 0, size);
  }

  draw(current: number): number {
    const { context, size, logWeights } = this;
    if (context.modes) {
      let best = current;
      for (let at = 0; at < size; at++) if (logWeights[at] > logWeights[best]) best = at;
      return best;
    }
    if (!context.auditing) return this.drawFrom(logWeights);
    const drawn = this.drawFrom(logWeights.slice(0, size));
    context.claimed += logWeights[drawn] - logWeights[current];
    return drawn;
  }
}
