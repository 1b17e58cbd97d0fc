import type { Context } from "../../../context.js";
import { drawIndex } from "../../../distributions/category.js";
import type { Rows } from "../../../rows.js";
import { type Arrays, type Kernels, strideOf } from "../../../simd/kernels.js";
import { GHOST } from "../../../simd/limits.js";
import { Envelope } from "./envelope.js";
import { isGhost } from "./ghost.js";
import type { LogSpaceFilter } from "./log-space-filter.js";

/** If this much more ghost mass moves the log evidence by under the tolerance, it had no part. */
const GHOST_PROBE = 1e10;
const PROBE_TOLERANCE = 1e-5;

type DenseArrays = Arrays<
  | "byState"
  | "byRow"
  | "score"
  | "peaks"
  | "mass"
  | "inflow"
  | "moves"
  | "movePeaks"
  | "given"
  | "envelope",
  "starts"
>;

/** Forward filtering and backward sampling where any state may follow any other. */
export abstract class DenseFilter {
  /** Log weights at `[k * rows.count + t]`. */
  score: Float64Array = new Float64Array(0);
  /** The parts of scores that `scoreSquares` puts together; see `Kernels.scoreSquares`. */
  byState: Float64Array = new Float64Array(0);
  byRow: Float64Array = new Float64Array(0);

  protected states: number = 0;
  /** `given` is the caller's table of moves, and `moves` the same as weights of at most 1. */
  protected arrays!: DenseArrays;
  protected abstract readonly exact: LogSpaceFilter;
  private envelope?: Envelope;
  private capacity: number = 0;
  private products: number = 0;

  constructor(
    protected readonly context: Context,
    protected readonly rows: Rows,
    protected readonly kernels: Kernels,
    private readonly varying: boolean,
  ) {}

  /** Fills `moves` and `movePeaks`. True if no weight is small enough to let ghost mass count. */
  protected abstract weighMoves(): boolean;

  /** The weight, at most 1, of starting in this state. */
  abstract startWeight(label: number): number;

  /** The log of what was divided out of one sequence's starts and moves. */
  protected abstract logDivisor(first: number, end: number): number;

  /** `products` is the length of the sum that `scoreSquares` squares, if that is to be called. */
  prepare(states: number, products: number = 0): void {
    const { count } = this.rows;
    if (states > this.capacity || products !== this.products) {
      if (states > this.capacity) this.capacity = Math.max(states, Math.ceil(1.5 * this.capacity));
      const { capacity } = this;
      const parts = products > 0 ? products + 2 : 0;
      const cells = (count + 1) * strideOf(capacity);
      const tables = this.varying ? count : 1;
      const moves = tables * capacity * capacity;
      this.arrays = this.kernels.reserve(
        {
          byState: capacity * parts,
          byRow: parts * count + 7,
          score: count * capacity + 7,
          peaks: count + 1,
          mass: cells,
          inflow: cells,
          moves: moves + 2,
          movePeaks: tables,
          given: moves,
          envelope: this.varying ? 0 : Envelope.room(capacity, count),
        },
        { starts: capacity },
      );
      for (let k = 0; k < capacity; k++) this.arrays.starts[k] = k * count;
      if (!this.varying)
        this.envelope = new Envelope(
          this.context.random,
          this.kernels,
          this.arrays,
          capacity,
          count,
        );
      this.score = this.arrays.score;
      this.byState = this.arrays.byState;
      this.byRow = this.arrays.byRow;
    }
    this.states = states;
    this.products = products;
  }

  /** Fills `score` from `byState` and `byRow`. */
  scoreSquares(): void {
    const { byState, byRow, score, products, rows, states } = this;
    this.kernels.scoreSquares(byState, byRow, score, products, rows.count, states);
  }

