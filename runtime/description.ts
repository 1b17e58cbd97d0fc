import type { Demands } from "./demands.js";

/** What a compiled model says about itself. Plain JSON, so that it can sit in a run folder. */
export interface ModelDescription {
  name: string;
  source: string;
  /** Every `const` as compiled; `null` stands for `inf`. */
  constants: Record<string, number | null>;
  /** What it was compiled with. The overrides are text, since JSON has no infinity. */
  switches: { set: Record<string, string>; without: string[] };
  /** Rows at the start of each sequence that are conditioned on, not modelled. */
  lagRows: number;
  /** The column of `index t in rows by COLUMN`. */
  sequenceColumn?: string;
  series: SeriesDescription[];
  dimensions: DimensionDescription[];
  /** Drawn, defined and modelled quantities, in the order of the model's text. */
  quantities: QuantityDescription[];
  labelSets: LabelSetDescription[];
  /** The drawn variables that reported quantities are computed from. */
  reportInputs: string[];
  steps: StepDescription[];
  rowOrder: RowOrder;
  /** Present if a `Breaks` path feeds a recursion. */
  breaksRecursion?: true;
  /** Present if it has `factor` lines: whether any of them runs over the rows. */
  factors?: "rows" | "parameters";
  /** The `logdensity` names that its lines use, if any. */
  ownDensities?: string[];
  /** Set if a line solves for a root, which makes its steps costly. */
  hasRoots?: true;
  /** Present if labels are drawn from `sticks(...)`. */
  hasSticks?: true;
  /** Without them, the data are not checked before sampling. */
  demands?: Demands;
  /** Present only if the model was compiled for `--method map`. */
  search?: SearchDescription;
}

/** How the objective of `--method map` treats the variables other than labels. */
export interface SearchDescription {
  integrated: string[];
  atModes: string[];
  /** Spreads that are estimated from modes, and so come out too narrow. */
  understated: string[];
}

/** How a model is taken through its rows one at a time, to forecast or to score them. */
export interface RowOrder {
  /** Why it cannot be, as a clause. */
  obstacle?: string;
  /** How many rows back a row reads what is drawn; `null` for as far as its sequence goes. */
  reach: number | null;
  /** Requirements that change as rows are added. One on the whole path is left out of a step. */
  requirements: "none" | "each row" | "whole path";
}

/** In a model compiled with its paths freed, the quantity that is 1 where they would be allowed. */
export const PATH_REQUIREMENTS = "requirements on paths";

export type SeriesType = "real" | "int" | "category" | "vector" | "matrix";

export interface SeriesDescription {
  name: string;
  type: SeriesType;
  /** False for a covariate, which may have no missing cell. */
  modelled: boolean;
  /** Of a covariate that only `factor` lines read. It may hold -inf, and no forecast needs it. */
  onlyInFactors?: boolean;
  /** Present for a vector that is modelled as whole numbers. */
  whole?: true;
  /** How many of the lag rows, counted back from the first modelled row, the model reads. */
  lagRowsRead: number;
  /** The shortest lag at which a row reads it; `null` if none reads a recent row. */
  leastLag: number | null;
  /** Whether `mean(y)` or a like summary of the series enters the model. */
  summarised: boolean;
  /** The length of a vector or side of a matrix, or the number of levels, where the model fixes it. */
  size?: number;
  rounded?: number;
  /** How many values an `Ordinal` series has, where the model fixes that. */
  grades?: number;
}

export interface DimensionDescription {
  name: string;
  kind: "rows" | "finite" | "unbounded";
  /** The category series whose levels this dimension ranges over. */
  levelsOf?: string;
}

export interface QuantityDescription {
  name: string;
  /** Drawn if any of its positions is. */
  role: "drawn" | "defined" | "data";
  /** Dimension names, outermost first. A scalar has none. */
  axes: string[];
  /** The dimension that the values are labels of, if they are labels. */
  labelsOf?: string;
  /** Whether it has neither a rows nor an unbounded axis, and so belongs in the summary. */
  reported: boolean;
  /** True for a `Flat()` prior, which cannot be simulated. */
  improper: boolean;
  /** Whether modelled data is among its ancestors, so that it is redrawn when the data are. */
  followsData: boolean;
}

/** A set of regimes or clusters, and what is indexed by it. */
export interface LabelSetDescription {
  name: string;
  /** The dimensions that are renumbered together. */
  dimensions: string[];
  unbounded: boolean;
  /** Whether the posterior is the same under every renumbering, so that labels need aligning. */
  exchangeable: boolean;
  /** The latent label variables. Each is reported as `occupied(name)`. */
  labels: {
    name: string;
    kind: "chain" | "breaks" | "mixture";
    /** Present for a plate of paths whose labels pick parameters of each row, and so name no regime. */
    panel?: true;
  }[];
  /** Quantities indexed by this set that reach the data's distribution, first declared first. */
  parameters: string[];
}

export interface StepDescription {
  name: string;
  /** One sentence on what the step draws, and how. */
  summary: string;
  writes: string[];
  integratesOut: string[];
  /** Whether the state is whole again after it, nothing being left integrated out or half done. */
  endsBlock: boolean;
  /** Whether the step states its conditional to the audit, to be held against `logDensity`. */
  audited: boolean;
}
