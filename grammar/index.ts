export type * from "./syntax-tree.js";
export { parseExpression, parseModel } from "./parse.js";
export { childrenOf } from "./children.js";
