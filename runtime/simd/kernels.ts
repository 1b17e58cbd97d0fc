/** The most core states that `forwardBeam` can take. */
export const LARGEST_CORE: number = 16;

/** How many sites `allocate` takes at a time. */
export const SITE_BLOCK: number = 64;

/** The length of a row of masses or weights: states are handled in pairs. */
export function strideOf(states: number): number {
  return states + (states & 1);
}

/** The same in single precision, where they are handled in fours. */
export function quadStrideOf(states: number): number {
  return (states + 3) & ~3;
}

export type Arrays<Floats extends string, Ints extends string> = Record<Floats, Float64Array> &
  Record<Ints, Int32Array>;

/**
 * A beam's moves and cells. Its few busy "core" states are filtered densely on every row, and the
 * "outer" ones only where they can be reached. Label `states` is the start of a sequence.
 */
export interface BeamArrays {
  /** By row. */
  slices: Float64Array;
  /** The core's labels. */
  core: Int32Array;
  /** The chance of a move from a label to a place in the core, at `[label * stride + place]`. */
  intoCore: Float64Array;
  /** At `[row * stride + place]`. Weights going in, masses coming out. */
  coreMass: Float64Array;
  coreInflow: Float64Array;
  /** Where each label's moves to outer states begin. They fall in chance, and end with a -1. */
  exitStart: Int32Array;
  exitLabel: Int32Array;
  exitChance: Float64Array;
  /** A row's outer cells run from `outerStart[row]` to `outerStart[row + 1]`. */
  outerStart: Int32Array;
  outerLabel: Int32Array;
  /** Weights going in, masses coming out. */
  outerMass: Float64Array;
  outerInflow: Float64Array;
  /** Scratch by label, all 0 between calls. */
  pending: Float64Array;
  /** Scratch for one row's cells. */
  sourceLabel: Int32Array;
  sourceMass: Float64Array;
}

/**
 * The filters' inner loops. Every array must come from `reserve`. A loop may read and write one
 * element past the end of a table, or one row past an odd number of rows, so leave room for that.
 */
export interface Kernels {
  /** Zeroed arrays of these lengths. Those reserved earlier must not be used again. */
  reserve<Floats extends string, Ints extends string>(
    floats: Record<Floats, number>,
    ints: Record<Ints, number>,
  ): Arrays<Floats, Ints>;

  /**
   * With `a[i]` at `byState[k * (products + 2) + i]` and `b[i]` at `byRow[i * rows + row]`, sets
   * `score[k * rows + row]` to a[0] + a[1] b[1] (a[2] b[2] + a[3] b[3] + ...)^2, or 0 if b[0] is 0.
   * It needs room for 7 more elements in `byRow` and `score`.
   */
  scoreSquares(
    byState: Float64Array,
    byRow: Float64Array,
    score: Float64Array,
    products: number,
    rows: number,
    states: number,
  ): void;

  /**
   * Raises `peaks[row]` to the largest `score[starts[k] + row]`, then sets
   * `weights[row * stride + k]` to exp(score - peak), and the padding to 0.
   */
  weigh(
    score: Float64Array,
    starts: Int32Array,
    peaks: Float64Array,
    weights: Float64Array,
    rows: number,
    states: number,
  ): void;

  /** Sets `peaks[block]` to the largest of each run of `size` logs, `weights` to exp(log - peak). */
  weighBlocks(
    logs: Float64Array,
    peaks: Float64Array,
    weights: Float64Array,
    blocks: number,
    size: number,
  ): void;

  /** Replaces values of at most 0 by their exponentials, and NaN by 0. */
  exponentiate(values: Float64Array, count: number): void;

  /** `sums[sumsFrom + i] = left[i] + right[rightFrom + i]`. */
  add(
    left: Float64Array,
    right: Float64Array,
    rightFrom: number,
    sums: Float64Array,
    sumsFrom: number,
    count: number,
  ): void;

  /**
   * Given row `first` of `mass`, turns the weights in its later rows into forward masses, keeping
   * in `inflow` the sums that reached each cell. Moves are at `[row * moveStep + j * states + k]`.
   * Returns the power of two by which rescaling has divided the last row.
   */
  forward(
    mass: Float64Array,
    inflow: Float64Array,
    moves: Float64Array,
    moveStep: number,
    states: number,
    first: number,
    end: number,
    ghost: number,
  ): number;

  /**
   * The same for a left-to-right chain, with `mass` at `[row * states + k]`. A row of `weights` is
   * `2 * states` long: staying in each state, then moving on from each.
   */
  forwardBreaks(
    mass: Float64Array,
    weights: Float64Array,
    states: number,
    first: number,
    end: number,
  ): void;

  /** The same for a beam, row `first` included. */
  forwardBeam(
    beam: BeamArrays,
    coreSize: number,
    states: number,
    cap: number,
    first: number,
    end: number,
  ): void;

  /**
   * Sets `peaks[row]` to the largest `score[k * rows + row]`, and `weights[row * stride + k]` to
   * exp(score - peak) or the envelope's floor, too large by at least two roundings. The stride is
   * `quadStrideOf(states)`. It needs room for 7 more elements in `score` and `peaks`.
   */
  weighEnvelope(
    score: Float64Array,
    peaks: Float64Array,
    weights: Float32Array,
    rows: number,
    states: number,
  ): void;

  /**
   * Given row `first` of `mass`, sets each later cell to its inflow, times its weight, times a power
   * of two that goes in `scales[row]`. Moves are at `[j * stride + k]`, and their padding is 0.
   */
  forwardEnvelope(
    mass: Float32Array,
    weights: Float32Array,
    scales: Float32Array,
    moves: Float32Array,
    states: number,
    first: number,
    end: number,
  ): void;

  /**
   * Inverts each site's distribution at its uniform. A site with no finite peak gets the label
   * `states`. `running` is scratch for `states * SITE_BLOCK` sums.
   */
  allocate(
    score: Float64Array,
    uniforms: Float64Array,
    running: Float64Array,
    labels: Int32Array,
    sites: number,
    states: number,
  ): void;
}
