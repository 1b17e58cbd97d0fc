import type { Context } from "../../context.js";
import type { Modes } from "../../context/modes.js";
import { orImpossible } from "../../distributions/family.js";
import { Coordinates } from "./coordinates.js";
import { Summit } from "./summit.js";

/** A step that knows its variables only by their conditional density at a point. */
export abstract class DensityStep extends Coordinates {
  /** The last density evaluated, without the Jacobian. */
  protected plain: number = NaN;
  protected readonly evaluator = (): number => this.evaluate();

  /** `logDensity` takes the variables out of this point, sets them, and returns their density. */
  constructor(
    protected readonly context: Context,
    protected readonly name: string,
    private readonly logDensity: () => number,
  ) {
    super();
    context.tunables.push(this);
  }

  abstract saveTuning(): number[];
  abstract restoreTuning(saved: number[]): void;

  protected evaluate(): number {
    this.cursor = 0;
    this.logJacobian = 0;
    this.plain = this.logDensity();
    return orImpossible(this.plain + this.logJacobian);
  }

  /** To the conditional mode. The last of some log weights stays, since only their ratios count. */
  protected climb(modes: Modes): void {
    const { point } = this;
    const free = [...Array(this.size).keys()].filter((at) => point[at] > -Infinity);
    if (!this.hasShape) free.pop();
    this.size = 0;
    const logPeak = new Summit(point, free, this.evaluator).climb();
    // The objective compares different numbers of regimes, and so of coordinates.
    this.hasWholeJacobian = true;
    this.evaluate();
    this.hasWholeJacobian = false;
    modes.settle(logPeak - this.logJacobian, this.logJacobian);
  }
}
