import { lengthened } from "../../../math/scratch.js";
import type { Rows } from "../../../rows.js";

/** How often a path, in each state and at each age, stayed and how often it left. */
export class StayCounts {
  /** For each state, at `[2 * (age - 1) + left]`. */
  private readonly counts: Int32Array[];
  private readonly oldest: Int32Array;

  constructor(
    private readonly rows: Rows,
    states: number,
  ) {
    this.counts = Array.from({ length: states }, () => new Int32Array(0));
    this.oldest = new Int32Array(states);
  }

  /** A sequence's last stay is cut short by its end, and so is never counted as left. */
  tally(path: Int32Array): void {
    const { rows, counts, oldest } = this;
    for (let state = 0; state < counts.length; state++) counts[state].fill(0, 0, 2 * oldest[state]);
    oldest.fill(0);
    for (let row = 0, age = 1; row < rows.count; row++) {
      if (rows.place[row] <= rows.lag) {
        age = 1;
        continue;
      }
      const state = path[row - 1];
      if (age > oldest[state]) this.reach(state, age);
      const hasLeft = path[row] !== state;
      counts[state][2 * (age - 1) + Number(hasLeft)]++;
      age = hasLeft ? 1 : age + 1;
    }
  }

  /** The greatest age with a count. */
  longest(state: number): number {
    return this.oldest[state];
  }

  count(state: number, age: number, left: number): number {
    return this.counts[state][2 * (age - 1) + left];
  }

  private reach(state: number, age: number): void {
    const old = this.counts[state];
    this.oldest[state] = age;
    if (old.length < 2 * age) this.counts[state] = lengthened(old, 4 * age);
  }
}
