import { Scratch } from "../../math/scratch.js";
import { numericalFailure } from "../errors.js";
import { DensityStep } from "./density-step.js";
import { Directions } from "./directions.js";
import { Peak } from "./peak.js";

const MOST_STEPS_OUT = 32;
const MOST_SHRINKS = 200;
/** Now and then a much wider slice is tried, for heavy tails and distant modes. */
const WIDE_SHARE = 0.03;
const WIDE_FACTOR = 30;

/** Slice sampling by stepping out and shrinking (Neal 2003), along each direction of a block. */
export class Slice extends DensityStep {
  /** The positions of the element in hand, for `logDensity` to read. */
  readonly element: Int32Array = new Int32Array(16);
  private readonly tuned: Directions[] = [];
  private readonly peaks = new Map<number, Peak>();
  private readonly origin = new Scratch();

  /** For each block that has been tuned: its number, its size, and what its directions learned. */
  saveTuning(): number[] {
    return this.tuned.flatMap((directions, tuning) => [tuning, ...directions.save()]);
  }

  restoreTuning(saved: number[]): void {
    const numbers = saved.values();
    const next = (): number => numbers.next().value as number;
    this.tuned.length = 0;
    for (const tuning of numbers) this.tuned[tuning] = Directions.restore(next);
  }

  /**
   * Moves the point that was put in, and leaves the variables at the new one. Elements with one
   * `tuning` number share what is learned.
   */
  update(tuning: number = 0): void {
    const { context } = this;
    if (context.modes) return this.climb(context.modes);
    if (context.proposal.mode !== "off") return this.propose();
    const directions = (this.tuned[tuning] ??= new Directions(this.hasShape ? this.size : 0));
    let current = this.evaluate();
    const before = this.plain;
    for (let direction = 0; direction < this.size; direction++) {
      const isFixed = this.point[direction] === -Infinity || (!this.hasShape && this.size === 1);
      if (!isFixed) current = this.moveAlong(directions, direction, current);
    }
    if (current === -Infinity) throw numericalFailure(this.name, "slice step");
    if (context.adapting) directions.learnShape(this.point);
    if (context.auditing) context.claimed += this.plain - before;
    this.size = 0;
  }

  /** As part of a Metropolis proposal, a draw from around the peak takes the place of the slice. */
  private propose(): void {
    const { proposal, random } = this.context;
    const { point, size } = this;
    let inner = 0;
    for (let axis = this.element.length - 1; axis > 0; axis--)
      inner = inner * 4096 + this.element[axis];
    const key = 2 * inner + Number(this.element[0] === proposal.leader);
    const peak = this.peaks.get(key) ?? new Peak(size);
    this.peaks.set(key, peak);
    const given = this.origin.take(size);
    for (let at = 0; at < size; at++) given[at] = point[at];
    this.size = 0;
    if (proposal.isFresh) peak.startAt(point);
    peak.climb(point, this.evaluator);
    if (proposal.mode === "draw") peak.draw(random, point);
    else for (let at = 0; at < size; at++) point[at] = given[at];
    this.evaluate();
    proposal.logDensity += peak.logDensity(point) - this.logJacobian;
  }

  private moveAlong(directions: Directions, direction: number, current: number): number {
    const { random, adapting } = this.context;
    const origin = this.origin.take(this.size);
    for (let at = direction; at < this.size; at++) origin[at] = this.point[at];
    const level = current + Math.log(random.uniform());
    const width =
      Math.max(this.smallestWidth, directions.width(direction)) *
      (random.uniform() < WIDE_SHARE ? WIDE_FACTOR : 1);
    let left = -width * random.uniform();
    let right = left + width;
    let stepsLeft = random.integer(MOST_STEPS_OUT);
    let stepsRight = MOST_STEPS_OUT - 1 - stepsLeft;
    while (stepsLeft-- > 0 && this.evaluateAt(origin, directions, direction, left) > level)
      left -= width;
    while (stepsRight-- > 0 && this.evaluateAt(origin, directions, direction, right) > level)
      right += width;

    for (let shrinks = 0; shrinks < MOST_SHRINKS; shrinks++) {
      const distance = left + (right - left) * random.uniform();
      const density = this.evaluateAt(origin, directions, direction, distance);
      if (density >= level && density > -Infinity) {
        if (adapting) directions.learnWidth(direction, Math.abs(distance));
        return density;
      }
      if (distance < 0) left = distance;
      else right = distance;
    }
    return this.evaluateAt(origin, directions, direction, 0);
  }

  private evaluateAt(
    origin: Float64Array,
    { basis }: Directions,
    direction: number,
    distance: number,
  ): number {
    const { point, size } = this;
    if (!basis) point[direction] = origin[direction] + distance;
    else
      for (let at = direction; at < size; at++)
        point[at] = origin[at] + distance * basis[at * size + direction];
    return this.evaluate();
  }
}
