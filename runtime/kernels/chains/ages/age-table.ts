import { lengthened } from "../../../math/scratch.js";

/** Writes the values of one state and age, from `start` on. */
type Fill = (state: number, age: number, values: Float64Array, start: number) => void;

/** Values that depend on a state and an age alone, worked out when a stay first gets that old. */
export class AgeTable {
  private readonly values: Float64Array[];
  private readonly known: Int32Array;

  constructor(
    states: number,
    private readonly width: number,
    private readonly fill: Fill,
  ) {
    this.values = Array.from({ length: states }, () => new Float64Array(0));
    this.known = new Int32Array(states);
  }

  /** Forgets all, since the parameters may have changed. */
  reset(): void {
    this.known.fill(0);
  }

  /** A state's values for the ages from 1 to at least `oldest`, `width` for each. */
  upTo(state: number, oldest: number): Float64Array {
    if (oldest > this.known[state]) this.extend(state, oldest);
    return this.values[state];
  }

  private extend(state: number, oldest: number): void {
    const { values, known, width } = this;
    if (values[state].length < oldest * width)
      values[state] = lengthened(values[state], 2 * oldest * width);
    for (let age = known[state] + 1; age <= oldest; age++)
      this.fill(state, age, values[state], (age - 1) * width);
    known[state] = oldest;
  }
}
