import type { Rows } from "../../../rows.js";

/** The log weights of a chain's states and moves, less what the parameters of its runs add. */
export class RunWeights {
  /** At `row * states + state`. */
  readonly scores: Float64Array;
  /** 1 for a state in which some row reads its run's parameters. */
  readonly readsRun: Uint8Array;
  private moves: Float64Array = new Float64Array(0);
  private stride: number = 0;

  constructor(
    readonly rows: Rows,
    readonly states: number,
  ) {
    this.scores = new Float64Array(rows.count * states);
    this.readsRun = new Uint8Array(states);
  }

  clear(): void {
    this.scores.fill(0);
    this.readsRun.fill(0);
  }

  /** To be filled by row, if they vary, then by the state left and the state entered. */
  moveTable(varies: boolean): Float64Array {
    const square = this.states * this.states;
    const size = varies ? this.rows.count * square : square;
    this.stride = varies ? square : 0;
    if (this.moves.length !== size) this.moves = new Float64Array(size);
    return this.moves;
  }

  /** Of the move into a row. An invalid one is impossible. */
  move(row: number, from: number, to: number): number {
    const weight = this.moves[row * this.stride + from * this.states + to];
    return weight > -Infinity ? weight : -Infinity;
  }
}
