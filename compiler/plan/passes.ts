// The passes that improve a sweep, in the order in which they run. Each takes a valid sweep and
// gives a valid one; its place in the list decides which steps it finds there.
import type { Planning } from "./planning.js";
import { withIntervalSteps } from "./rules/augmentation/intervals.js";
import { withProbitMixtureSteps } from "./rules/augmentation/probit-mixtures.js";
import { withNormalGaps } from "./rules/augmentation/normal-gaps.js";
import { withRefitBreaks } from "./rules/breaks/refit-breaks.js";
import { withChainRounds } from "./rules/chains/chain-rounds.js";
import { withRunPriorRounds } from "./rules/chains/run-priors.js";
import { withoutUnusedRegimes } from "./rules/chains/unused-regimes.js";
import { withHamiltonian } from "./rules/parameters/hamiltonian.js";
import { withNestedBlocks } from "./rules/parameters/nested-blocks.js";
import { withRelaxation } from "./rules/parameters/relaxation.js";
import { withSelection } from "./rules/parameters/selection.js";
import { withHeldPredictors } from "./rules/paths/held-predictor.js";
import { withIdlePaths } from "./rules/paths/idle-paths.js";
import { withRecursionBlocks } from "./rules/recursions/recursion-blocks.js";
import { withRecursionBreaks } from "./rules/recursions/recursion-breaks.js";
import { withStayCounts } from "./rules/chains/stay-counts.js";
import { withStickNormals } from "./rules/weights/stick-normals.js";
import type { Step } from "./step.js";

type Pass = (planning: Planning, steps: readonly Step[]) => Step[];

/** These run on the first sweep. Particle learning takes its steps from their result. */
export const MIXING_PASSES: readonly Pass[] = [
  // First, since rounds repeat the steps as they then are, and later passes spare a relaxed one.
  withRelaxation,
  withChainRounds,
];

/** These replace steps of the sweep by faster ones, or add joint moves. */
export const REFINING_PASSES: readonly Pass[] = [
  // Before any pass that takes slices: one block saves several runs of the recursion a number.
  withRecursionBlocks,
  // It refits the regimes of that block when it moves a break.
  withRecursionBreaks,
  // These two build on plain conjugate steps, which the pass after them wraps.
  withRefitBreaks,
  withNestedBlocks,
  withoutUnusedRegimes,
  // Planning a step again, as the pass above does, would undo these.
  withStayCounts,
  withSelection,
  withIntervalSteps,
  // Last, so that it takes only the slices that no other pass has replaced.
  withHamiltonian,
];

/** These need the whole sweep, with the steps of redrawn chains and of latent scales in it. */
export const CLOSING_PASSES: readonly Pass[] = [
  withRunPriorRounds,
  withStickNormals,
  withHeldPredictors,
  withProbitMixtureSteps,
  withNormalGaps,
  // Last, since it removes every step that moves an idle path.
  withIdlePaths,
];

export function afterPasses(
  passes: readonly Pass[],
  planning: Planning,
  steps: readonly Step[],
): Step[] {
  return passes.reduce((changed, pass) => pass(planning, changed), [...steps]);
}
