import { drawIndex } from "../../../distributions/category.js";
import type { Random } from "../../../random.js";
import { type Arrays, type Kernels, quadStrideOf } from "../../../simd/kernels.js";
import { ENVELOPE_FLOOR_BITS, ENVELOPE_TOTAL_BITS } from "../../../simd/limits.js";

/** The largest relative error of one operation in single precision. */
const ROUNDING = 2 ** -24;
const FLOOR = 2 ** -ENVELOPE_FLOOR_BITS;
const TOTAL = 2 ** ENVELOPE_TOTAL_BITS;

/** With fewer states, double precision is as fast. */
const FEWEST_STATES = 11;
/** About how many roundings a row's weight is too large by. */
const WEIGHT_ROUNDINGS = 14;
const MOST_REJECTIONS = 0.2;

type EnvelopeArrays = Arrays<"score" | "moves" | "envelope", never>;

/**
 * Rejection sampling of a path. The filter runs in single precision, which is twice as fast, on
 * weights that are never too small. The backward draw rejects just the excess, a few parts in a
 * million a row, so a path that it accepts is an exact draw.
 */
export class Envelope {
  private readonly score: Float64Array;
  private readonly trueMoves: Float64Array;
  private readonly peaks: Float64Array;
  private readonly starts: Float64Array;
  private readonly mass: Float32Array;
  private readonly weights: Float32Array;
  private readonly moves: Float32Array;
  private readonly scales: Float32Array;
  private states: number = 0;

  /** Whether it pays for this many rows. */
  static suits(states: number, rows: number): boolean {
    return (
      states >= FEWEST_STATES && rows * (states + WEIGHT_ROUNDINGS) * ROUNDING < MOST_REJECTIONS
    );
  }

  /** The length of the array `envelope` that it needs. */
  static room(capacity: number, rows: number): number {
    return (rows + 8) * (quadStrideOf(capacity) + 2) + quadStrideOf(capacity) ** 2;
  }

  constructor(
    private readonly random: Random,
    private readonly kernels: Kernels,
    { score, moves, envelope }: EnvelopeArrays,
    capacity: number,
    private readonly rows: number,
  ) {
    const stride = quadStrideOf(capacity);
    let offset = envelope.byteOffset;
    const take = (length: number): Float32Array => {
      offset += 4 * length;
      return new Float32Array(envelope.buffer, offset - 4 * length, length);
    };
    this.score = score;
    this.trueMoves = moves;
    this.starts = new Float64Array(capacity);
    this.moves = take(stride * stride);
    this.mass = take((rows + 8) * stride);
    this.weights = take((rows + 8) * stride);
    this.scales = take(rows);
    this.peaks = envelope.subarray(-(rows + 8));
  }

  /** Reads the scores and moves, and the chain's starting weights, which are at most 1. */
  weigh(states: number, chain: { startWeight(label: number): number }): void {
    const { moves, trueMoves } = this;
    const stride = quadStrideOf(states);
    this.states = states;
    for (let j = 0; j < states; j++) {
      this.starts[j] = chain.startWeight(j);
      for (let k = 0; k < stride; k++) {
        moves[j * stride + k] = k < states ? Math.max(trueMoves[j * states + k], FLOOR) : 0;
      }
    }
    this.kernels.weighEnvelope(this.score, this.peaks, this.weights, this.rows, states);
  }

  /** Draws one sequence, once after each `weigh`. False if the draw is rejected. */
  sample(path: Int32Array, first: number, end: number): boolean {
    const { mass, weights, states, starts } = this;
    const stride = quadStrideOf(states);
    for (let k = 0; k < stride; k++) {
      const cell = first * stride + k;
      mass[cell] = k < states ? weights[cell] * Math.max(starts[k], FLOOR) * TOTAL : 0;
    }
    this.kernels.forwardEnvelope(mass, weights, this.scales, this.moves, states, first, end);
    return (
      this.backward(path, first, end) &&
      Math.log(this.random.uniform()) < this.logShare(path, first, end)
    );
  }

  /** False if the draw fell in a mass's excess over what truly flows in. */
  private backward(path: Int32Array, first: number, end: number): boolean {
    const { states, random, mass, weights, scales, trueMoves } = this;
    const stride = quadStrideOf(states);
    // Rounding cannot have left a mass under this share of its true value.
    const margin = 1 - (states + 3) * ROUNDING;
    let label = drawIndex(random, mass, (end - 1) * stride, states);
    // The plus signs keep V8 from boxing this number anew on every row.
    let uniform = +random.uniform();
    for (let row = end - 1; row > first; row--) {
      const to = (path[row] = label);
      const from = (row - 1) * stride;
      const total = mass[from + stride + to];
      const factor = weights[from + stride + to] * scales[row] * margin;
      // Staying is tried first. A uniform that fell there is stretched and serves the next row too.
      const stay = mass[from + to] * trueMoves[to * states + to] * factor;
      let left = uniform * total - stay;
      uniform = left < 0 ? uniform * (total / stay) : +random.uniform();
      for (let j = 0; left >= 0; j++) {
        if (j === states) return false;
        if (j === to) continue;
        label = j;
        left -= mass[from + j] * trueMoves[j * states + to] * factor;
      }
    }
    path[first] = label;
    return true;
  }

  /** The log of the path's true weights over those that the filter used. */
  private logShare(path: Int32Array, first: number, end: number): number {
    const { rows, score, peaks, weights } = this;
    const stride = quadStrideOf(this.states);
    let log = Math.log(this.starts[path[first]] * TOTAL);
    let used = this.mass[first * stride + path[first]];
    for (let row = first; row < end; row++) {
      log += score[path[row] * rows + row] - peaks[row];
      if (row > first) used *= weights[row * stride + path[row]];
      if (used < 1e-250) {
        log -= Math.log(used);
        used = 1;
      }
    }
    return log - Math.log(used);
  }
}
