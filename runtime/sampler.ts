import type { ModelDescription } from "./description.js";
import type { Tuning } from "./context.js";
import type { Random } from "./random.js";
import type { LabelLane } from "./methods/scoring/memory.js";
import type { Scorer } from "./methods/scoring/scorer.js";
import type { ModeSearch } from "./methods/search/mode-search.js";
import type { Learner } from "./methods/sequential/learner.js";
import type { Stepper } from "./methods/sequential/stepper.js";

/** One `data` name. NaN marks a missing cell. */
export interface Series {
  /** Row by row: one number, a vector, or a whole symmetric matrix. A category holds codes from 1. */
  values: Float64Array;
  /** The length of a vector, the side of a matrix, or the number of levels; otherwise 1. */
  size: number;
  /** A category's labels, sorted. */
  levels?: string[];
}

export interface ModelData {
  rows: number;
  /** The row, from 0, at which each sequence begins: `[0]` for a single one. */
  sequenceStarts: number[];
  series: Record<string, Series>;
  /** Values of `mean(y)` and its like, as `Sampler.summaries` gave them, to use instead of these rows'. */
  summaries?: Record<string, number[]>;
}

/** Values of drawn variables in the sampler's own layout. It survives `structuredClone`. */
export interface Snapshot {
  counts: Record<string, number>;
  values: Record<string, Float64Array>;
}

/** A generated sampler, bound to data and to one stream of random numbers. */
export interface Sampler {
  /** Moves to a point of positive density. Chains 0, 1, 2, ... start far apart. */
  initialise(chain: number): void;
  /** One pass over every step. Kernels tune themselves only while `adapting`. */
  sweep(adapting: boolean): void;
  /**
   * The joint log density; for an unbounded model, of its occupied part, whatever the labels.
   * The `"quick"` way shares the steps' matrix forms and tables, so it cannot judge them.
   */
  logDensity(way?: "quick"): number;
  /** Of the observed data, given parameters and latent paths. */
  logLikelihood(): number;
  /** The part of that which `factor` lines give. Absent if there are none. */
  logFactors?(): number;
  /** Draws every variable and modelled series from the model, but for those named in `held`. */
  simulate(held?: ReadonlySet<string>): void;
  /** A dimension's size now. Rows include lag rows; an unbounded set counts the elements in use. */
  size(dimension: string): number;
  /**
   * A quantity's values, last axis fastest, labels from 1. Lag rows of a latent path hold NaN.
   * A modelled series comes with its missing cells filled in. The next read of the same name may
   * reuse the array.
   */
  read(name: string): Float64Array;
  /** Sets a drawn variable or a modelled series, laid out as `read` gives it. */
  write(name: string, values: ArrayLike<number>): void;
  /** Renumbers a finite exchangeable label set: new label i is old label `order[i]`, from 0. */
  relabel(labelSet: string, order: ArrayLike<number>): void;
  /** Copies the named variables, or everything that is drawn. */
  save(names?: readonly string[]): Snapshot;
  restore(snapshot: Snapshot): void;
  /** Brings stored recursions up to date, as a step of the `stepper` needs after a `restore`. */
  refresh(): void;
  /** Runs one of `description.steps`. Returns the change in log density that it claims to make. */
  auditStep(index: number): number;
  /** How far the rounding of its regressions can have moved the last such claim. */
  auditRounding(): number;
  /** What the kernels have learned. Any sampler of the same model can take it up. */
  saveTuning(): Tuning;
  restoreTuning(tuning: Tuning): void;
  /** The values of `mean(y)` and its like. */
  summaries(): Record<string, number[]>;
  /** Has a draw from the prior give up, with an error, once it has failed a `require` this often. */
  limitRejections(tries: number): void;
  /** Absent if `description.rowOrder` has an obstacle. */
  readonly stepper?: Stepper;
  /** Takes over the state to sum out each sequence's paths. Present where the `stepper` is. */
  scorer?(lanes: readonly LabelLane[], particles: number): Scorer;
  /**
   * Starts particle learning from the prior, using this sampler's state as working memory. Absent
   * unless the rule `learning` applies and no cell is missing.
   */
  learner?(particles: number): Learner;
  /** Present only if the model was compiled for `--method map`. */
  search?: ModeSearch;
  /** For a mixture that has a `learner`: the log density of each row after those with these labels. */
  heldOut?(labels: ArrayLike<number>): number[];
}

/** What a generated module exports. */
export interface SamplerModule {
  description: ModelDescription;
  createSampler(data: ModelData, random: Random): Sampler;
}
