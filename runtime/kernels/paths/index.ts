export { GaussianPaths } from "./gaussian-paths.js";
export { Indicators } from "./indicators.js";
export { LaplacePath } from "./laplace-path.js";
export { Transport } from "./transport.js";
