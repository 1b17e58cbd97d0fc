import { availableParallelism } from "node:os";
import { checkWhole } from "../base/check-whole.js";
import type { DataOptions } from "../data/dataset.js";
import { checkExecutor, type ExecutorOptions } from "../executors/open-runner.js";
import { checkedPasses, type PassOptions } from "../sequential/effort.js";
import { UserError } from "../base/user-error.js";

/** A name in `bind` or `set` holds for every model that has it, and `"MODEL:name"` for that one. */
export interface CompareOptions extends DataOptions, PassOptions, ExecutorOptions {
  /** The first date that is scored, or a row number if there are no dates. */
  scoreFrom: string | number;
  /** A list of values makes a candidate of each, and several lists a grid. */
  set?: Record<string, number | readonly number[]>;
  without?: readonly string[];
  /** What to score of a joint model: a series, an element such as `y[2]`, a column or a formula. */
  target?: string;
  /** How many dates ahead each forecast is. */
  horizon?: number;
  /** Trains on this many of the latest dates. By default the window expands. */
  window?: number;
  /** Starts a new chain at each date. */
  refit?: boolean;
  /** By default the number of cores. The results do not depend on it. */
  threads?: number;
  /** By default a folder under ./runs that is named after what is scored. */
  out?: string;
  /** Discards the replicates that the folder has stored. */
  overwrite?: boolean;
  /** The share of the remaining work that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
}

type Defaulted = "horizon" | "refit" | "threads" | keyof PassOptions;
export type Settings = CompareOptions & Required<Pick<CompareOptions, Defaulted>>;

export function settingsOf(options: CompareOptions): Settings {
  const { horizon = 1, window = 1, refit = false, threads = availableParallelism() } = options;
  if (options.scoreFrom === undefined) {
    throw new UserError(
      "A comparison needs --score-from.",
      "Give the first date to forecast, or a row number if there are no dates. Earlier rows only train the models.",
    );
  }
  for (const [name, value] of Object.entries({ horizon, window, threads }))
    checkWhole(name, value, 1);
  checkExecutor(options);
  return { ...options, ...checkedPasses(options), horizon, refit, threads };
}
