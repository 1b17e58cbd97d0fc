// What generated samplers link to. A sampler and its runtime come from the same version.
export * from "./ages/index.js";
export { LocalBreaks } from "./breaks/local-breaks.js";
export { firstRowOfRegime } from "./breaks/stretches.js";
export * from "./collapsed/index.js";
export { NormalPosterior } from "./conjugate/normal-posterior.js";
export { ScalarPosterior } from "./conjugate/scalar-posterior.js";
export { Sticks, UnorderedSticks } from "./conjugate/sticks.js";
export {
  WeightsPosterior,
  dirichletLogMarginal,
  drawTables,
  meanTables,
} from "./conjugate/weights-posterior.js";
export * from "./conjugate/tilted-weights.js";
export { WishartPosterior } from "./conjugate/wishart-posterior.js";
export { Context } from "./context.js";
export type { ModelDescription } from "./description.js";
export * from "./distant/index.js";
export * from "./distributions/index.js";
export * from "./filters/index.js";
export * from "./intervals/index.js";
export * from "./keys/index.js";
export { BreakMoves } from "./kernels/break-moves.js";
export { CorrectedWeights } from "./kernels/corrected-weights.js";
export { Enumeration } from "./kernels/enumerate.js";
export { ParticleGibbs } from "./kernels/particle-gibbs.js";
export { Slice } from "./kernels/slice.js";
export { LevelShift } from "./log-variance/level-shift.js";
export { LogVariancePath } from "./log-variance/log-variance-path.js";
export {
  cholesky,
  covariance,
  determinant,
  inverse,
  logGamma,
  logRising,
  logistic,
  softplus,
  logit,
  normalCdf,
  normalQuantile,
  quadraticForm,
  stationary,
  summarise,
  xLogY,
} from "./math/index.js";
export * from "./multivariate/index.js";
export { OwnDensity } from "./own/own-density.js";
export * from "./matrix.js";
export * from "./recursions/index.js";
export * from "./paths/index.js";
export * from "./redraws/index.js";
export { Random } from "./random.js";
export { Roots } from "./roots/roots.js";
export { ScreenedSlice } from "./roots/screened-slice.js";
export type { ModelData, Sampler, SamplerModule, Series, Snapshot } from "./sampler.js";
export { OutsideSupport, SamplingError } from "./sampling-error.js";
export { SegmentFilter } from "./segments/segment-filter.js";
export { Columns } from "./selection/columns.js";
export { Selection } from "./selection/selection.js";
export { CollapsedSearch } from "./search/collapsed-search.js";
export { LabelTables } from "./search/label-tables.js";
export { Branches } from "./sequential/branches.js";
export { RefitBreaks } from "./split-merge/refit-breaks.js";
export { SplitMerge } from "./split-merge/split-merge.js";
export { assemble } from "./state/assemble.js";
export { logSumExp } from "./math/elementary.js";
export { Scratch } from "./math/scratch.js";
export { stability } from "./math/stability.js";
export { trigamma } from "./math/trigamma.js";
export { asProbability, checkSizes, checkSummary, checkUnitSum, checked } from "./state/guards.js";
export { PriorDraws } from "./state/prior-draws.js";
export { spreadLabels, startNearZero } from "./state/start.js";
export { Store } from "./state/store.js";
export * from "./sticks/index.js";
export * from "./visits/index.js";
export { HamiltonianBlocks } from "./hamiltonian/blocks.js";
