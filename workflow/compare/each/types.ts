import type { CompareOptions } from "../settings.js";
import type { ComparisonSummary, FailedModel } from "../types.js";

export interface CompareEachOptions extends CompareOptions {
  /** One name, and the columns that it stands for in turn: `"a,b"`, `"a..z"` or an array of names. */
  each: Record<string, string | readonly string[]>;
}

export interface ComparedSeries extends ComparisonSummary {
  /** The column's name. */
  name: string;
  /** Within the top folder. */
  folder: string;
}

/** A series on which no model was scored. */
export type FailedSeries = FailedModel;

/** How one model did over the series that were compared. */
export interface Standing {
  name: string;
  mean_rank: number;
  wins: number;
  /** `null` if it failed on a series, or its gap there is not finite. */
  total_gap: number | null;
  failures: number;
}

export interface ColumnsSummary {
  /** By mean rank, best first. */
  models: Standing[];
  /** In the order given. */
  series: ComparedSeries[];
  failed: FailedSeries[];
  /** The failures, of series and of models. Other warnings are with their series. */
  warnings: string[];
}

export interface ColumnsComparison extends ColumnsSummary {
  folder: string;
}
