import { fractionsOf } from "./sticks.js";
import { type Binder, type Term, isBinder, isCall, isNumber } from "./term.js";

/**
 * Whether a vector over an unbounded set is a weighted sum of weights, sticks and onehot vectors. Only
 * then does its last slot hold the mass of all the elements not yet made.
 */
export function isMeasure(root: Term, slot: Binder): boolean {
  const done = new Map<string, boolean>();
  const isFree = (term: Term): boolean => !term.free.has(slot);
  const decide = (term: Term): boolean => {
    if (isFree(term)) return isNumber(term, 0);
    const [left, right, third] = term.args;
    if (term.kind === "read") {
      const last = term.args.at(-1) as Term;
      return (
        term.variable.axes.at(-1)?.kind === "slots" &&
        isBinder(last, slot) &&
        term.args.slice(0, -1).every(isFree)
      );
    }
    if (fractionsOf({ binders: [slot], body: term })) return true;
    if (term.kind === "if") return isFree(left) && visit(right) && visit(third);
    if (term.kind === "reduce") return term.reduction === "sum" && visit(left);
    if (isCall(term, "==")) return isBinder(left, slot) && isFree(right);
    if (isCall(term, "+")) return visit(left) && visit(right);
    if (isCall(term, "*") && isFree(left)) return visit(right);
    return isCall(term, "*", "/") && isFree(right) && visit(left);
  };
  const visit = (term: Term): boolean => {
    const verdict = done.get(term.key) ?? decide(term);
    done.set(term.key, verdict);
    return verdict;
  };
  return visit(root);
}
