import type { Context } from "../../context.js";
import { Dirichlet } from "../../distributions/index.js";
import { Scratch } from "../../math/scratch.js";
import { numericalFailure } from "../errors.js";

/**
 * Metropolis steps for vectors of weights, each proposed from the Dirichlet that its prior and its
 * counts give. Those cancel from the ratio, which leaves the factors outside the conjugate pair.
 */
export class CorrectedWeights {
  private readonly counts = new Scratch();
  private readonly mass = new Scratch();
  private readonly replaced = new Scratch();
  private tallied: Float64Array = new Float64Array(0);

  constructor(
    private readonly context: Context,
    private readonly name: string,
    private readonly logCorrection: () => number,
  ) {}

  /** An empty table, laid out as the weights are, for generated code to count in. */
  reset(cells: number): Float64Array {
    return (this.tallied = this.counts.take(cells).fill(0));
  }

  draw(
    weights: Float64Array,
    logWeights: Float64Array,
    offset: number,
    prior: Float64Array,
    size: number,
  ): void {
    const { context } = this;
    const mass = this.mass.take(size);
    const replaced = this.replaced.take(2 * size);
    for (let at = 0; at < size; at++) {
      mass[at] = this.tallied[offset + at] + prior[at];
      replaced[at] = logWeights[offset + at];
      replaced[size + at] = weights[offset + at];
    }
    const before = this.logCorrection();
    if (!Dirichlet.draw(context.random, weights, logWeights, offset, mass, size))
      throw numericalFailure(this.name, "Gibbs step");
    const gain = this.logCorrection() - before;
    if (!(Math.log(context.random.uniform()) < gain)) {
      for (let at = 0; at < size; at++) {
        logWeights[offset + at] = replaced[at];
        weights[offset + at] = replaced[size + at];
      }
    } else if (context.auditing) {
      context.claimed +=
        gain +
        Dirichlet.logDensity(logWeights, offset, mass, size) -
        Dirichlet.logDensity(replaced, 0, mass, size);
    }
  }
}
