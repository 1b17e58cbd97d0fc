import { ZERO } from "./algebra.js";
import { type Term, isCall, isNumber } from "./term.js";
import { withArgs } from "./traverse.js";

/** Drops the products and sums of zero, which the algebra keeps for the sake of their lags. */
export function withoutZeros(root: Term): Term {
  const done = new Map<string, Term>();
  const visit = (term: Term): Term => {
    const known = done.get(term.key);
    if (known) return known;
    const args = term.args.map(visit);
    const isSum = term.kind === "reduce" && term.reduction === "sum";
    const isZero = isCall(term, "*")
      ? args.some((arg) => isNumber(arg, 0))
      : (isSum || isCall(term, "/")) && isNumber(args[0], 0);
    const result = isZero ? ZERO : withArgs(term, args);
    done.set(term.key, result);
    return result;
  };
  return visit(root);
}
