import type { Context, Tunable } from "../../../context.js";
import { drawCategoryFromLogs } from "../../../distributions/category.js";
import { logAddExp } from "../../../math/elementary.js";
import type { Rows } from "../../../rows.js";
import { noLabelError } from "../../errors.js";
import { type MoveForm, breakOff, breakOffLogs, logWeightOf } from "./breaking.js";

/** What the compiler writes. Each function fills `out` for the first `count` labels. */
interface StickProgram {
  form: MoveForm;
  /** Whether the moves are the same from every label, and whether on every row. */
  isIndependent: boolean;
  isSteady: boolean;
  moves(row: number, from: number, count: number, out: Float64Array): void;
  /** Log weights. At the first row of a sequence they include those of the start. */
  scores(row: number, count: number, out: Float64Array): void;
}

/** Minus the log of the ratio at which the slice sequence falls, once past its flat head. */
const DECAY = -Math.log(0.6);
const FIRST_HEAD = 2;
/** The warm-up moves the head to where this share of the rows have later labels. */
const SHARE_PAST_HEAD = 0.05;
const LEARNING_RATE = 0.3;
/** A sum of weights below this may have lost terms to underflow, and is done again in logs. */
const SMALLEST_SAFE = 1e-280;
/** Above this a weight that is not a probability could overflow. */
const LARGEST_SAFE = 1e280;

const isSafe = (weight: number): boolean => weight > SMALLEST_SAFE && weight < LARGEST_SAFE;

/**
 * Draws a path whose weights are broken off a stick afresh at every row, without storing them.
 *
 * Over an unbounded set, each row gets a slice under xi(label), which is 1 for the first `head`
 * labels and then falls geometrically (Kalli, Griffin and Walker 2011). That leaves it finitely many
 * labels, each weighed by 1 / xi. The weights are not normalised again: their sum depends on the
 * previous label, so dividing by it would change the target.
 */
