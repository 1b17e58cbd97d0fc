import { childrenOf } from "./children.js";
import { SyntaxRefusal } from "./refusal.js";
import type { Expression, Span } from "./syntax-tree.js";

// The parser and every later phase recurse over expressions; these limits keep them off the
// end of the call stack.
const MAX_NESTING = 200;
const MAX_TREE_DEPTH = 1000;

export function checkNesting(nesting: number, span: Span): void {
  if (nesting <= MAX_NESTING) return;
  throw new SyntaxRefusal(
    span,
    `Brackets and conditions are nested more than ${MAX_NESTING} deep here.`,
    "Give an inner part a name on a line of its own, and use that name here.",
  );
}

export function checkTreeDepth(root: Expression): void {
  let level = [root];
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > MAX_TREE_DEPTH) {
      throw new SyntaxRefusal(
        root.span,
        `This expression chains more than ${MAX_TREE_DEPTH} terms.`,
        "Split it into named parts, or use an index, as in `sum(b[j] * x[j] for j)`.",
      );
    }
    level = level.flatMap(childrenOf);
  }
}
