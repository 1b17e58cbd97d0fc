import type { Random } from "../../../random.js";
import type { Rows } from "../../../rows.js";

/** What stands for the label before a sequence's first row. */
export const START = -1;

/** A chain's starting and transition weights and, over an unbounded set, the slices under them. */
export class ChainMoves {
  states: number = 0;
  initial: Float64Array = new Float64Array(0);
  /** At `[from * states + to]`. */
  transition: Float64Array = new Float64Array(0);
  smallestInitialSlice: number = 0;
  smallestSlice: number = 0;
  /** A move is open at a row if its weight is above this. */
  readonly slices: Float64Array;
  /** The moves from a label that some row leaves open are to `exits`, from `firstExit[label + 1]` on. */
  firstExit: Int32Array = new Int32Array(0);
  exits: Int32Array = new Int32Array(0);

  /** Slices are drawn under `min(weight, cap)`. A finite set has none, and a cap of 0. */
  constructor(
    private readonly random: Random,
    private readonly rows: Rows,
    readonly cap: number,
  ) {
    this.slices = new Float64Array(rows.count);
  }

  prepare(states: number): void {
    this.states = states;
    if (this.initial.length >= states) return;
    this.initial = new Float64Array(states);
    this.transition = new Float64Array(states * states);
    this.firstExit = new Int32Array(states + 2);
    this.exits = new Int32Array((states + 1) * states);
  }

  /** A beam may make a hundred states, of which each leads to a few. */
  listExits(): void {
    const { states, firstExit, exits } = this;
    let count = 0;
    for (let from = START; from < states; from++) {
      firstExit[from + 1] = count;
      const least = from === START ? this.smallestInitialSlice : this.smallestSlice;
      for (let to = 0; to < states; to++) if (this.given(from, to) > least) exits[count++] = to;
    }
    firstExit[states + 1] = count;
  }

  drawSlices(path: Int32Array): void {
    const { rows, slices } = this;
    this.smallestInitialSlice = this.smallestSlice = Infinity;
    for (let row = 0; row < rows.count; row++) {
      if (rows.place[row] < rows.lag) continue;
      const from = rows.place[row] === rows.lag ? START : path[row - 1];
      const slice = this.random.uniform() * Math.min(this.given(from, path[row]), this.cap);
      // A start may hold a move whose weight has underflowed, and no set can grow down to 0.
      slices[row] = slice > 0 ? slice : this.cap * Number.EPSILON;
      if (from === START)
        this.smallestInitialSlice = Math.min(this.smallestInitialSlice, slices[row]);
      else this.smallestSlice = Math.min(this.smallestSlice, slices[row]);
    }
  }

  /** The weight of a move into a row, given that row's slice. */
  weight(row: number, from: number, to: number): number {
    const given = this.given(from, to);
    return given > this.slices[row] ? Math.max(given, this.cap) : 0;
  }

  private given(from: number, to: number): number {
    return from === START ? this.initial[to] : this.transition[from * this.states + to];
  }
}
