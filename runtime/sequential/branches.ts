import type { Random } from "../random.js";
import { OutsideSupport } from "../sampling-error.js";
import type { Store } from "../state/store.js";
import { RowSlices } from "./row-slices.js";

/** Making elements is slow, so a rest lighter than this is explored only now and then. */
const LIGHTEST_REST = 0.002;

/** Goes on with a row, given the probability of the labels so far and the log density of its data. */
export type Continuation = (row: number, weight: number, score: number) => void;

/** Adds up the ways in which one row's labels may fall, and keeps one in proportion to its share. */
export class Branches {
  readonly slices: RowSlices;
  private readonly chosen: Float64Array;
  /** The total is `sum * exp(peak)`. */
  private sum: number = 0;
  private peak: number = -Infinity;

  constructor(
    store: Store,
    private readonly random: Random,
  ) {
    this.slices = new RowSlices(store);
    this.chosen = new Float64Array(this.slices.width);
  }

  /** Returns the log of the total, and leaves the row as the chosen branch had it. */
  sumOver(start: Continuation, row: number): number {
    this.sum = 0;
    this.peak = -Infinity;
    this.follow(start, row, 1, 0);
    if (!(this.sum > 0)) return -Infinity;
    this.slices.write(row, this.chosen, 0);
    return this.peak + Math.log(this.sum);
  }

  follow(next: Continuation, row: number, weight: number, score: number): void {
    try {
      next(row, weight, score);
    } catch (error) {
      // An invalid parameter has zero density, which ends this branch alone.
      if (!(error instanceof OutsideSupport)) throw error;
    }
  }

  add(row: number, weight: number, score: number): void {
    if (!(Math.abs(score) < Infinity)) return;
    if (score > this.peak) {
      this.sum *= Math.exp(this.peak - score);
      this.peak = score;
    }
    const share = weight * Math.exp(score - this.peak);
    this.sum += share;
    if (this.random.uniform() * this.sum < share) this.slices.read(row, this.chosen, 0);
  }

  /** The weight to give one draw from the unmade elements, or 0 to skip it. Its mean is `rest`. */
  explore(rest: number): number {
    if (rest >= LIGHTEST_REST) return rest;
    return this.random.uniform() * LIGHTEST_REST < rest ? LIGHTEST_REST : 0;
  }
}
