/** One line of the table. A statistic that is undefined or infinite is `null`. */
export interface RankedModel {
  /** The model's name, followed by the constants that were set. */
  name: string;
  /** The sum of the natural-log predictive densities. */
  log_score: number | null;
  log_score_mcse: number | null;
  /** The log score less the best one, so never positive. */
  gap: number | null;
  gap_se: number | null;
  crps: number | null;
  rmse: number | null;
  /** The share of simulated paths that left the model's support, averaged over the scored rows. */
  paths_lost: number;
  /** Over all replicates, as are the seconds. */
  sweeps: number;
  seconds: number;
}

export interface FailedModel {
  name: string;
  message: string;
  hint: string;
  /** Whether the fault is Stickle's own. */
  fault: boolean;
}

export interface ComparisonSummary {
  rows_scored: number;
  first_scored: string;
  last_scored: string;
  /** The columns or formulas that are scored. */
  scored: string[];
  horizon: number;
  window: number | null;
  refit: boolean;
  effort: number;
  replicates: number;
  seed: number;
  /** Best first. */
  models: RankedModel[];
  failed: FailedModel[];
  warnings: string[];
}

export interface Comparison extends ComparisonSummary {
  folder: string;
}
