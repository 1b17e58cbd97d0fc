import type { Context } from "../../../context.js";
import type { Rows } from "../../../rows.js";
import { createKernels } from "../../../simd/index.js";
import type { Kernels } from "../../../simd/kernels.js";
import { DenseFilter } from "./dense-filter.js";
import { LogSpaceFilter } from "./log-space-filter.js";

/** Draws the whole path of a Markov chain whose transitions change from row to row. */
export class VaryingChainFilter extends DenseFilter {
  /** From j on row t - 1 to k on row t, at `[(t * states + j) * states + k]`. */
  logTransition: Float64Array = new Float64Array(0);

  protected readonly exact: LogSpaceFilter;

  constructor(context: Context, rows: Rows, name: string, kernels: Kernels = createKernels()) {
    super(context, rows, kernels, true);
    this.exact = new LogSpaceFilter(
      {
        leftToRight: false,
        start: () => 0,
        move: (row, from, to) => this.logTransition[(row * this.states + from) * this.states + to],
        score: (row, label) => this.score[label * rows.count + row],
      },
      name,
    );
  }

  override prepare(states: number): void {
    super.prepare(states);
    this.logTransition = this.arrays.given;
  }

  protected weighMoves(): boolean {
    const { given, movePeaks, moves } = this.arrays;
    this.kernels.weighBlocks(given, movePeaks, moves, this.rows.count, this.states * this.states);
    return false;
  }

  startWeight(): number {
    return 1;
  }

  protected logDivisor(first: number, end: number): number {
    let sum = 0;
    for (let row = first + 1; row < end; row++) sum += this.arrays.movePeaks[row];
    return sum;
  }
}
