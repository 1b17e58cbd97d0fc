export { BlockDensity } from "./block-density.js";
export { RecursionBlock } from "./recursion-block.js";
export { RecursionBreaks } from "./recursion-breaks.js";
