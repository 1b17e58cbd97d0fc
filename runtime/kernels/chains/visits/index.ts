export { CollapsedRuns } from "./collapsed-runs.js";
export { DrawnRuns } from "./drawn-runs.js";
export { RunMoves } from "./run-moves.js";
export { RunWeights } from "./run-weights.js";
