import type { Context } from "../../../context.js";
import type { Modes } from "../../../context/modes.js";
import { InverseWishart, type Wishart } from "../../../distributions/index.js";
import { cholesky, inverseFromCholesky, logDeterminantFromCholesky } from "../../../math/index.js";
import { numericalFailure } from "../../errors.js";

/** The Wishart or inverse Wishart posteriors of an array's matrices, side by side. */
export class WishartPosterior {
  df: Float64Array = new Float64Array(0);
  /** For each matrix, the scale of an inverse Wishart or the inverse scale of a Wishart. */
  scatter: Float64Array = new Float64Array(0);
  private side: number = 0;
  private matrix: Float64Array = new Float64Array(0);
  private scaleFactor: Float64Array = new Float64Array(0);
  private factor: Float64Array = new Float64Array(0);
  private replaced: Float64Array = new Float64Array(0);
  private claim: number = 0;

  constructor(
    private readonly context: Context,
    private readonly family: typeof Wishart | typeof InverseWishart,
    private readonly name: string,
  ) {}

  reset(elements: number, side: number): void {
    if (this.df.length < elements || this.side !== side) {
      this.side = side;
      this.df = new Float64Array(elements);
      this.scatter = new Float64Array(elements * side * side);
      [this.matrix, this.scaleFactor, this.factor, this.replaced] = [0, 1, 2, 3].map(
        () => new Float64Array(side * side),
      );
    }
    this.df.fill(0);
    this.scatter.fill(0);
  }

  /** Replaces the matrix that stands in `values` at this element. */
  draw(element: number, values: Float64Array, offset: number): void {
    const { side, matrix, scaleFactor, replaced, family, context } = this;
    const area = side * side;
    for (let at = 0; at < area; at++) {
      const mirrored = (at % side) * side + Math.floor(at / side);
      matrix[at] =
        (this.scatter[element * area + at] + this.scatter[element * area + mirrored]) / 2;
      replaced[at] = values[offset + at];
    }
    cholesky(scaleFactor, matrix, side);
    if (family !== InverseWishart)
      cholesky(scaleFactor, inverseFromCholesky(matrix, scaleFactor, side), side);
    const { proposal, modes } = context;
    if (modes) this.moveToMode(modes, element);
    else if (proposal.mode === "score") matrix.set(replaced);
    else family.draw(context.random, matrix, this.df[element], scaleFactor, side);
    if (proposal.mode !== "off") proposal.logDensity += this.logDensity(matrix, element);
    if (side > 0 && !Number.isFinite(matrix[0])) throw numericalFailure(this.name, "Gibbs step");
    values.set(matrix, offset);
    if (!context.auditing) return;
    this.claim = this.logDensity(matrix, element) - this.logDensity(replaced, element);
    context.claimed += this.claim;
  }

  /** Takes back the last draw. */
  reject(values: Float64Array, offset: number): void {
    this.context.claimed -= this.claim;
    values.set(this.replaced, offset);
  }

  /** `matrix` holds the scale. The mode is under the measure that no linear change of units alters. */
  private moveToMode(modes: Modes, element: number): void {
    const { matrix, side } = this;
    const df = this.df[element];
    const multiple = this.family === InverseWishart ? 1 / df : df;
    for (let at = 0; at < side * side; at++) matrix[at] *= multiple;
    const logConditional = this.logDensity(matrix, element);
    modes.settle(logConditional, ((side + 1) / 2) * logDeterminantFromCholesky(this.factor, side));
  }

  private logDensity(matrix: Float64Array, element: number): number {
    const factor = cholesky(this.factor, matrix, this.side);
    return this.family.logDensity(factor, this.df[element], this.scaleFactor, this.side);
  }
}
