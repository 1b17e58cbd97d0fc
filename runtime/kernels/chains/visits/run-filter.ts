import type { Context } from "../../../context.js";
import { drawIndex, drawFromTotals } from "../../../distributions/category.js";
import { QuickMath } from "../../../math/quick-math.js";
import { noLabelError } from "../../errors.js";
import type { Candidates } from "../../mixtures/clusters.js";
import { StartThinner, type OpenSegments } from "../../thinning.js";
import type { RunWeights } from "./run-weights.js";

// In each state the filter follows at most this many starts; then it spares the latest and keeps
// about so many of the others. They affect only the mixing.
export const MOST_STARTS = 20;
const BREADTH = { most: MOST_STARTS, young: 4, kept: 7 };
/**
 * The warm-up holds the first path this long. While the shared parameters are far out, one run would
 * take every row to make up for them, and they would then settle around it.
 */
const HELD_SWEEPS = 30;

/** The runs that may be under way in one state. */
export interface OpenRuns extends Candidates, OpenSegments {
  /** Running totals of their weights, over the largest. */
  totals: Float64Array;
}

/**
 * Draws a finite chain whose every run has parameters of its own, in time linear in the rows.
 *
 * It is the filter of `SegmentFilter` with a list of starts for each state, thinned so that the
 * current path survives, which makes it an exact Gibbs step. In a state that reads no parameters
 * the start makes no difference, so there each row is a piece of its own and nothing is thinned.
 */
export abstract class RunFilter {
  private readonly math = new QuickMath();
  private readonly thinner: StartThinner;
  private readonly lists: OpenRuns[];
  /** For a piece that starts at `row * states + state`, the same number of the one before it. */
  private readonly earlier: Int32Array;
  private readonly logTotals: Float64Array;
  private readonly entering: Float64Array;
  private readonly work: Float64Array;
  private heldSweeps: number = 0;

  constructor(
    protected readonly context: Context,
    private readonly name: string,
    protected readonly weights: RunWeights,
  ) {
    const { states, rows } = weights;
    this.lists = Array.from({ length: states }, () => ({
      count: 0,
      own: -1,
      weights: new Float64Array(MOST_STARTS).fill(1),
      scores: new Float64Array(MOST_STARTS),
      starts: new Int32Array(MOST_STARTS),
      totals: new Float64Array(MOST_STARTS),
    }));
    this.thinner = new StartThinner(context.random, BREADTH, (from, to) =>
      this.duplicate(from, to),
    );
    this.earlier = new Int32Array(rows.count * states);
    this.logTotals = new Float64Array(states);
    this.entering = new Float64Array(states);
    this.work = new Float64Array(states);
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return [this.heldSweeps];
  }

  restoreTuning([heldSweeps]: number[]): void {
    this.heldSweeps = heldSweeps;
  }

  /** Whether this sweep leaves the path alone. */
  protected holds(): boolean {
    const isHeld = this.context.adapting && this.heldSweeps < HELD_SWEEPS;
    if (isHeld) this.heldSweeps++;
    return isHeld;
  }

  /** Run k of a state's list is in the slot `state * MOST_STARTS + k`. */
  protected abstract empty(slot: number): void;
  protected abstract duplicate(from: number, to: number): void;
  /** Adds to each run's score the row's density, and returns any part that is the same for all. */
  protected abstract absorb(row: number, state: number, list: OpenRuns): number;

  /** Replaces the path and the numbers of its runs, and returns how many there are. */
  protected drawPath(path: Int32Array, runs: Int32Array): number {
    const { states, rows } = this.weights;
    const { lag: first, count: end } = rows;
    this.filter(path);
    this.addUp(end - 1);
    this.work.set(this.logTotals);
    this.exponentiate();
    for (let piece = this.drawPiece(), next = end; next > first;) {
      const start = Math.floor(piece / states);
      path.fill(piece % states, start, next);
      piece = this.earlier[piece];
      next = start;
    }
    runs[first] = 0;
    for (let row = first + 1; row < end; row++)
      runs[row] = runs[row - 1] + Number(path[row] !== path[row - 1]);
    return runs[end - 1] + 1;
  }

