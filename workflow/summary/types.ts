import type { Estimate } from "../diagnostics/estimates.js";
import type { PassSummary } from "../run/types.js";

export interface VariableSummary extends Estimate {
  /** The Monte Carlo standard error of the mean. */
  mcse: number | null;
  rhat: number | null;
  ess_bulk: number | null;
  ess_tail: number | null;
}

/** Consecutive rows, both ends included. */
export interface Span {
  /** From 1, where there are several. */
  sequence?: number;
  from: string;
  to: string;
  rows: number;
}

export interface RegimeSummary {
  /** "1", "2", ... or "other", which pools the unbounded regimes that match no named one. */
  name: string;
  /** The posterior mean of its share of the modelled rows. */
  share: number;
  /** The share of draws in which it holds any row. */
  presence: number;
  /** The mean length of a visit, in rows; `null` for a mixture. */
  duration: number | null;
  /** Its own parameters: `mu`, or `b[1]` and `b[2]` for a vector a regime. */
  parameters: Record<string, Estimate>;
  /** The longest stretches in which it is the likeliest regime, in the order of the rows. */
  spans: Span[];
  /** How many such stretches there are in all. */
  span_count: number;
}

export interface BreakSummary {
  /** From 1, where there are several. */
  sequence?: number;
  /** The likeliest first row of the new regime. */
  at: string;
  /** The probability of a break at exactly that row. */
  probability: number;
  /** A window around it, and the expected number of breaks inside. */
  from: string;
  to: string;
  expected_breaks: number;
}

/** The regimes over time, coarse enough for one line of a terminal. */
export interface Strip extends Span {
  /** The likeliest regime in each of some even parts of the rows. */
  regimes: string[];
}

/** What one latent label variable says about regimes or clusters. */
export interface LabelSummary {
  kind: "chain" | "breaks" | "mixture";
  unbounded: boolean;
  regimes: RegimeSummary[];
  /** The posterior of the number of regimes in use. */
  occupied: { count: number; probability: number }[];
  /** The commonest number in use, chain by chain. */
  occupied_by_chain: number[];
  /** Only for `Breaks`. */
  breaks: BreakSummary[];
  /** Only for one path along the rows. */
  strip?: Strip;
}

export interface Restart {
  /** `null` if it reached no point with a finite one. */
  objective: number | null;
  sweeps: number;
  converged: boolean;
  /** By label variable, how many labels it uses. */
  occupied: Record<string, number>;
}

/** What `--method map` found. Each `mean` of its summary is the point estimate. */
export interface MapSummary {
  /** Minus the log density of the data, the labels and `at_modes`, with the rest integrated out. */
  objective: number;
  /** From 1. */
  best_restart: number;
  /** How many restarts got as low. */
  reached_by: number;
  restarts: Restart[];
  integrated_out: string[];
  at_modes: string[];
  held_out?: HeldOutSummary;
}

/** The rows from `--score-from` on, each scored given the fitted rows and their labels alone. */
export interface HeldOutSummary {
  first_row: string;
  last_row: string;
  rows: number;
  log_score: number | null;
}

export interface Summary {
  model: string;
  method: "mcmc" | "smc" | "map";
  smc?: PassSummary;
  map?: MapSummary;
  /** The rows that `update` has brought the run to. All else here is of the fit's rows. */
  updated?: { rows: number; last_row: string };
  /** The name of the data's file. */
  data: string;
  /** Lag rows included. */
  rows: number;
  first_row: string;
  last_row: string;
  seed: number;
  chains: number;
  warmup: number;
  draws: number;
  thin: number;
  /** `null` for a run of fixed length. One that has not `reached` its target stopped at the limit. */
  target: { ess: number; max_sweeps: number; reached: boolean } | null;
  /** Whether every variable passed the checks on R-hat and effective sample size. */
  converged: boolean;
  warnings: string[];
  variables: Record<string, VariableSummary>;
  /** By category series, the labels that positions 1, 2, ... stand for. */
  levels: Record<string, string[]>;
  /** By vector series, the columns that they stand for, if those have names of their own. */
  elements?: Record<string, string[]>;
  /** The names of sequences 1, 2, ..., if there are several. */
  sequences?: string[];
  /** By label variable. */
  labels: Record<string, LabelSummary>;
}
