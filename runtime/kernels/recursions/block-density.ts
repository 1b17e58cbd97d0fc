import { orImpossible } from "../../distributions/family.js";
import { Coordinates } from "../generic/coordinates.js";

/** The generated functions of a block. */
interface BlockParts {
  /** Puts every member into the point, each element followed by `own`. */
  put(): void;
  /** Takes them out again, and returns the part of their density that needs no pass over the rows. */
  logPrior(): number;
  /** Runs the recursions, and returns the rest. It calls `mark` at row `nextMark`, and as that says. */
  logRows(nextMark: number): number;
}

/** The regime of a coordinate that belongs to none. */
export const SHARED = -1;
/** Later than any row, and still a small integer to the engine. */
const NEVER = 2 ** 30 - 1;
const MOST_KINDS_A_MEMBER = 64;

/** The conditional density of a block of parameters, on an unconstrained scale. */
export class BlockDensity extends Coordinates {
  /** For each coordinate, its regime or `SHARED`. The shared ones come first. */
  readonly regimes: number[] = [];
  /** Equal for the coordinates that mean the same in different regimes. */
  readonly kinds: number[] = [];
  /** The log density of the point, when it was last loaded or accepted. */
  current: number = NaN;
  /** The Jacobian's share of `current`. */
  currentJacobian: number = NaN;
  private marks: Float64Array = new Float64Array(0);
  private marked: number = 0;
  private stride: number = 1;

  constructor(private readonly parts: BlockParts) {
    super();
  }

  get values(): Float64Array {
    return this.point;
  }

  get length(): number {
    return this.size;
  }

  /** Reads the point from the variables. */
  load(): void {
    this.size = this.regimes.length = this.kinds.length = 0;
    this.parts.put();
  }

  /** Says whose the coordinates are that were put in since the last call. */
  own(regime: number, member: number): void {
    for (let place = 0; this.regimes.length < this.size; place++) {
      const kind = member * MOST_KINDS_A_MEMBER + (place % MOST_KINDS_A_MEMBER);
      this.kinds.push(regime === SHARED ? 2 * this.regimes.length : 2 * kind + 1);
      this.regimes.push(regime);
    }
  }

  /** Keeps the running total of a pass, and returns the next row at which it is wanted. */
  mark(row: number, total: number): number {
    this.marks[this.marked++] = total;
    return row + this.stride;
  }

  /** Sets the variables to the point, but leaves the recursions as they were. */
  logPrior(): number {
    this.cursor = 0;
    this.logJacobian = 0;
    return orImpossible(this.parts.logPrior() + this.logJacobian);
  }

  /** Sets the variables to the point, and the recursions too unless the prior rules it out. */
  logDensity(): number {
    const prior = this.logPrior();
    return orImpossible(prior === -Infinity ? prior : prior + this.parts.logRows(NEVER));
  }

  /** Makes the point that was last evaluated the current one. */
  accept(density: number): void {
    this.current = density;
    this.currentJacobian = this.logJacobian;
  }

  /**
   * Follows `logPrior`. Leaves in `marks` the rows' total after each `stride` of them from `first`
   * on, and last of all the whole. Returns how many marks that makes.
   */
  markRows(marks: Float64Array, first: number, stride: number): number {
    this.marks = marks;
    this.marked = 0;
    this.stride = stride;
    const whole = this.parts.logRows(first + stride - 1);
    marks[this.marked++] = whole;
    return this.marked;
  }
}
