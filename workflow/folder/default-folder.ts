import { join } from "node:path";

export const RUNS_FOLDER = "runs";

/** Where results go without `--out`. The parts of the name may be any text. */
export function underRuns(...parts: readonly (string | number)[]): string {
  return join(RUNS_FOLDER, parts.join("-").replace(/[^\p{L}\p{N}_-]/gu, "-"));
}
