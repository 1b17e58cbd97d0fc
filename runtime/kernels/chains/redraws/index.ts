export { betaLogMarginal, gammaLogMarginal } from "./marginals.js";
export { RedrawFilter } from "./redraw-filter.js";
