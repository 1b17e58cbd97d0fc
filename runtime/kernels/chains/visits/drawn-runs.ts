import type { Context } from "../../../context.js";
import type { Axis } from "../../../state/axes.js";
import type { Store } from "../../../state/store.js";
import { type OpenRuns, RunFilter } from "./run-filter.js";
import type { RunWeights } from "./run-weights.js";

const LONGEST_SHIFT = 32;
const SHIFTS = 3;

/**
 * The filter for parameters that have no conjugate pair. Every row gets the parameters that a run
 * starting there would have: those of the current run if one does, and otherwise a draw from the
 * prior. Given them all, the path is drawn exactly. A run that fits well would then seldom move its
 * start, so Metropolis steps shift each change too.
 */
export class DrawnRuns extends RunFilter {
  /** The element of the set that a run has if it starts at each row. */
  private readonly elements: Int32Array;

  constructor(
    context: Context,
    name: string,
    weights: RunWeights,
    private readonly set: Axis,
    private readonly grow: () => void,
    private readonly store: Store,
    private readonly logDensity: (row: number, state: number, element: number) => number,
  ) {
    super(context, name, weights);
    this.elements = new Int32Array(weights.rows.count);
  }

  sample(path: Int32Array, runs: Int32Array): void {
    if (this.holds()) return;
    const { elements, set } = this;
    const { lag: first, count: end } = this.weights.rows;
    const isStart = (row: number): boolean => row === first || path[row] !== path[row - 1];
    for (let row = first, fresh = runs[end - 1] + 1; row < end; row++)
      elements[row] = isStart(row) ? runs[row] : fresh++;
    while (set.count < end - first) this.grow();

    // Each element in use goes to its run's number, and the others follow, to be dropped.
    let unused = this.drawPath(path, runs);
    const order = Int32Array.from({ length: set.count }, (_, element) => element);
    for (let row = first; row < end; row++)
      order[isStart(row) ? runs[row] : unused++] = elements[row];
    this.store.renumberer.permute(set, order);

    for (let row = first + 1, run = 1; row < end; row++) {
      if (runs[row] < run) continue;
      for (let shift = 0; shift < SHIFTS; shift++) row = this.shift(path, runs, row);
      run++;
    }
  }

  protected empty(): void {}

  protected duplicate(): void {}

  protected absorb(row: number, state: number, { count, starts, scores }: OpenRuns): number {
    for (let k = 0; k < count; k++)
      scores[k] += this.logDensity(row, state, this.elements[starts[k]]);
    return 0;
  }

  /** Tries to move the start of a run, and returns where it then is. */
  private shift(path: Int32Array, runs: Int32Array, start: number): number {
    const { random } = this.context;
    const { lag: first, count: end } = this.weights.rows;
    const length = Math.floor(LONGEST_SHIFT ** (random.uniform() ** 2));
    const isLater = random.uniform() < 0.5;
    const [from, to] = isLater ? [start, start + length] : [start - length, start];
    // The rows on either side of those that change hands must keep both runs alive.
    if (
      from <= first ||
      to >= end ||
      runs[to] !== runs[start] ||
      runs[from - 1] !== runs[start - 1]
    )
      return start;
    const giveTo = (row: number): void => {
      path.fill(path[row], from, to);
      runs.fill(runs[row], from, to);
    };
    const before = this.logDensityOver(path, runs, from, to);
    giveTo(isLater ? from - 1 : to);
    const change = this.logDensityOver(path, runs, from, to) - before;
    if (Math.log(random.uniform()) < change && change < Infinity) return isLater ? to : from;
    giveTo(isLater ? to : from - 1);
    return start;
  }

  private logDensityOver(path: Int32Array, runs: Int32Array, from: number, to: number): number {
    const { weights } = this;
    let sum = weights.move(to, path[to - 1], path[to]);
    for (let row = from; row < to; row++) {
      const state = path[row];
      sum += weights.move(row, path[row - 1], state) + weights.scores[row * weights.states + state];
      sum += this.logDensity(row, state, runs[row]);
    }
    return sum;
  }
}
