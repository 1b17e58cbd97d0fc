import type { Slope } from "../analyse/affine.js";
import type { Contribution } from "../analyse/blanket.js";
import type { Addends, ScalarPair } from "../analyse/conjugacy.js";
import type { LabelSet } from "../analyse/label-sets.js";
import type { RowSums } from "../analyse/row-sums.js";
import type { Tilt } from "../analyse/tilts.js";
import type { Factor, Graph, Repeated, SeriesNode } from "../graph/graph.js";
import type { Binder, Dimension, Interval, Tensor, Term, Variable } from "../term/term.js";

import type { Refusal } from "./planning.js";
import type { AgesStep } from "./rules/chains/ages.js";
import type { CollapsedAllocationStep } from "./rules/mixtures/collapsed.js";
import type { GroupedAllocationStep } from "./rules/mixtures/grouped.js";
import type { CorrectedWeightsStep } from "./rules/parameters/corrected.js";
import type { LaggedChainStep, SurrogateStep } from "./rules/chains/distant-paths.js";
import type { ThroughRecursionStep } from "./rules/recursions/through-recursions.js";
import type { HeldQuantilesStep } from "./rules/augmentation/held-quantiles.js";
import type { HoldingTimesStep } from "./rules/weights/holding-times.js";
import type { GapsStep, TruncatedStep } from "./rules/augmentation/intervals.js";
import type { CarriedPath } from "./rules/paths/carried-paths.js";
import type { SelectionStep } from "./rules/parameters/selection.js";
import type { KeyedStep, PartitionStep } from "./rules/chains/keyed.js";
import type { LabelSwapStep } from "./rules/mixtures/label-swaps.js";
import type { Learning } from "./rules/methods/learning.js";
import type { HeldPredictorStep } from "./rules/paths/held-predictor.js";
import type { LevelShiftStep } from "./rules/paths/level-shift.js";
import type { LogVarianceStep } from "./rules/paths/log-variance.js";
import type { NestedStep } from "./rules/parameters/nested-blocks.js";
import type { RecursionBlockStep } from "./rules/recursions/recursion-blocks.js";
import type { RecursionBreaksStep } from "./rules/recursions/recursion-breaks.js";
import type { RedrawStep } from "./rules/chains/redraws.js";
import type { RefitBreaksStep } from "./rules/breaks/refit-breaks.js";
import type { AmongUsedStep } from "./rules/chains/unused-regimes.js";
import type { RunMovesStep, RunsStep } from "./rules/chains/runs.js";
import type { HamiltonianStep } from "./rules/parameters/hamiltonian.js";
import type { IdleStep } from "./rules/paths/idle-paths.js";
import type { ScalesStep } from "./rules/augmentation/scale-mixtures.js";
import type { ScreenedStep } from "./rules/parameters/screened.js";
import type { SegmentsStep } from "./rules/breaks/segments.js";
import type { SmoothPathStep } from "./rules/paths/smooth-paths.js";
import type { StickFilterStep } from "./rules/chains/stick-filter.js";
import type { OwnSharesStep } from "./rules/weights/own-shares.js";
import type { ByStay } from "./rules/chains/stay-counts.js";
import type { Search } from "./rules/methods/search.js";
import type { LocalBreaksStep } from "./rules/breaks/local-breaks.js";

/** What every step declares, for the schedule's check and for `explain`. */
export interface StepBase {
  /** The variables as the user would list them. */
  subjects: string[];
  kernel: string;
  pair?: string;
  /** Why nothing faster applies. */
  reason?: string;
  reads: Variable[];
  writes: Variable[];
  /** These are out of date after the step, until another step draws them. */
  integratesOut: Variable[];
  /** Whether the step's conditional is that of the whole joint density. */
  audited: boolean;
  /** Whether a conjugate draw is mostly sent to the far side of its conditional. */
  isRelaxed?: boolean;
  /** The step that draws the latent scales which this one conditions on. */
  given?: ScalesStep;
}

/** What one case of a factor adds to the posterior of the element at `key`. */
export interface Tally<Second = Term> extends Repeated, Addends<Second> {
  key: Term[];
}

export interface Bounds extends Repeated {
  variable: Variable;
  low: Term;
  high: Term;
}

export interface Observation extends Repeated {
  key: Term[];
  /** The deviation where the block is zero. It has a binder for a vector Normal. */
  intercept: Tensor;
  slopes: Slope[];
  precision: Term;
}

export interface BlockMember {
  variable: Variable;
  /** The axes along which the block falls into independent regressions. */
  keyAxes: number[];
}

export interface NormalStep extends StepBase {
  kind: "normal";
  members: BlockMember[];
  observations: Observation[];
  bounds: Bounds[];
  isConstrained: boolean;
  /** Whether a draw that breaks a requirement is made again. */
  isRetried?: boolean;
}

export interface ScalarStep extends StepBase {
  kind: "scalar";
  variable: Variable;
  posterior: ScalarPair["posterior"];
  tallies: Tally[];
  bounds: Bounds[];
  isConstrained: boolean;
  /** A block that is integrated out, by taking the sums of squares around its mode. */
  collapses?: NormalStep;
}

export interface WishartStep extends StepBase {
  kind: "wishart";
  variable: Variable;
  isInverse: boolean;
  tallies: Tally<Tensor>[];
  isConstrained: boolean;
  collapses?: NormalStep;
}

/** Adds `count` to a cell of a table of counts. */
export interface CountTally extends Repeated {
  cell: readonly Term[];
  count: Term;
}

export interface CountStep extends StepBase {
  kind: "count";
  counts: Variable;
  tallies: CountTally[];
  /** The lines whose failed jumps are added to the tallies. Those depend on the weights. */
  tilts?: Tilt[];
}