  private filter(path: Int32Array): void {
    const { lists, weights } = this;
    const { states, rows, readsRun } = weights;
    for (let state = 0; state < states; state++) {
      lists[state].count = 0;
      this.open(rows.lag, state, 0);
    }
    for (let row = rows.lag, held = row; row < rows.count; row++) {
      if (row > rows.lag) {
        for (let state = 0; state < states; state++) {
          if (lists[state].count < MOST_STARTS) continue;
          const own = path[row - 1] === state ? held : -1;
          this.thinner.thin(lists[state], row, own, state * MOST_STARTS);
        }
        this.move(row);
        if (path[row] !== path[row - 1]) held = row;
      }
      for (let state = 0; state < states; state++) {
        const list = lists[state];
        if (list.count === 0) continue;
        const own = readsRun[state] ? this.absorb(row, state, list) : 0;
        const shared = own + weights.scores[row * states + state];
        const { scores, count } = list;
        for (let k = 0; k < count; k++) {
          const score = scores[k] + shared;
          scores[k] = score > -Infinity ? score : -Infinity;
        }
      }
    }
  }

  /** Lets each run go on to this row, or end and give its weight to those that start there. */
  private move(row: number): void {
    const { lists, weights, work, entering, logTotals } = this;
    const { states, readsRun } = weights;
    this.addUp(row - 1);
    for (let to = 0; to < states; to++) {
      for (let from = 0; from < states; from++) {
        const isStay = from === to && readsRun[to];
        work[from] = isStay ? -Infinity : logTotals[from] + weights.move(row, from, to);
      }
      entering[to] = this.exponentiate();
      if (entering[to] > -Infinity) this.earlier[row * states + to] = this.drawPiece();
    }
    for (let state = 0; state < states; state++) {
      const list = lists[state];
      const stay = weights.move(row, state, state);
      if (!readsRun[state]) list.count = 0;
      for (let k = 0; k < list.count; k++) list.scores[k] += stay;
      if (entering[state] > -Infinity) this.open(row, state, entering[state]);
    }
  }

  private addUp(row: number): void {
    const { lists, logTotals, math } = this;
    let highest = -Infinity;
    for (let state = 0; state < lists.length; state++) {
      const { count, scores, totals } = lists[state];
      let top = -Infinity;
      for (let k = 0; k < count; k++) if (scores[k] > top) top = scores[k];
      if (top > highest) highest = top;
      logTotals[state] = top;
      if (!Number.isFinite(top)) continue;
      let total = 0;
      for (let k = 0; k < count; k++) {
        if (scores[k] > -Infinity) total += math.exp(scores[k] - top);
        totals[k] = total;
      }
      logTotals[state] += math.log(total);
    }
    if (!Number.isFinite(highest)) throw noLabelError(this.name, highest, row);
  }

  /** Turns the states' log weights in `work` into weights, and returns the log of their total. */
  private exponentiate(): number {
    const { work, math } = this;
    const { states } = this.weights;
    let top = -Infinity;
    for (let state = 0; state < states; state++) if (work[state] > top) top = work[state];
    if (top === Infinity) throw noLabelError(this.name, top, undefined);
    if (top === -Infinity) return top;
    let total = 0;
    for (let state = 0; state < states; state++)
      total += work[state] = work[state] > -Infinity ? math.exp(work[state] - top) : 0;
    return top + math.log(total);
  }

  /** A state by the weights in `work`, and then one of its runs. */
  private drawPiece(): number {
    const { random } = this.context;
    const { states } = this.weights;
    const state = drawIndex(random, this.work, 0, states);
    const { count, totals, starts } = this.lists[state];
    return starts[drawFromTotals(random, totals, count)] * states + state;
  }

  private open(row: number, state: number, logWeight: number): void {
    const list = this.lists[state];
    if (this.weights.readsRun[state]) this.empty(state * MOST_STARTS + list.count);
    list.starts[list.count] = row;
    list.scores[list.count++] = logWeight;
  }
}