  sample(path: Int32Array): void {
    const { context, exact } = this;
    const { bounds, lag, sequences } = this.rows;
    const envelope = Envelope.suits(this.states, this.rows.count) ? this.envelope : undefined;
    let isWeighed = false;
    this.weighMoves();
    envelope?.weigh(this.states, this);
    for (let sequence = 0; sequence < sequences; sequence++) {
      const first = bounds[sequence] + lag;
      const end = bounds[sequence + 1];
      if (first >= end) continue;
      const before = context.auditing ? exact.logWeight(path, first, end) : 0;
      if (!envelope?.sample(path, first, end)) {
        if (!isWeighed) this.weighScores();
        isWeighed = true;
        this.forward(first, end, GHOST);
        if (!this.backward(path, first, end))
          exact.sample(path, context.random, this.states, first, end);
      }
      if (context.auditing) context.claimed += exact.logWeight(path, first, end) - before;
    }
  }

  /** The log of the summed weight of all paths. */
  logEvidence(): number {
    const safe = this.weighMoves();
    const scaled = this.scaledEvidence(GHOST);
    if (Number.isFinite(scaled)) {
      if (safe || this.scaledEvidence(GHOST * GHOST_PROBE) - scaled < PROBE_TOLERANCE)
        return scaled;
    }
    const { bounds, lag, sequences } = this.rows;
    let sum = 0;
    for (let sequence = 0; sequence < sequences; sequence++) {
      const first = bounds[sequence] + lag;
      const end = bounds[sequence + 1];
      if (first < end) sum += this.exact.logEvidence(this.states, first, end);
    }
    return sum;
  }

  private scaledEvidence(ghost: number): number {
    const { bounds, lag, sequences } = this.rows;
    const { mass, peaks } = this.arrays;
    const stride = strideOf(this.states);
    this.weighScores();
    let sum = 0;
    for (let sequence = 0; sequence < sequences; sequence++) {
      const first = bounds[sequence] + lag;
      const end = bounds[sequence + 1];
      if (first >= end) continue;
      const exponent = this.forward(first, end, ghost);
      let total = 0;
      for (let k = 0; k < this.states; k++) total += mass[(end - 1) * stride + k];
      for (let row = first; row < end; row++) sum += peaks[row];
      sum += Math.log(total) + exponent * Math.LN2 + this.logDivisor(first, end);
    }
    return sum;
  }

  private weighScores(): void {
    const { score, starts, peaks, mass } = this.arrays;
    peaks.fill(-Infinity);
    this.kernels.weigh(score, starts, peaks, mass, this.rows.count, this.states);
  }

  private forward(first: number, end: number, ghost: number): number {
    const { states } = this;
    const { mass, inflow, moves } = this.arrays;
    const at = first * strideOf(states);
    for (let k = 0; k < states; k++) mass[at + k] = mass[at + k] * this.startWeight(k) + ghost;
    const moveStep = this.varying ? states * states : 0;
    return this.kernels.forward(mass, inflow, moves, moveStep, states, first, end, ghost);
  }

  /** False if the draw ran into ghost mass. */
  private backward(path: Int32Array, first: number, end: number): boolean {
    const { states } = this;
    const { random } = this.context;
    const { mass, inflow, moves } = this.arrays;
    const stride = strideOf(states);
    const moveStep = this.varying ? states * states : 0;
    let label = drawIndex(random, mass, (end - 1) * stride, states);
    // The plus signs keep V8 from boxing this number anew on every row.
    let uniform = +random.uniform();
    for (let row = end - 1; ; row--) {
      if (isGhost(mass[row * stride + label], random)) return false;
      path[row] = label;
      if (row === first) return true;
      const from = (row - 1) * stride;
      const to = label;
      const column = row * moveStep + to;
      // Staying is tried first. A uniform that fell there is stretched and serves the next row too.
      const total = inflow[row * stride + to];
      const stay = mass[from + to] * moves[column + to * states];
      let left = uniform * total - stay;
      uniform = left < 0 ? uniform * (total / stay) : +random.uniform();
      for (let j = 0; left >= 0 && j < states; j++) {
        const weight = mass[from + j] * moves[column + j * states];
        if (j === to || weight === 0) continue;
        label = j;
        left -= weight;
      }
    }
  }
}
