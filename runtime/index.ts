// What generated samplers link to. A sampler and its runtime come from the same version.

// What every sampler is made of
export { assemble } from "./assemble.js";
export { Context } from "./context.js";
export type { ModelDescription } from "./description.js";
export { Random } from "./random.js";
export type { ModelData, Sampler, SamplerModule, Series, Snapshot } from "./sampler.js";
export { OutsideSupport, SamplingError } from "./sampling-error.js";

// Mathematics
export { logDeterminantFromCholesky } from "./math/cholesky.js";
export { Eigen } from "./math/eigen.js";
export { logSumExp } from "./math/elementary.js";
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
export { blockDiagonal, congruence, product, traceOfProduct } from "./math/products.js";
export { Scratch } from "./math/scratch.js";
export { stability } from "./math/stability.js";
export { trigamma } from "./math/trigamma.js";

// Distributions
export * from "./distributions/index.js";
export { OwnDensity } from "./distributions/own/own-density.js";
export { wishartLogNormaliser } from "./distributions/wishart.js";

// State
export { asProbability, checkSizes, checkSummary, checkUnitSum, checked } from "./state/guards.js";
export { PriorDraws } from "./state/prior-draws.js";
export { spreadLabels, startNearZero } from "./state/start.js";
export { Store } from "./state/store.js";
export { DataWatch, RowTable, RunningSums } from "./state/tables.js";

// Kernels: augmentation
export { checkCategorySeen, pointWithin, rankedCut } from "./kernels/augmentation/cuts.js";
export { HeldQuantiles } from "./kernels/augmentation/held-quantiles.js";
export { TruncatedNormal, drawVectorWithin } from "./kernels/augmentation/truncated-normal.js";

// Kernels: breaks
export { BreakMoves } from "./kernels/breaks/break-moves.js";
export { LocalBreaks } from "./kernels/breaks/local/local-breaks.js";
export { firstRowOfRegime } from "./kernels/breaks/local/stretches.js";
export { RefitBreaks } from "./kernels/breaks/refit-breaks.js";
export { SegmentFilter } from "./kernels/breaks/segments/segment-filter.js";

// Kernels: chains
export { AgeFilter } from "./kernels/chains/ages/age-filter.js";
export { AgeTable } from "./kernels/chains/ages/age-table.js";
export { StayCounts } from "./kernels/chains/ages/stay-counts.js";
export { ChainMoves } from "./kernels/chains/distant/chain-moves.js";
export { LaggedFilter } from "./kernels/chains/distant/lagged-filter.js";
export { PathBlocks } from "./kernels/chains/distant/path-blocks.js";
export { Allocation } from "./kernels/chains/filters/allocation.js";
export { BeamFilter } from "./kernels/chains/filters/beam-filter.js";
export { BreakFilter } from "./kernels/chains/filters/break-filter.js";
export { ChainFilter } from "./kernels/chains/filters/chain-filter.js";
export { VaryingChainFilter } from "./kernels/chains/filters/varying-chain-filter.js";
export { GroupMoves } from "./kernels/chains/keys/group-moves.js";
export { KeyCounts } from "./kernels/chains/keys/key-counts.js";
export { KeyedChoice } from "./kernels/chains/keys/keyed-choice.js";
export { Keys } from "./kernels/chains/keys/keys.js";
export { PartitionMoves } from "./kernels/chains/keys/partition-moves.js";
export { Partition } from "./kernels/chains/keys/partition.js";
export { betaLogMarginal, gammaLogMarginal } from "./kernels/chains/redraws/marginals.js";
export { RedrawFilter } from "./kernels/chains/redraws/redraw-filter.js";
export { SplitMerge } from "./kernels/chains/split-merge/split-merge.js";
export {
  DecisionNormal,
  logDecision,
  logLogitDecision,
  logProbitDecision,
  stickWeight,
} from "./kernels/chains/sticks/decisions.js";
export { StickFilter } from "./kernels/chains/sticks/stick-filter.js";
export { CollapsedRuns } from "./kernels/chains/visits/collapsed-runs.js";
export { DrawnRuns } from "./kernels/chains/visits/drawn-runs.js";
export { RunMoves } from "./kernels/chains/visits/run-moves.js";
export { RunWeights } from "./kernels/chains/visits/run-weights.js";

// Kernels: generic
export { Enumeration } from "./kernels/generic/enumerate.js";
export { Metropolis } from "./kernels/generic/metropolis.js";
export { Slice } from "./kernels/generic/slice.js";

// Kernels: mixtures
export { CollapsedAllocation } from "./kernels/mixtures/collapsed-allocation.js";
export { CountClusters } from "./kernels/mixtures/count-clusters.js";
export { GammaClusters } from "./kernels/mixtures/gamma-clusters.js";
export { GroupedAllocation } from "./kernels/mixtures/grouped-allocation.js";
export { LabelSwaps } from "./kernels/mixtures/label-swaps.js";
export { NormalClusters } from "./kernels/mixtures/normal-clusters.js";

// Kernels: parameters
export { NormalPosterior } from "./kernels/parameters/conjugate/normal-posterior.js";
export { ScalarPosterior } from "./kernels/parameters/conjugate/scalar-posterior.js";
export { WishartPosterior } from "./kernels/parameters/conjugate/wishart-posterior.js";
export { HamiltonianBlocks } from "./kernels/parameters/hamiltonian/blocks.js";
export { CrossProducts } from "./kernels/parameters/multivariate/cross-products.js";
export { NestedRegressions } from "./kernels/parameters/multivariate/nested-regressions.js";
export { Whiteners } from "./kernels/parameters/multivariate/whiteners.js";
export { Roots } from "./kernels/parameters/roots/roots.js";
export { ScreenedSlice } from "./kernels/parameters/roots/screened-slice.js";
export { Columns } from "./kernels/parameters/selection/columns.js";
export { Selection } from "./kernels/parameters/selection/selection.js";

// Kernels: paths
export { GaussianPaths } from "./kernels/paths/gaussian-paths.js";
export { Indicators } from "./kernels/paths/indicators.js";
export { LaplacePath } from "./kernels/paths/laplace-path.js";
export { LevelShift } from "./kernels/paths/log-variance/level-shift.js";
export { LogVariancePath } from "./kernels/paths/log-variance/log-variance-path.js";
export { ParticleGibbs } from "./kernels/paths/particle-gibbs.js";
export { Transport } from "./kernels/paths/transport.js";

// Kernels: recursions
export { BlockDensity } from "./kernels/recursions/block-density.js";
export { RecursionBlock } from "./kernels/recursions/recursion-block.js";
export { RecursionBreaks } from "./kernels/recursions/recursion-breaks.js";

// Kernels: weights
export { CorrectedWeights } from "./kernels/weights/corrected-weights.js";
export { drawOwnShare } from "./kernels/weights/own-share.js";
export { drawTables, meanTables } from "./kernels/weights/restaurant.js";
export { Sticks, UnorderedSticks } from "./kernels/weights/sticks.js";
export {
  addFailedJumps,
  drawHoldingTime,
  drawNormalisedRates,
  drawTotalRate,
  logMarginalOfMass,
} from "./kernels/weights/tilted-weights.js";
export { WeightsPosterior, dirichletLogMarginal } from "./kernels/weights/weights-posterior.js";

// Methods other than the sweep
export { CollapsedSearch } from "./methods/search/collapsed-search.js";
export { LabelTables } from "./methods/search/label-tables.js";
export { Branches } from "./methods/sequential/branches.js";
