import type { IToken } from "chevrotain";
import { SyntaxRefusal } from "./refusal.js";
import type { BinaryOperator, Expression } from "./syntax-tree.js";
import { spanOf } from "./tokens.js";

const NOT = 3;
const COMPARISON = 4;
const SIGN = 7;
const POWER = 8;
const BINDING: Readonly<Record<BinaryOperator, number>> = {
  or: 1,
  and: 2,
  "<": COMPARISON,
  "<=": COMPARISON,
  ">": COMPARISON,
  ">=": COMPARISON,
  "==": COMPARISON,
  "!=": COMPARISON,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  "@": 6,
  "^": POWER,
};

/** An operand with the operators written before it. Only a chain's first has no `infix`. */
export interface ChainLink {
  infix?: IToken;
  prefixes: IToken[];
  operand: Expression;
}

/** An operator that awaits its right side. A prefix has no `left`. */
interface Pending {
  token: IToken;
  binding: number;
  left?: Expression;
}

/** Groups a chain of terms by precedence. It does not recurse, so a chain may be of any length. */
export function groupByPrecedence(terms: ChainLink[]): Expression {
  const pending: Pending[] = [];
  let value = terms[0].operand;

  function applyTighterThan(binding: number): void {
    while (pending.length > 0 && pending[pending.length - 1].binding > binding) {
      value = apply(pending.pop()!, value);
    }
  }

  for (const { infix, prefixes, operand } of terms) {
    if (infix) {
      const binding = BINDING[infix.image as BinaryOperator];
      applyTighterThan(binding);
      if (binding !== POWER && pending.at(-1)?.binding === binding) {
        if (binding === COMPARISON) throw chainedComparison(infix);
        value = apply(pending.pop()!, value);
      }
      pending.push({ token: infix, binding, left: value });
    }
    for (const token of prefixes)
      pending.push({ token, binding: token.image === "not" ? NOT : SIGN });
    value = operand;
  }
  applyTighterThan(0);
  return value;
}

function apply({ token, left }: Pending, right: Expression): Expression {
  const span = { start: left?.span.start ?? token.startOffset, end: right.span.end };
  if (left) return { kind: "binary", operator: token.image as BinaryOperator, left, right, span };
  if (token.image === "+") return { ...right, span };
  return { kind: "unary", operator: token.image as "-" | "not", operand: right, span };
}

function chainedComparison(second: IToken): SyntaxRefusal {
  return new SyntaxRefusal(
    spanOf(second),
    "Comparisons cannot be chained.",
    "Join them with `and`: for `a < b < c` write `a < b and b < c`.",
  );
}
