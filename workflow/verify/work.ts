import type { ModelDescription } from "../../runtime/description.js";
import { hasKind } from "../run/layout.js";
import { FEWEST_REPLICATES } from "./experiment.js";
import type { Observer } from "./observer.js";
import { obstacleTo } from "./trial.js";

/** Work is counted in rough microseconds, from counts alone, so that a seed fixes the result. */
const WORK_A_CHECK = 16e6;
const NUMERICAL_DRAW = 25;
const MATRIX_SWEEP = 4;
const ROOT_SWEEP = 20;
const STICKS_SWEEP = 3;
/** For each quantity and row. A forward draw that takes more has been made many times. */
const MOST_NORMALS = 30;
const PILOT_SWEEPS = 20;

interface Costs {
  sweep: number;
  /** Of drawing from the model and vetting the draw. */
  simulation: number;
  observation: number;
  /** Of the draws that requirements throw away, for each forward draw that is kept. */
  discards: number;
}

/** Whether a formula gives a matrix for every row, as a vector GARCH recursion does. */
function hasMatrixPath(description: ModelDescription): boolean {
  return description.quantities.some(
    ({ role, axes }) =>
      role === "defined" && axes.length > 2 && hasKind(description, axes[0], "rows"),
  );
}

/** Tunes each trial's sampler, and estimates what the parts of a replicate cost on average. */
export function tuneAndCost(observers: readonly Observer[]): Costs {
  const costs = { sweep: 0, simulation: 0, observation: 0, discards: 0 };
  for (const { trial, statistics, momentCount } of observers) {
    const { random, sampler, description, rows } = trial;
    trial.tune();
    let variates = 0;
    let normals = 0;
    for (let sweep = 0; sweep < PILOT_SWEEPS; sweep++) {
      normals -= random.normals;
      trial.forward();
      normals += random.normals;
      variates -= random.calls;
      obstacleTo(() => sampler.sweep(false));
      variates += random.calls;
    }
    const size = description.quantities.length + rows.length;
    const excess = Math.max(0, normals / PILOT_SWEEPS - MOST_NORMALS * size);
    if (!trial.rejection) costs.discards += (0.15 * excess) / observers.length;
    // Fitted to the bundled models. Steps that use many variates do less with each.
    const sweep = 1.5 * description.steps.length + (variates / PILOT_SWEEPS) ** 0.75;
    const hasMatrices =
      description.series.some(({ type }) => type === "matrix") || hasMatrixPath(description);
    const plain = description.hasSticks ? STICKS_SWEEP : 1;
    const weight = description.hasRoots ? ROOT_SWEEP : hasMatrices ? MATRIX_SWEEP : plain;
    costs.sweep += (sweep * weight) / observers.length;
    const drawing = description.ownDensities ? NUMERICAL_DRAW : 0.5;
    const tries = Math.sqrt(1 / (trial.rejection?.acceptance ?? 1));
    costs.simulation += (drawing * size * tries) / Math.sqrt(trial.yield) / observers.length;
    costs.observation += (0.15 * statistics.length + 0.003 * momentCount) / observers.length;
  }
  return costs;
}

export function replicatesFor(effort: number, costOfOne: number): number {
  return Math.max(FEWEST_REPLICATES, Math.round((effort * WORK_A_CHECK) / costOfOne));
}
