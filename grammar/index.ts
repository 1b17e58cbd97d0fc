export type * from "./syntax-tree.js";
export { parseExpression, parseModel } from "./parse.js";
export { childrenOf } from "./children.js";
export { formatModel, type FormattedModel } from "./format.js";
