export { Allocation } from "./allocation.js";
export { BeamFilter } from "./beam-filter.js";
export { BreakFilter } from "./break-filter.js";
export { ChainFilter } from "./chain-filter.js";
export { VaryingChainFilter } from "./varying-chain-filter.js";
