import { cholesky } from "../../../math/index.js";
import { rescaled } from "../../acceptance.js";

const FIRST_STEP = 0.25;
const TARGET_ACCEPTANCE = 0.7;
const LONGEST_STEP = 1;
const SHORTEST_STEP = 1e-6;

/** What the warm-up has learned of one block: the information in one of its rows, and a step size. */
export class Metric {
  step: number = FIRST_STEP;
  /** The lower triangle of the mean outer product of a row's gradient. */
  readonly information: Float64Array;
  /** The updates made in the warm-up. */
  visits: number = 0;

  constructor(private readonly size: number) {
    this.information = new Float64Array(size * size);
  }

  learnStep(acceptance: number): void {
    const rate = Math.max(0.15, 1 / Math.sqrt(++this.visits));
    const change = rate * (acceptance - TARGET_ACCEPTANCE);
    this.step = rescaled(this.step, change, SHORTEST_STEP, LONGEST_STEP);
  }

  /** The Cholesky factor of the prior's precision plus the information of so many rows. */
  factorise(out: Float64Array, work: Float64Array, rows: number, sds: Float64Array): void {
    const { size, information } = this;
    for (const share of [rows, 0]) {
      for (let row = 0; row < size; row++) {
        for (let column = 0; column <= row; column++)
          work[row * size + column] = work[column * size + row] =
            share * information[row * size + column];
        work[row * size + row] += 1 / sds[row] ** 2;
      }
      if (cholesky(out, work, size).every(Number.isFinite)) return;
    }
  }

  save(): number[] {
    return [this.step, this.visits, ...this.information];
  }

  restore(next: () => number): void {
    [this.step, this.visits] = [next(), next()];
    this.information.forEach((_, at) => (this.information[at] = next()));
  }
}
