/** The sweeps of a chain that are kept. */
export interface Window {
  /** Sweeps a chain that are thrown away. */
  warmup: number;
  /** Draws kept a chain. Each takes `thin` sweeps. */
  draws: number;
  thin: number;
}

export interface RunOptions extends Window {
  chains: number;
  /** With a target, the window is only where the run starts. */
  target?: { ess: number; maxSweeps: number };
  seed: number;
  threads: number;
  /** Quantities indexed by rows whose every draw is kept. */
  save: string[];
  /** Set if each chain begins with a sequential pass from the prior. */
  smc?: { effort: number };
  /** Set if the run is a search for the mode. */
  map?: MapOptions;
  /** What a run had kept when it was given a new length. It goes on at that warm-up and thinning. */
  lengthenedFrom?: Window;
}

export interface MapOptions {
  restarts: number;
  /** Of one restart. */
  maxSweeps: number;
}

/** How far one chain has come. The rows of a sequential pass count as some sweeps each. */
export interface Progress {
  /** From 0. */
  chain: number;
  sweeps: number;
  chains: number;
  /** Whether the run goes on until it converges. */
  hasTarget: boolean;
  /** Where the run is expected to end. With a target, each check revises it. */
  totalSweeps: number;
  /** The least effective sample size and the largest R-hat that the last check found. */
  ess?: number;
  rhat?: number;
}

export type ProgressListener = (progress: Progress) => void;

/** What the sequential passes of `--method smc` found. */
export interface PassSummary {
  algorithm: "particle learning" | "population";
  /** A pass's particles, or the parents of its population. */
  size: number;
  effort: number;
  log_evidence: number;
  /** The Monte Carlo standard error, which takes two passes. */
  mcse: number | null;
  /** Each pass's own log evidence. */
  passes: number[];
  /** The series of which the model takes a mean or the like, over all the rows. */
  summarised: string[];
}
