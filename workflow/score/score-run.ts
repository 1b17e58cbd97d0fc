import type { ModelDescription } from "../../runtime/description.js";
import { checkWhole } from "../base/check-whole.js";
import type { DataOptions } from "../data/dataset.js";
import { laterFormat } from "../data/format.js";
import { requireSuited } from "../data/suitability/check.js";
import type { Table } from "../data/table.js";
import { loadTable, type DataInput } from "../inputs/load.js";
import { checkDataSize } from "../base/limits.js";
import { withLock } from "../folder/lock.js";
import { readSummary } from "../folder/read.js";
import { reopenRun } from "../folder/reopen.js";
import { readStates } from "../folder/states.js";
import { inDataTerms } from "../data/sampling-errors.js";
import { requireRowOrder } from "../sequential/row-order.js";
import { UserError } from "../base/user-error.js";
import { unconverged } from "../folder/messages.js";
import { readAsFitted } from "./dataset.js";
import { parameterDraws } from "./draws.js";
import { scoreSequences } from "./score.js";
import type { Score, ScoreSettings } from "./types.js";
import { requireRoomForScore, writeScore } from "./write.js";

export const SCORE_DEFAULTS = { draws: 200, particles: 200, seed: 1 } as const;
const MOST_PARTICLES = 100_000;

/** The data are read and bound as the fit's were, but for the options that are given. */
export interface ScoreOptions extends ScoreSettings, DataOptions {
  /** A folder for the tables. Without one, nothing is written. */
  out?: string;
}

function requireScorable(description: ModelDescription, isPoint: boolean): void {
  requireRowOrder(description, "scored on new sequences");
  if (isPoint) {
    throw new UserError(
      "The run is a point estimate, and a score is an average over posterior draws.",
      "Fit without --method map, or hold rows out of that fit with --score-from.",
    );
  }
  if (description.rowOrder.requirements === "none") return;
  throw new UserError(
    `${description.name} cannot be scored on new sequences, because it has a requirement on a path, whose normaliser changes with every new row.`,
    "Write the restriction into the path's own distribution, or use `stickle compare`.",
  );
}

/** Scores and labels sequences that the run has not seen. The run folder is only read. */
export async function scoreRun(
  run: string,
  data: DataInput,
  options: ScoreOptions = {},
): Promise<Score> {
  const { draws = SCORE_DEFAULTS.draws, particles = SCORE_DEFAULTS.particles } = options;
  const { seed = SCORE_DEFAULTS.seed, out, onProgress } = options;
  checkWhole("draws", draws, 1);
  checkWhole("particles", particles, 1);
  checkWhole("seed", seed, 0);
  if (particles > MOST_PARTICLES)
    throw new UserError(`--particles cannot be ${particles}.`, `Give at most ${MOST_PARTICLES}.`);
  if (out !== undefined) requireRoomForScore(out);
  const { sampler, manifest } = await reopenRun(run);
  const { module } = sampler;
  requireScorable(module.description, manifest.options.map !== undefined);
  const table = (await loadTable(data, laterFormat(manifest.data_options, options))) as Table;
  const stored = readStates(run);
  const dataset = readAsFitted(stored.dataset, table, module.description, options);
  checkDataSize(dataset.data);
  requireSuited(module, dataset);

  const summary = readSummary(run);
  const isUpdated = stored.dataset.data.rows > summary.rows;
  const kept = parameterDraws(run, module, stored, draws, isUpdated);
  let score: Score;
  try {
    score = scoreSequences(module, dataset, kept, { particles, seed, onProgress });
  } catch (error) {
    throw inDataTerms(error, dataset);
  }
  if (!summary.converged) {
    score.warnings.unshift(unconverged(run, "the score"));
  }
  if (out !== undefined) await withLock(out, () => writeScore(out, score));
  return score;
}
