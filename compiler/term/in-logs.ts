import { ONE, ZERO, add, call, choose, log, reduce, subtract } from "./algebra.js";
import { rangeOf } from "./range.js";
import { logDecisionOf } from "./sticks.js";
import { type Term, isCall, isNumber } from "./term.js";
import { rewriter, subterms } from "./traverse.js";

const hasLogistic = (term: Term): boolean =>
  subterms([term]).some((part) => isCall(part, "logistic", "stickWeight"));

/** Ranges lose the sign of a product of complements, so it is read off the term's form. */
function isNeverNegative(term: Term): boolean {
  if (term.kind === "if") return term.args.slice(1).every(isNeverNegative);
  if (term.kind === "reduce" || isCall(term, "*", "/"))
    if (term.args.every(isNeverNegative)) return true;
  return rangeOf(term).low >= 0;
}

function logOf(term: Term): Term {
  const [first, second, third] = term.args;
  if (!hasLogistic(term)) return log(term);
  if (isCall(term, "logistic")) return logDecisionOf("logit", first, ONE);
  if (isCall(term, "-") && isNumber(first, 1) && isCall(second, "logistic"))
    return logDecisionOf("logit", second.args[0], ZERO);
  if (term.kind === "if") return choose(first, logOf(second), logOf(third));
  if (isCall(term, "-") && isNumber(first, 1) && second.kind === "if") {
    const [condition, yes, no] = second.args;
    return choose(condition, logOf(subtract(first, yes)), logOf(subtract(first, no)));
  }
  if (!term.args.every(isNeverNegative)) return log(term);
  if (isCall(term, "*")) return add(logOf(first), logOf(second));
  if (isCall(term, "/")) return subtract(logOf(first), logOf(second));
  if (term.kind !== "reduce") return log(term);
  if (term.reduction === "prod") return reduce("sum", term.bound, logOf(first));
  // A sum of terms that have a floor cannot underflow.
  if (term.reduction !== "sum" || subterms([first]).some((part) => isCall(part, "max")))
    return log(term);
  const each = logOf(first);
  const peak = reduce("max", term.bound, each);
  const share = call("exp", subtract(each, peak));
  const shares = choose(call(">", each, log(ZERO)), share, ZERO);
  return add(peak, log(reduce("sum", term.bound, shares)));
}

/** Takes each log of sums and products of `logistic` and `sticks` inside, where it cannot underflow. */
export function inLogs(root: Term): Term {
  const visit: (term: Term) => Term = rewriter((term) =>
    isCall(term, "log") ? logOf(visit(term.args[0])) : undefined,
  );
  return visit(root);
}
