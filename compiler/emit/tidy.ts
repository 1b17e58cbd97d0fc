import { ONE, ZERO, add, call, divide, multiply, negate, subtract } from "../term/algebra.js";
import { type Term, isCall, isNumber } from "../term/term.js";
import { withArgs } from "../term/traverse.js";

const isNegation = (term: Term): boolean => isCall(term, "negate");
const isReciprocal = (term: Term): boolean => isCall(term, "/") && isNumber(term.args[0], 1);

function simplify(term: Term): Term {
  const [left, right] = term.args;
  if (term.kind === "reduce" && term.reduction === "sum" && isNumber(left, 0)) return ZERO;
  if (term.kind !== "call") return term;
  switch (term.operation) {
    case "pow":
      if (isNumber(right, 0)) return ONE;
      if (isNumber(right, 2)) return multiply(left, left);
      return isNumber(right, 0.5)
        ? call("sqrt", left)
        : isNumber(right, -1)
          ? divide(ONE, left)
          : term;
    case "*":
      if (isNumber(left, 0) || isNumber(right, 0)) return ZERO;
      if (isNegation(left)) return simplify(negate(simplify(multiply(left.args[0], right))));
      if (isNegation(right)) return simplify(negate(simplify(multiply(left, right.args[0]))));
      if (isReciprocal(right)) return divide(left, right.args[1]);
      return isReciprocal(left) ? divide(right, left.args[1]) : term;
    case "/":
      return isNumber(left, 0) ? ZERO : isReciprocal(right) ? multiply(left, right.args[1]) : term;
    case "+":
      return isNegation(right) ? subtract(left, right.args[0]) : term;
    case "-":
      return isNegation(right) ? add(left, right.args[0]) : term;
    default:
      return term;
  }
}

/** A function that removes what analysis leaves behind, such as products with zero. */
export function tidier(): (term: Term) => Term {
  const done = new Map<string, Term>();
  const visit = (term: Term): Term => {
    const result = done.get(term.key) ?? simplify(withArgs(term, term.args.map(visit)));
    done.set(term.key, result);
    return result;
  };
  return visit;
}
