import type { ExplainedStep } from "../../../compiler/api.js";
import type { Line } from "../thin.js";
import type { TimeAxis } from "../time.js";

/** Bins of equal width. */
export interface Bins {
  start: number;
  width: number;
  count: number;
  isWhole: boolean;
}

export interface Trace {
  name: string;
  rhat: number | null;
  /** The smaller of the bulk and tail effective sample sizes. */
  ess: number | null;
  /** By chain, every `stride`th draw from the first. */
  draws: number[][];
  /** By chain, the share of its draws in each equal bin of the pooled ranks. */
  ranks: number[][];
}

export interface Traces {
  /** Those that mix worst come first. */
  variables: Trace[];
  stride: number;
  notes: string[];
}

export interface PriorPanel {
  name: string;
  bins: Bins;
  prior: number[];
  posterior: number[];
}

export interface Priors {
  draws: number;
  variables: PriorPanel[];
  notes: string[];
}

export interface TestStatistic {
  name: string;
  observed: number;
  bins: Bins;
  replicated: number[];
  /** The share of replicates above the data, ties counting half. */
  above: number;
}

export interface ReplicatedSeries {
  name: string;
  levels?: string[];
  observed: Line;
  replicates: Line[];
  bins: Bins;
  /** The data's share in each bin, and the 5% and 95% points of the replicates' shares. */
  shares: { observed: number[]; low: number[]; high: number[] };
  statistics: TestStatistic[];
}

export interface PredictiveCheck {
  replicates: number;
  /** What the replicates are conditioned on. */
  conditioning: string;
  axis: TimeAxis;
  series: ReplicatedSeries[];
  notes: string[];
}

export interface Fan {
  name: string;
  axis: TimeAxis;
  /** Whether the rows to come have no dates, so that positions count from the origin. */
  isRelative: boolean;
  /** The rows up to the origin. */
  history: Line;
  /** The position of each step. */
  x: number[];
  /** The median, or else the mean. */
  centre: number[];
  /** By quantile, in rising order, a value a step. */
  quantiles: number[][];
  /** For a category, in place of the above. */
  levels?: { name: string; probabilities: number[] }[];
}

export interface Fans {
  paths: number;
  centre: "median" | "mean";
  percentages: number[];
  fans: Fan[];
  notes: string[];
}

export interface ModelRecord {
  text: string;
  steps: ExplainedStep[];
  planNotes: string[];
  command: string;
  commandNotes: string[];
}
