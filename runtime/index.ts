// What generated samplers link to. A sampler and its runtime come from the same version.
export * from "./kernels/chains/ages/index.js";
export { LocalBreaks } from "./kernels/breaks/local/local-breaks.js";
export { firstRowOfRegime } from "./kernels/breaks/local/stretches.js";
export * from "./kernels/mixtures/index.js";
export { NormalPosterior } from "./kernels/parameters/conjugate/normal-posterior.js";
export { ScalarPosterior } from "./kernels/parameters/conjugate/scalar-posterior.js";
export { Sticks, UnorderedSticks } from "./kernels/weights/sticks.js";
export {
  WeightsPosterior,
  dirichletLogMarginal,
  drawTables,
  meanTables,
} from "./kernels/weights/weights-posterior.js";
export * from "./kernels/weights/tilted-weights.js";
export { WishartPosterior } from "./kernels/parameters/conjugate/wishart-posterior.js";
export { Context } from "./context.js";
export type { ModelDescription } from "./description.js";
export * from "./kernels/chains/distant/index.js";
export * from "./distributions/index.js";
export * from "./kernels/chains/filters/index.js";
export * from "./kernels/augmentation/index.js";
export * from "./kernels/chains/keys/index.js";
export { BreakMoves } from "./kernels/breaks/break-moves.js";
export { CorrectedWeights } from "./kernels/weights/corrected-weights.js";
export { Enumeration } from "./kernels/generic/enumerate.js";
export { ParticleGibbs } from "./kernels/paths/particle-gibbs.js";
export { Slice } from "./kernels/generic/slice.js";
export { LevelShift } from "./kernels/paths/log-variance/level-shift.js";
export { LogVariancePath } from "./kernels/paths/log-variance/log-variance-path.js";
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
export * from "./kernels/parameters/multivariate/index.js";
export { OwnDensity } from "./distributions/own/own-density.js";
export * from "./matrix.js";
export * from "./kernels/recursions/index.js";
export * from "./kernels/paths/index.js";
export * from "./kernels/chains/redraws/index.js";
export { Random } from "./random.js";
export { Roots } from "./kernels/parameters/roots/roots.js";
export { ScreenedSlice } from "./kernels/parameters/roots/screened-slice.js";
export type { ModelData, Sampler, SamplerModule, Series, Snapshot } from "./sampler.js";
export { OutsideSupport, SamplingError } from "./sampling-error.js";
export { SegmentFilter } from "./kernels/breaks/segments/segment-filter.js";
export { Columns } from "./kernels/parameters/selection/columns.js";
export { Selection } from "./kernels/parameters/selection/selection.js";
export { CollapsedSearch } from "./methods/search/collapsed-search.js";
export { LabelTables } from "./methods/search/label-tables.js";
export { Branches } from "./methods/sequential/branches.js";
export { RefitBreaks } from "./kernels/chains/split-merge/refit-breaks.js";
export { SplitMerge } from "./kernels/chains/split-merge/split-merge.js";
export { assemble } from "./state/assemble.js";
export { logSumExp } from "./math/elementary.js";
export { Scratch } from "./math/scratch.js";
export { stability } from "./math/stability.js";
export { trigamma } from "./math/trigamma.js";
export { asProbability, checkSizes, checkSummary, checkUnitSum, checked } from "./state/guards.js";
export { PriorDraws } from "./state/prior-draws.js";
export { spreadLabels, startNearZero } from "./state/start.js";
export { Store } from "./state/store.js";
export * from "./kernels/chains/sticks/index.js";
export * from "./kernels/chains/visits/index.js";
export { HamiltonianBlocks } from "./kernels/parameters/hamiltonian/blocks.js";