export interface WeightsStep extends StepBase {
  kind: "weights";
  variable: Variable;
  counts: Variable;
  priors: Factor[];
  /** Whether the counts hold failed jumps, and so cannot stand for the lines that read the weights. */
  isTilted?: boolean;
}

/** A step that needs nothing but its conditional density, one element at a time. */
export interface GenericStep extends StepBase {
  members: { variable: Variable; range: Interval }[];
  element: Repeated;
  density: Contribution[];
  /** The recursions to recompute whenever a member changes. */
  refreshes: Variable[];
  /** Set when the member is the missing cells of this series. */
  series?: SeriesNode;
}

export interface SliceStep extends GenericStep {
  kind: "slice";
  /** Whether Metropolis steps take the place of slices. */
  isMetropolis?: boolean;
  /** Sufficient statistics that the density reads, added up before each element moves. */
  sums?: RowSums[];
  /** The same density, over counts of stays. */
  stays?: ByStay;
  /** For missing cells whose conditional is normal: what a sweep draws in place of slicing. */
  gaps?: { draw: Binder[]; regression: NormalStep };
}

export interface EnumerationStep extends GenericStep {
  kind: "enumeration";
  /** Over an unbounded set: a label's prior weight to slice on, or a bound on the label. */
  unbounded?: { set: Dimension; label: Binder; weight?: Term; highest?: Term };
}

/** The log weights of the labels of a path, one site at a time. */
export interface LabelStep extends StepBase {
  variable: Variable;
  site: Binder;
  state: Binder;
  scores: Contribution[];
}

export interface ChainStep extends LabelStep {
  kind: "chain";
  previous: Binder;
  initial: Term;
  transition: Term;
  /** Over an unbounded set: whether the slice is capped, or there is none and no state comes or goes. */
  isCapped: boolean;
  keepsOccupied?: boolean;
}

/** Other steps, run again with their conjugate draws over-relaxed. */
export interface RoundsStep extends StepBase {
  kind: "rounds";
  steps: Step[];
  times: number;
}

export interface VaryingChainStep extends LabelStep {
  kind: "varying chain";
  previous: Binder;
  moves: Contribution[];
}

export interface BreaksStep extends LabelStep {
  kind: "breaks";
  stays: Contribution[];
  moves: Contribution[];
}

export interface AllocationStep extends LabelStep {
  kind: "allocation";
  /** Scores of factors that are not indexed by the site, each with the site it belongs to. */
  scattered: (Contribution & { site: Term })[];
  /** The prior weight of `state` at `site`, where the set is unbounded and so is sliced. */
  weight?: Term;
}

export interface SplitMergeStep extends StepBase {
  kind: "split-merge";
  /** The label's own step, whose scores the proposal uses. */
  scorer: ChainStep | AllocationStep;
  /** The largest share of sweeps that try a move. */
  mostOften: number;
  sticks: Variable;
  /** Their concentration or, over a finite set, each element's share of it. */
  mass: Term;
  /** With the weights below the sticks integrated out, given these counts of them. */
  density: Contribution[];
  counts: Step[];
  updates: Step[];
}

export interface BreakMovesStep extends StepBase {
  kind: "break moves";
  variable: Variable;
  /** How many of the first elements stay in place, because some of their values are defined. */
  fixed: number;
  carried?: CarriedPath;
  density: Contribution[];
  refreshes: Variable[];
}

export interface ParticleStep extends StepBase {
  kind: "particle";
  variable: Variable;
  row: Binder;
  /** These three read the locals `value` and `previous`. */
  priors: Factor[];
  transition: Contribution[];
  weight: Contribution[];
}

/** Draws the unrounded values, or missing cells that nothing else reads, from their own factors. */
export interface SeriesStep extends StepBase {
  kind: "unrounded" | "missing";
  series: SeriesNode;
  factors: Factor[];
}

/** Makes, or drops again, the draws from a set's prior that its requirement would have rejected. */
export interface RejectedStep extends StepBase {
  kind: "reject" | "drop rejected";
  set: Dimension;
  /** Whether the step in between reads weights over the set. */
  needsWeights: boolean;
}

export type Step =
  | NormalStep
  | NestedStep
  | RefitBreaksStep
  | RedrawStep
  | RecursionBlockStep
  | RecursionBreaksStep
  | AmongUsedStep
  | ScalarStep
  | ScalesStep
  | IdleStep
  | WishartStep
  | CountStep
  | WeightsStep
  | CorrectedWeightsStep
  | HoldingTimesStep
  | SliceStep
  | ScreenedStep
  | HamiltonianStep
  | EnumerationStep
  | KeyedStep
  | PartitionStep
  | ChainStep
  | VaryingChainStep
  | StickFilterStep
  | LaggedChainStep
  | SurrogateStep
  | ThroughRecursionStep
  | BreaksStep
  | AllocationStep
  | BreakMovesStep
  | LocalBreaksStep
  | LogVarianceStep
  | LevelShiftStep
  | HeldPredictorStep
  | ParticleStep
  | SmoothPathStep
  | SeriesStep
  | TruncatedStep
  | GapsStep
  | HeldQuantilesStep
  | SelectionStep
  | RejectedStep
  | RoundsStep
  | SplitMergeStep
  | CollapsedAllocationStep
  | GroupedAllocationStep
  | SegmentsStep
  | RunsStep
  | AgesStep
  | OwnSharesStep
  | RunMovesStep
  | LabelSwapStep;

export interface Plan {
  graph: Graph;
  sets: LabelSet[];
  steps: Step[];
  /** Whether the rule `row-tables` is off. */
  isWithoutTables?: boolean;
  /** Absent if the model has mistakes. */
  learning?: Learning | Refusal;
  /** Planned only for `--method map`. */
  search?: Search;
}
