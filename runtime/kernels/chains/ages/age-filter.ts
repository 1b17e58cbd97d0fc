import { QuickMath } from "../../../math/quick-math.js";
import type { Context } from "../../../context.js";
import { noLabelError } from "../../errors.js";
import type { Rows } from "../../../rows.js";
import { OpenStays, THINNING, type Thinning } from "./open-stays.js";

/** Adds a log weight to `sums` for each of the first `count` ages of a state, the oldest first. */
export type ByAge = (
  row: number,
  state: number,
  count: number,
  ages: Int32Array,
  sums: Float64Array,
  to: number,
) => void;

/** A chain's log weights. NaN means impossible. */
interface AgedChain {
  /** Of a row, by the age on that row. */
  score?: ByAge;
  /** Of staying into a row, and of leaving at it, by the age on the row before. */
  stay: ByAge;
  leave?: ByAge;
  /** Fills in the rest of a move's weight, at `[to * states + from]`. */
  jumps(row: number, table: Float64Array): void;
  jumpsReadRow: boolean;
  leaveReadsTarget: boolean;
  /** All ages from this one on weigh alike. */
  cap: number;
}

/** Below this a sum of products may have lost terms to underflow, and is redone in logs. */
const SMALLEST_SUM = 1e-200;

/**
 * Draws a finite chain whose weights read its age, by a filter over pairs of a state and an age.
 *
 * Pairs are thinned at random such that the current path's survive, which leaves an exact Gibbs
 * step in time linear in the rows (Whiteley, Andrieu and Doucet 2010). Each stay draws the one before
 * it as it starts, so no row's pairs need be kept.
 */
export class AgeFilter {
  /** What a row says of a state at any age, at `[state * rows + row]`. */
  readonly score: Float64Array;

