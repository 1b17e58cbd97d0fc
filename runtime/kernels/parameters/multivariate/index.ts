export { CrossProducts } from "./cross-products.js";
export { NestedRegressions } from "./nested-regressions.js";
export { Whiteners } from "./whiteners.js";
