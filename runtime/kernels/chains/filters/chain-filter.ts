import type { Context } from "../../../context.js";
import type { Rows } from "../../../rows.js";
import { createKernels } from "../../../simd/index.js";
import type { Kernels } from "../../../simd/kernels.js";
import { LOG_SMALLEST_WEIGHT } from "../../../simd/limits.js";
import { DenseFilter } from "./dense-filter.js";
import { badWeightError } from "../../errors.js";
import { LogSpaceFilter } from "./log-space-filter.js";

const SMALLEST_WEIGHT = Math.exp(LOG_SMALLEST_WEIGHT);

/** With no start or move weaker than this, true mass reaches every state far above the ghost's. */
const SAFE_WEIGHT = 1e-20;

function relativeWeight(weight: number, peak: number): number {
  return weight / peak >= SMALLEST_WEIGHT ? weight / peak : 0;
}

/** Draws the whole path of a Markov chain whose transitions are the same on every row. */
export class ChainFilter extends DenseFilter {
  /** Weights at `[j * states + k]`, which need not sum to 1. */
  transition: Float64Array = new Float64Array(0);
  /** Weights for the first modelled row of each sequence. */
  initial: Float64Array = new Float64Array(0);

  protected readonly exact: LogSpaceFilter;
  private initialPeak: number = 0;

  constructor(
    context: Context,
    rows: Rows,
    private readonly name: string,
    kernels: Kernels = createKernels(),
  ) {
    super(context, rows, kernels, false);
    this.exact = new LogSpaceFilter(
      {
        leftToRight: false,
        start: (label) => Math.log(this.initial[label]),
        move: (_row, from, to) => Math.log(this.transition[from * this.states + to]),
        score: (row, label) => this.score[label * rows.count + row],
      },
      name,
    );
  }

  override prepare(states: number, products: number = 0): void {
    super.prepare(states, products);
    this.transition = this.arrays.given;
    if (this.initial.length < states) {
      this.initial = new Float64Array(Math.max(states, 2 * this.initial.length));
    }
  }

  /**
   * Edits the scores so that the path keeps exactly the states that it has. Going round from a
   * random row, it conditions on where each state is first met; so no draw has to be rejected.
   */
  keepOccupied(path: Int32Array): void {
    const { score, states } = this;
    const { count } = this.rows;
    const origin = this.context.random.integer(count);
    for (let label = 0; label < states; label++) {
      const later = path.indexOf(label, origin);
      const met = later >= 0 ? later : path.indexOf(label);
      score.fill(-Infinity, label * count + origin, label * count + (later >= 0 ? later : count));
      if (later < 0)
        score.fill(-Infinity, label * count, label * count + (met >= 0 ? met : origin));
      for (let other = 0; met >= 0 && other < states; other++) {
        if (other !== label) score[other * count + met] = -Infinity;
      }
    }
  }

  protected weighMoves(): boolean {
    const { states, transition } = this;
    const { moves, movePeaks } = this.arrays;
    const peak = (movePeaks[0] = this.peakOf(transition, states * states));
    this.initialPeak = this.peakOf(this.initial, states);
    let weakest = 1;
    for (let i = 0; i < states * states; i++) {
      moves[i] = relativeWeight(transition[i], peak);
      if (moves[i] < weakest) weakest = moves[i];
    }
    for (let k = 0; k < states; k++) weakest = Math.min(weakest, this.startWeight(k));
    return weakest >= SAFE_WEIGHT;
  }

  startWeight(label: number): number {
    return relativeWeight(this.initial[label], this.initialPeak);
  }

  protected logDivisor(first: number, end: number): number {
    return Math.log(this.initialPeak) + (end - first - 1) * Math.log(this.arrays.movePeaks[0]);
  }

  private peakOf(weights: Float64Array, count: number): number {
    let peak = 0;
    for (let i = 0; i < count; i++) {
      if (weights[i] < 0 || weights[i] === Infinity) throw badWeightError(this.name, weights[i]);
      if (weights[i] > peak) peak = weights[i];
    }
    return peak;
  }
}