  private readonly math = new QuickMath();
  private readonly open: OpenStays[];
  /** For a stay that starts at `row * states + state`, the same number of the one before it. */
  private readonly earlier: Int32Array;
  private readonly logJumps: Float64Array;
  private readonly jumps: Float64Array;
  /** For each state: the weight of leaving it, and the start of a stay drawn among those that do. */
  private readonly logLeaving: Float64Array;
  private readonly leaving: Float64Array;
  private readonly leavers: Int32Array;
  private readonly entering: Float64Array;
  private readonly work: Float64Array;
  private readonly oneAge = new Int32Array(1);

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly name: string,
    private readonly states: number,
    private readonly chain: AgedChain,
    thinning: Thinning = THINNING,
  ) {
    this.score = new Float64Array(states * rows.count);
    this.open = Array.from({ length: states }, () => new OpenStays(context.random, thinning));
    this.earlier = new Int32Array(rows.count * states);
    this.logJumps = new Float64Array(states * states);
    this.jumps = new Float64Array(states * states);
    this.logLeaving = new Float64Array(states);
    this.leaving = new Float64Array(states);
    this.leavers = new Int32Array(states);
    this.entering = new Float64Array(states);
    this.work = new Float64Array(Math.max(states, thinning.most));
  }

  /** Replaces the path. Returns the log of the sum over all paths, which is exact if none was thinned. */
  sample(path: Int32Array): number {
    const { context, rows, states } = this;
    if (!this.chain.jumpsReadRow) this.fillJumps(0);
    if (context.auditing) context.claimed -= this.logWeightOf(path);
    let logEvidence = 0;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      const end = rows.bounds[sequence + 1];
      if (first >= end) continue;
      this.filter(path, first, end);
      this.weighLeaving(end, undefined, 0);
      this.work.set(this.logLeaving);
      logEvidence += this.accumulate(states);
      const last = this.pick(states, context.random.uniform());
      for (let stay = this.leavers[last] * states + last, next = end; next > first;) {
        const start = Math.floor(stay / states);
        path.fill(stay % states, start, next);
        stay = this.earlier[stay];
        next = start;
      }
    }
    if (context.auditing) context.claimed += this.logWeightOf(path);
    return logEvidence;
  }

  private filter(path: Int32Array, first: number, end: number): void {
    const { chain, open, entering, score, states, work } = this;
    const { cap } = chain;
    for (const stays of open) stays.count = 0;
    entering.fill(0);
    for (let row = first, age = 0; row < end; row++) {
      if (row > first) this.enter(row);
      if (row === first || path[row] !== path[row - 1]) age = 1;
      else if (age < cap) age++;
      let peak = -Infinity;
      for (let state = 0; state < states; state++) {
        const stays = open[state];
        const { ages, logWeights } = stays;
        if (stays.count > 0) chain.stay(row, state, stays.count, ages, logWeights, state);
        stays.advance(row, entering[state], cap);
        if (stays.count === 0) continue;
        const shared = score[state * this.rows.count + row];
        for (let stay = 0; stay < stays.count; stay++) logWeights[stay] += shared;
        chain.score?.(row, state, stays.count, ages, logWeights, state);
        const held = path[row] === state ? age : 0;
        const best = stays.prune(held);
        if (best > peak) peak = best;
        if (best < Infinity) stays.makeRoom(held, work);
      }
      if (!Number.isFinite(peak)) throw noLabelError(this.name, peak, row);
    }
  }

  /** Weighs the stay that may start at this row in each state, and draws the one that it follows. */
  private enter(row: number): void {
    const { chain, states, jumps, logJumps, leaving, logLeaving, work } = this;
    if (chain.jumpsReadRow) this.fillJumps(row);
    // A path starts at most one stay on a row, so all the states can share a draw.
    const share = this.context.random.uniform();
    let top = 0;
    for (let to = 0; to < states; to++) {
      if (to === 0 || chain.leaveReadsTarget) top = this.weighLeaving(row, chain.leave, to);
      const column = to * states;
      let total = 0;
      for (let from = 0; from < states; from++)
        work[from] = total += leaving[from] * jumps[column + from];
      let logTotal = top + this.math.log(total);
      if (!(total > SMALLEST_SUM && total < Infinity)) {
        for (let from = 0; from < states; from++)
          work[from] = logLeaving[from] + logJumps[column + from];
        logTotal = this.accumulate(states);
      }
      this.entering[to] = logTotal;
      if (logTotal === -Infinity) continue;
      const from = this.pick(states, share);
      this.earlier[row * states + to] = this.leavers[from] * states + from;
    }
  }

  /** Fills `leaving` in proportion to the weights, and returns the log of their divisor. */
  private weighLeaving(row: number, leave: ByAge | undefined, to: number): number {
    const { open, states, logLeaving, leaving, work } = this;
    const share = this.context.random.uniform();
    let top = -Infinity;
    for (let state = 0; state < states; state++) {
      const { count, ages, logWeights, starts } = open[state];
      for (let stay = 0; stay < count; stay++) work[stay] = logWeights[stay];
      if (leave && count > 0) leave(row, state, count, ages, work, to);
      const logTotal = (logLeaving[state] = this.accumulate(count));
      if (logTotal > -Infinity) this.leavers[state] = starts[this.pick(count, share)];
      if (logTotal > top) top = logTotal;
    }
    for (let state = 0; state < states; state++)
      leaving[state] = logLeaving[state] > -Infinity ? this.math.exp(logLeaving[state] - top) : 0;
    return top;
  }

  /** Turns the first log weights in `work` into running totals, and returns the log of their sum. */
  private accumulate(count: number): number {
    const { work, math } = this;
    let top = -Infinity;
    for (let at = 0; at < count; at++) if (work[at] > top) top = work[at];
    if (top === Infinity) throw noLabelError(this.name, top, undefined);
    if (top === -Infinity) return top;
    let total = 0;
    for (let at = 0; at < count; at++) {
      if (work[at] > -Infinity) total += math.exp(work[at] - top);
      work[at] = total;
    }
    return top + math.log(total);
  }

  /** Where this share of the running totals in `work` falls. */
  private pick(count: number, share: number): number {
    const { work } = this;
    const target = share * work[count - 1];
    let at = 0;
    while (at < count - 1 && work[at] <= target) at++;
    return at;
  }

  private fillJumps(row: number): void {
    const { logJumps, jumps, states } = this;
    this.chain.jumps(row, logJumps);
    for (let state = 0; state < states; state++) logJumps[state * states + state] = -Infinity;
    for (let at = 0; at < jumps.length; at++) jumps[at] = Math.exp(logJumps[at]) || 0;
  }

  private logWeightOf(path: Int32Array): number {
    const { chain, rows, states, oneAge, work } = this;
    work[0] = 0;
    for (let row = 0; row < rows.count; row++) {
      if (rows.place[row] < rows.lag) continue;
      const state = path[row];
      if (rows.place[row] === rows.lag) oneAge[0] = 1;
      else if (state === path[row - 1]) {
        chain.stay(row, state, 1, oneAge, work, state);
        if (oneAge[0] < chain.cap) oneAge[0]++;
      } else {
        chain.leave?.(row, path[row - 1], 1, oneAge, work, state);
        if (chain.jumpsReadRow) this.fillJumps(row);
        work[0] += this.logJumps[state * states + path[row - 1]];
        oneAge[0] = 1;
      }
      work[0] += this.score[state * rows.count + row];
      chain.score?.(row, state, 1, oneAge, work, state);
    }
    return Number.isNaN(work[0]) ? -Infinity : work[0];
  }
}
