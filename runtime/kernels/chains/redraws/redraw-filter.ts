import type { Context } from "../../../context.js";
import { drawIndex } from "../../../distributions/category.js";
import { logAddExp } from "../../../math/elementary.js";
import { Scratch } from "../../../math/scratch.js";
import type { Rows } from "../../../rows.js";
import type { Unbounded } from "../../../state/axes.js";
import { badWeightError, noLabelError } from "../../errors.js";

/** A weight that is not zero is held above this, so that its loss can be noticed. */
const FLOOR = 1e-290;
/** Beside a weight of this size, what the floor adds is beyond the digits that are kept. */
const SAFE = 1e-130;

/**
 * Draws the path of a chain that moves from j to k with weight `stay[j] * (j == k) + leave[j] *
 * target[k]`, in time linear in the states. It also says at which rows the second term was taken.
 */
export class RedrawFilter {
  /** At `[row * states + k]`. A sequence's first row is drawn from `target` alone. */
  target: Float64Array = new Float64Array(0);
  /** Likewise: the likelihood of each state, or its log. */
  score: Float64Array = new Float64Array(0);
  /** Likewise if `isByState`, and otherwise one number a row. They are of the move into the row. */
  stay: Float64Array = new Float64Array(0);
  leave: Float64Array = new Float64Array(0);
  /** The result. For an audit it has to hold the current path beforehand. */
  readonly path: Int32Array;
  readonly jumped: Uint8Array;

