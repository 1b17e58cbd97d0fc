export interface ScoreSettings {
  /** At most this many of the run's kept draws are averaged over, evenly spaced. */
  draws?: number;
  /** Particles a draw, where the latent paths cannot be summed out exactly. */
  particles?: number;
  seed?: number;
  /** Is told the share of the work that is done. */
  onProgress?: (share: number) => void;
}

/** A figure that is not finite is `null`. */
export interface ScoreFigures {
  /** The modelled rows, so without those that serve only as lags. */
  rows: number;
  /** The log of the likelihood's average over the draws. */
  log_score: number | null;
  per_row: number | null;
  /** The Monte Carlo standard error of `log_score`, from the draws and any particles. */
  mcse: number | null;
}

export interface SequenceScore extends ScoreFigures {
  /** Its value in the column that the model splits rows by, if it does. */
  sequence?: string;
  first_row: string;
  last_row: string;
  /** Whether the latent paths were summed out exactly under every draw. */
  exact: boolean;
  /** How many equally weighted draws would say as much. */
  effective_draws: number;
}

export interface Score {
  model: string;
  /** The name of the file that was scored. */
  data: string;
  draws: number;
  /** `null` if no sequence needed any. */
  particles: number | null;
  seed: number;
  /** The sum over the sequences, each of which is scored as if it were the only new one. */
  total: ScoreFigures;
  sequences: SequenceScore[];
  /** Columns with an entry a modelled row, as in `rows.csv`. */
  rows: Record<string, (string | number | null)[]>;
  warnings: string[];
}
