import { logAddExp, logBeta } from "../../../math/index.js";
import type { Random } from "../../../random.js";
import { type Axis, Unbounded } from "../../../state/axes.js";
import type { Field } from "../../../state/field.js";

/**
 * The top-level weights of two elements, whose sum a move keeps. They are shared out by a beta in
 * `first` and `second`, the numbers of times that the weights chose each. In an unbounded set an
 * element that was never chosen has no weight at all.
 */
export class PairWeights {
  constructor(
    private readonly weights: Field,
    private readonly logWeights: Field,
    private readonly axis: Axis,
  ) {}

  logOf(element: number): number {
    return this.logWeights.values[element];
  }

  set(element: number, logWeight: number): void {
    this.logWeights.values[element] = logWeight;
    this.weights.values[element] = Math.exp(logWeight);
  }

  returnToRest(element: number): void {
    this.set(this.axis.count, logAddExp(this.logOf(this.axis.count), this.logOf(element)));
    this.set(element, -Infinity);
  }

  share(random: Random, labels: Int32Array, first: number, second: number, mass: number): void {
    const own = this.axis instanceof Unbounded ? 0 : mass;
    const a = random.logGamma(first + own);
    const b = random.logGamma(second + own);
    const logScale = logAddExp(this.logOf(labels[0]), this.logOf(labels[1])) - logAddExp(a, b);
    this.set(labels[0], logScale + a);
    this.set(labels[1], logScale + b);
  }

  /** Up to a constant that a split and a merged state share. */
  logPriorOverProposal(
    logWeights: Float64Array,
    first: number,
    second: number,
    mass: number,
  ): number {
    const isUnbounded = this.axis instanceof Unbounded;
    if (isUnbounded && second === 0) return -Math.log(mass);
    const own = isUnbounded ? 0 : mass;
    const logTotal = logAddExp(logWeights[0], logWeights[1]);
    const logChosen =
      first * (logWeights[0] - logTotal) + (second && second * (logWeights[1] - logTotal));
    return logBeta(first + own, second + own) - logChosen;
  }
}