  private states: number = 0;
  /** The filtered probabilities of the sequence in hand, or their logs. */
  private filtered: Float64Array = new Float64Array(0);
  /** By row, the total weight of leaving the row before, or its log. */
  private readonly leaving: Float64Array;
  private readonly line = new Scratch();
  private readonly likelihoods = new Scratch();

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly name: string,
    private readonly isByState: boolean,
    private readonly isLogScore: boolean,
  ) {
    this.path = new Int32Array(rows.count);
    this.jumped = new Uint8Array(rows.count);
    this.leaving = new Float64Array(rows.count);
  }

  prepare(states: number): void {
    this.states = states;
    if (this.target.length >= this.rows.count * states) return;
    const cells = this.rows.count * Math.ceil(1.25 * states);
    [this.target, this.score, this.filtered] = [0, 1, 2].map(() => new Float64Array(cells));
    [this.stay, this.leave] = [0, 1].map(
      () => new Float64Array(this.isByState ? cells : this.rows.count),
    );
  }

  sample(): void {
    const { context, rows } = this;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      const end = rows.bounds[sequence + 1];
      if (context.auditing) context.claimed -= this.logWeightOfPath(first, end);
      const inLogs = !this.forward(first, end);
      if (inLogs) this.forwardInLogs(first, end);
      this.backward(first, end, inLogs);
      if (context.auditing) context.claimed += this.logWeightOfPath(first, end);
    }
  }

  /**
   * The last state stood for all the elements not yet made. Each jump into it now draws one of
   * those by its weight, which `weightOf` gives for the rest too; a stay keeps the one drawn.
   */
  nameNewcomers(set: Unbounded, weightOf: (label: number) => number, grow: () => void): void {
    const { path, jumped, rows } = this;
    const known = set.count;
    for (let row = 0; row < rows.count; row++) {
      if (rows.place[row] < rows.lag || path[row] !== known) continue;
      if (!jumped[row]) {
        path[row] = path[row - 1];
        continue;
      }
      const choices = set.count - known + 1;
      const weights = this.line.take(choices);
      for (let at = 0; at < choices; at++) weights[at] = weightOf(known + at);
      path[row] = known + drawIndex(this.context.random, weights, 0, choices);
      // The next stick is a size-biased pick from the rest, and so is the element that was drawn.
      if (path[row] === set.count) grow();
    }
  }

  /** In scaled arithmetic. False if underflow could have changed the draw, or a weight is invalid. */
  private forward(first: number, end: number): boolean {
    const { states, target, stay, leave, filtered, leaving } = this;
    const step = Number(this.isByState);
    const scores = this.isLogScore ? this.likelihoods.take(states) : this.score;
    for (let row = first; row < end; row++) {
      const here = row * states;
      const before = here - states;
      const moves = step === 1 ? here : row;
      const isFirst = row === first;
      let left = isFirst ? 1 : leave[moves];
      if (!isFirst && step === 1) {
        left = 0;
        for (let j = 0; j < states; j++) {
          if (!(leave[here + j] >= 0)) return false;
          left += filtered[before + j] * leave[here + j];
        }
      }
      if (!(left >= SAFE || left === 0)) return false;
      leaving[row] = left;
      if (this.isLogScore && !this.exponentiate(here, scores)) return false;
      const scoreAt = this.isLogScore ? 0 : here;
      let total = 0;
      for (let k = 0; k < states; k++) {
        const kept = isFirst ? 0 : filtered[before + k] * stay[moves + step * k];
        const drawn = target[here + k];
        const predicted = kept + left * drawn;
        if (!(predicted >= SAFE && kept >= 0 && drawn >= 0)) {
          if (kept !== 0 || (drawn !== 0 && left !== 0)) return false;
        }
        const likelihood = scores[scoreAt + k];
        let weight = predicted * likelihood;
        if (weight < FLOOR && predicted > 0 && likelihood > 0) weight = FLOOR;
        filtered[here + k] = weight;
        total += weight;
      }
      if (!(total >= SAFE && total < Infinity)) return false;
      const scale = 1 / total;
      for (let k = 0; k < states; k++) filtered[here + k] *= scale;
    }
    return true;
  }

  private exponentiate(here: number, out: Float64Array): boolean {
    const { states, score } = this;
    let peak = -Infinity;
    for (let k = 0; k < states; k++) if (score[here + k] > peak) peak = score[here + k];
    for (let k = 0; k < states; k++)
      out[k] = score[here + k] > -Infinity ? Math.max(FLOOR, Math.exp(score[here + k] - peak)) : 0;
    return Number.isFinite(peak);
  }

  private forwardInLogs(first: number, end: number): void {
    const { states, filtered, leaving } = this;
    for (let row = first; row < end; row++) {
      const here = row * states;
      const before = here - states;
      let left = row === first ? 0 : -Infinity;
      for (let j = 0; row > first && j < states; j++)
        left = logAddExp(left, filtered[before + j] + this.logMove(this.leave, row, j));
      leaving[row] = left;
      let peak = -Infinity;
      for (let k = 0; k < states; k++) {
        const kept =
          row === first ? -Infinity : filtered[before + k] + this.logMove(this.stay, row, k);
        const predicted = logAddExp(kept, left + this.logOf(this.target[here + k]));
        filtered[here + k] =
          predicted === -Infinity ? predicted : predicted + this.logScore(here + k);
        peak = Math.max(peak, filtered[here + k]);
      }
      if (!Number.isFinite(peak)) throw noLabelError(this.name, peak, row);
      for (let k = 0; k < states; k++) filtered[here + k] -= peak;
    }
  }

  private backward(first: number, end: number, inLogs: boolean): void {
    const { states, path, jumped, filtered, leaving, target, stay } = this;
    const { random } = this.context;
    let label = this.drawLabel(end - 1, false, inLogs);
    for (let row = end - 1; row > first; row--) {
      path[row] = label;
      const cell = row * states + label;
      const staying = stay[this.isByState ? cell : row];
      const oddsOfStay = inLogs
        ? Math.exp(
            filtered[cell - states] + Math.log(staying) - leaving[row] - Math.log(target[cell]),
          )
        : (filtered[cell - states] * staying) / (leaving[row] * target[cell]);
      jumped[row] = Number(random.uniform() * (1 + oddsOfStay) < 1);
      if (jumped[row]) label = this.drawLabel(row - 1, true, inLogs);
    }
    path[first] = label;
    jumped[first] = 1;
  }

  /** Given the rows so far and, if it `isLeft`, that the next row is redrawn. */
  private drawLabel(row: number, isLeft: boolean, inLogs: boolean): number {
    const { states, filtered, leave } = this;
    const weights = this.line.take(states);
    let peak = -Infinity;
    for (let k = 0; k < states; k++) {
      const chance = isLeft && this.isByState ? leave[(row + 1) * states + k] : 1;
      const own = filtered[row * states + k];
      weights[k] = inLogs ? own + Math.log(chance) : own * chance;
      if (weights[k] > peak) peak = weights[k];
    }
    for (let k = 0; inLogs && k < states; k++) weights[k] = Math.exp(weights[k] - peak);
    return drawIndex(this.context.random, weights, 0, states);
  }

  private logWeightOfPath(first: number, end: number): number {
    const { states, path } = this;
    let total = 0;
    for (let row = first; row < end; row++) {
      const cell = row * states + path[row];
      let move = Math.log(this.target[cell]);
      if (row > first) move += this.logMove(this.leave, row, path[row - 1]);
      if (row > first && path[row] === path[row - 1])
        move = logAddExp(move, this.logMove(this.stay, row, path[row]));
      total += move + this.logScore(cell);
    }
    return total;
  }

  private logMove(table: Float64Array, row: number, from: number): number {
    return this.logOf(table[this.isByState ? row * this.states + from : row]);
  }

  private logOf(weight: number): number {
    if (!(weight >= 0 && weight < Infinity)) throw badWeightError(this.name, weight);
    return Math.log(weight);
  }

  /** An invalid parameter gives NaN, which is a density of zero. */
  private logScore(cell: number): number {
    const score = this.isLogScore ? this.score[cell] : Math.log(this.score[cell]);
    return Number.isNaN(score) ? -Infinity : score;
  }
}
