import type { Context } from "../../../context.js";
import { drawIndex } from "../../../distributions/category.js";
import type { Rows } from "../../../rows.js";
import { createKernels } from "../../../simd/index.js";
import type { Arrays, Kernels } from "../../../simd/kernels.js";
import { isGhost } from "./ghost.js";
import { LogSpaceFilter } from "./log-space-filter.js";

type BreakArrays = Arrays<
  "score" | "logStay" | "logMove" | "steps" | "peaks" | "weights" | "mass",
  "starts"
>;

/** Draws the whole path of a chain that starts at label 0 and can only stay or rise by one. */
export class BreakFilter {
  /** Log weights at `[k * rows.count + t]`. */
  score: Float64Array = new Float64Array(0);
  /** Laid out as `score`, with k the label on row t - 1. */
  logStay: Float64Array = new Float64Array(0);
  logMove: Float64Array = new Float64Array(0);
  /** By sequence, the lowest and highest label on which it may end. */
  readonly lastLow: Int32Array;
  readonly lastHigh: Int32Array;

  private states: number = 0;
  private capacity: number = 0;
  private arrays!: BreakArrays;
  private readonly exact: LogSpaceFilter;

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    name: string,
    private readonly kernels: Kernels = createKernels(),
  ) {
    this.lastLow = new Int32Array(rows.sequences);
    this.lastHigh = new Int32Array(rows.sequences);
    this.exact = new LogSpaceFilter(
      {
        leftToRight: true,
        start: (label) => (label === 0 ? 0 : -Infinity),
        move: (row, from, to) => {
          if (to === from) return this.logStay[from * rows.count + row];
          return to === from + 1 ? this.logMove[from * rows.count + row] : -Infinity;
        },
        score: (row, label) => this.score[label * rows.count + row],
      },
      name,
    );
  }

  prepare(states: number): void {
    if (states > this.capacity) this.grow(Math.max(states, Math.ceil(1.5 * this.capacity)));
    this.states = states;
    this.lastLow.fill(0);
    this.lastHigh.fill(states - 1);
  }

  /** Has each sequence end on the label that it ends on now. */
  keepLastLabels(path: Int32Array): void {
    const { bounds, sequences } = this.rows;
    for (let sequence = 0; sequence < sequences; sequence++) {
      this.lastLow[sequence] = this.lastHigh[sequence] = path[bounds[sequence + 1] - 1];
    }
  }

  sample(path: Int32Array): void {
    const { context, exact, states } = this;
    const { bounds, lag, sequences } = this.rows;
    this.weighSteps();
    for (let sequence = 0; sequence < sequences; sequence++) {
      const first = bounds[sequence] + lag;
      const end = bounds[sequence + 1];
      if (first >= end) continue;
      const low = Math.max(this.lastLow[sequence], 0);
      const high = Math.min(this.lastHigh[sequence], states - 1, end - 1 - first);
      const before = context.auditing ? exact.logWeight(path, first, end) : 0;
      if (!this.sampleScaled(path, first, end, low, high)) {
        exact.sample(path, context.random, states, first, end, low, high);
      }
      if (context.auditing) context.claimed += exact.logWeight(path, first, end) - before;
    }
  }

  private grow(capacity: number): void {
    const { count } = this.rows;
    const cells = count * capacity;
    this.arrays = this.kernels.reserve(
      {
        score: cells,
        logStay: cells,
        logMove: cells,
        steps: 2 * cells,
        peaks: count + 1,
        weights: 2 * (cells + capacity),
        mass: cells,
      },
      { starts: 2 * capacity },
    );
    for (let k = 0; k < 2 * capacity; k++) this.arrays.starts[k] = k * count;
    this.capacity = capacity;
    this.score = this.arrays.score;
    this.logStay = this.arrays.logStay;
    this.logMove = this.arrays.logMove;
  }

  /** Weighs each stay and each move together with the score of the label that it leads to. */
  private weighSteps(): void {
    const { kernels, states } = this;
    const { count } = this.rows;
    const { score, logStay, logMove, steps, starts, peaks, weights } = this.arrays;
    kernels.add(logStay, score, 0, steps, 0, states * count);
    kernels.add(logMove, score, count, steps, states * count, (states - 1) * count);
    peaks.fill(-Infinity);
    kernels.weigh(steps, starts, peaks, weights, count, 2 * states - 1);
  }

  /** False if the draw ran into ghost mass, or plainly cannot be made. */
  private sampleScaled(
    path: Int32Array,
    first: number,
    end: number,
    low: number,
    high: number,
  ): boolean {
    if (low > high || !Number.isFinite(this.score[first])) return false;
    const { states } = this;
    const { random } = this.context;
    const { mass, weights } = this.arrays;
    mass.fill(0, first * states, (first + 1) * states);
    mass[first * states] = 1;
    this.kernels.forwardBreaks(mass, weights, states, first, end);

    let label = low + drawIndex(random, mass, (end - 1) * states + low, high - low + 1);
    let uniform = random.uniform();
    for (let row = end - 1; row > first; row--) {
      if (isGhost(mass[row * states + label], random)) return false;
      path[row] = label;
      if (label === 0) continue;
      const from = (row - 1) * states + label;
      const stayed = mass[from] * weights[2 * row * states + label];
      const moved = mass[from - 1] * weights[(2 * row + 1) * states + label - 1];
      // A uniform that fell on staying is stretched and serves the next row too.
      uniform *= (stayed + moved) / stayed;
      if (uniform < 1 || moved === 0) continue;
      label--;
      uniform = random.uniform();
    }
    path[first] = 0;
    return true;
  }
}
