// Kernels for a path of labels that rows read from afar: at longer lags, or through a recursion.
export { LaggedFilter } from "./lagged-filter.js";
export { ChainMoves } from "./chain-moves.js";
export { PathBlocks } from "./path-blocks.js";
