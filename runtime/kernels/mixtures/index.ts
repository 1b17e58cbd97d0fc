export { CollapsedAllocation } from "./collapsed-allocation.js";
export { CountClusters } from "./count-clusters.js";
export { GammaClusters } from "./gamma-clusters.js";
export { GroupedAllocation } from "./grouped-allocation.js";
export { LabelSwaps } from "./label-swaps.js";
export { NormalClusters } from "./normal-clusters.js";