export class StickFilter implements Tunable {
  private head: number = FIRST_HEAD;
  /** The position from which a label's weight is raised to make up for its slice. */
  private firstSliced: number = Infinity;
  /** Row t has the labels below `starts[t + 1] - starts[t]`. */
  private readonly starts: Int32Array;
  /** The log of each open label's weight given the rows so far, with a peak of 0 in each row. */
  private filtered: Float64Array = new Float64Array(0);
  private moves: Float64Array = new Float64Array(0);
  /** With steady moves: the weights from each label that a row has needed so far in this draw. */
  private readonly known: Float64Array[] = [];
  private knownCount: number = 0;
  private widest: number = 0;
  private sums: Float64Array = new Float64Array(0);

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly name: string,
    private readonly program: StickProgram,
  ) {
    this.starts = new Int32Array(rows.count + 1);
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return [this.head];
  }

  restoreTuning([head]: number[]): void {
    this.head = head;
  }

  /** For a finite set. */
  openAll(labels: number): void {
    const { starts, rows } = this;
    for (let row = 0; row < rows.count; row++) starts[row + 1] = starts[row] + labels;
    this.reserve(labels);
  }

  /** For an unbounded set. Returns how many elements have to exist. */
  drawSlices(path: Int32Array): number {
    const { starts, rows, context } = this;
    const head = (this.firstSliced = Math.round(this.head));
    let widest = 0;
    let pastHead = 0;
    for (let row = 0; row < rows.count; row++) {
      let open = 0;
      if (rows.place[row] >= rows.lag) {
        if (path[row] >= head) pastHead++;
        open = Math.max(head, path[row] + 1) + Math.floor(context.random.exponential() / DECAY);
      }
      starts[row + 1] = starts[row] + open;
      widest = Math.max(widest, open);
    }
    if (context.adapting) {
      const excess = Math.min(1, pastHead / (SHARE_PAST_HEAD * rows.count) - 1);
      this.head = Math.max(FIRST_HEAD, this.head + LEARNING_RATE * excess);
    }
    this.reserve(widest);
    return widest;
  }

  sample(path: Int32Array): void {
    const { context, program } = this;
    const { bounds, lag, sequences } = this.rows;
    for (let sequence = 0; sequence < sequences; sequence++) {
      const first = bounds[sequence] + lag;
      const end = bounds[sequence + 1];
      for (let row = first; row < end; row++) this.filter(row, row === first);
      if (context.auditing) context.claimed -= this.logWeight(path, first, end);
      for (let row = end - 1; row >= first; row--)
        path[row] = this.draw(row, row === end - 1 || program.isIndependent ? -1 : path[row + 1]);
      if (context.auditing) context.claimed += this.logWeight(path, first, end);
    }
  }

  private reserve(widest: number): void {
    this.widest = widest;
    this.knownCount = 0;
    const cells = this.starts[this.rows.count];
    if (this.filtered.length < cells) this.filtered = new Float64Array(2 * cells);
    if (this.moves.length >= widest) return;
    this.moves = new Float64Array(2 * widest);
    this.sums = new Float64Array(2 * widest);
  }

  private filter(row: number, isFirst: boolean): void {
    const { starts, filtered, sums, moves: scores } = this;
    const start = starts[row];
    const open = starts[row + 1] - start;
    if (isFirst) sums.fill(0, 0, open);
    else if (!this.predict(row, open)) this.predictInLogs(row, open);
    this.program.scores(row, open, scores);
    let peak = -Infinity;
    for (let label = 0; label < open; label++) {
      const raised = DECAY * Math.max(0, label + 1 - this.firstSliced);
      const weight = sums[label] + scores[label] + raised;
      filtered[start + label] = weight > -Infinity ? weight : -Infinity;
      if (weight > peak) peak = weight;
    }
    if (!Number.isFinite(peak)) throw noLabelError(this.name, peak, row);
    for (let label = 0; label < open; label++) filtered[start + label] -= peak;
  }

  /** Sets `sums` to the logs of the labels' weights before the row's data. False if that is unsafe. */
  private predict(row: number, open: number): boolean {
    const { starts, filtered, sums, program } = this;
    const start = starts[row - 1];
    const sources = program.isIndependent ? 1 : starts[row] - start;
    for (let label = 0; label < open; label++) sums[label] = 0;
    for (let from = 0; from < sources; from++) {
      const weight = program.isIndependent ? 1 : Math.exp(filtered[start + from]);
      // Log weights that are not of probabilities may be large enough to make up for an underflow.
      if (weight < SMALLEST_SAFE && program.form === "log weights") return false;
      if (weight === 0) continue;
      const moves = this.weightsFrom(row, from, open);
      for (let label = 0; label < open; label++) sums[label] += weight * moves[label];
    }
    for (let label = 0; label < open; label++) {
      if (!isSafe(sums[label])) return false;
      sums[label] = Math.log(sums[label]);
    }
    return true;
  }

  private weightsFrom(row: number, from: number, open: number): Float64Array {
    const { moves, known, widest, program } = this;
    if (!program.isSteady) {
      program.moves(row, from, open, moves);
      breakOff(program.form, moves, open);
      return moves;
    }
    for (; this.knownCount <= from; this.knownCount++) {
      const label = this.knownCount;
      if (!(known[label]?.length >= widest)) known[label] = new Float64Array(2 * widest);
      program.moves(row, label, widest, known[label]);
      breakOff(program.form, known[label], widest);
    }
    return known[from];
  }

  private predictInLogs(row: number, open: number): void {
    const { starts, filtered, moves, sums, program } = this;
    const start = starts[row - 1];
    const sources = program.isIndependent ? 1 : starts[row] - start;
    sums.fill(-Infinity, 0, open);
    for (let from = 0; from < sources; from++) {
      const weight = program.isIndependent ? 0 : filtered[start + from];
      if (weight === -Infinity) continue;
      program.moves(row, from, open, moves);
      breakOffLogs(program.form, moves, open);
      for (let label = 0; label < open; label++)
        sums[label] = logAddExp(sums[label], weight + moves[label]);
    }
  }

  /** A row's label given the next row's, or given none if that is negative. */
  private draw(row: number, next: number): number {
    const { starts, filtered, sums } = this;
    const start = starts[row];
    const open = starts[row + 1] - start;
    for (let label = 0; label < open; label++) {
      let weight = filtered[start + label];
      if (next >= 0 && weight > -Infinity) weight += this.logMove(row + 1, label, next);
      sums[label] = weight;
    }
    return drawCategoryFromLogs(this.context.random, sums, open);
  }

  private logMove(row: number, from: number, to: number): number {
    const { moves, program } = this;
    program.moves(row, from, to + 1, moves);
    return logWeightOf(program.form, moves, to);
  }

  /** Of one sequence's path, up to a constant and with no regard to slices. */
  private logWeight(path: Int32Array, first: number, end: number): number {
    let total = 0;
    for (let row = first; row < end; row++) {
      if (row > first) total += this.logMove(row, path[row - 1], path[row]);
      this.program.scores(row, path[row] + 1, this.sums);
      total += this.sums[path[row]];
    }
    return total;
  }
}
