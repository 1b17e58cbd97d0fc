export { checkCategorySeen, pointWithin, rankedCut } from "./cuts.js";
export { HeldQuantiles } from "./held-quantiles.js";
export { TruncatedNormal, drawVectorWithin } from "./truncated-normal.js";
