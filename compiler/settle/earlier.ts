import { at, conjuncts } from "../term/algebra.js";
import { type Binder, type Read, type Term, isCall, isNumber } from "../term/term.js";
import { unchecked } from "../term/traverse.js";
import { type GraphNode, inputsOf } from "../graph/graph.js";

/** A sum of multiples of terms, by their keys. The constant has the empty key. */
type Linear = Map<string, number>;

function addTo(sum: Linear, whole: Term, sign: number): Linear {
  const term = unchecked(whole);
  if (isCall(term, "+", "-")) {
    addTo(sum, term.args[0], sign);
    return addTo(sum, term.args[1], isCall(term, "+") ? sign : -sign);
  }
  if (isCall(term, "negate")) return addTo(sum, term.args[0], -sign);
  const [key, amount] = isNumber(term) ? ["", term.value] : [term.key, 1];
  return sum.set(key, (sum.get(key) ?? 0) + sign * amount);
}

/** The least that `later - earlier` can be, as follows from nothing or from one of these comparisons of integers. */
export function leastGap(later: Term, earlier: Term, known: readonly Term[]): number {
  const gap = (): Linear => addTo(addTo(new Map(), later, 1), earlier, -1);
  const constantOf = (sum: Linear): number =>
    [...sum].every(([key, amount]) => key === "" || amount === 0) ? (sum.get("") ?? 0) : -Infinity;
  const given = (fact: Term): number => {
    if (!isCall(fact, "<", "<=", ">", ">=") || !fact.args.every((arg) => arg.integer))
      return -Infinity;
    const [lesser, greater] = isCall(fact, "<", "<=") ? fact.args : fact.args.toReversed();
    const slack = isCall(fact, "<", ">") ? 1 : 0;
    return constantOf(addTo(addTo(gap(), greater, -1), lesser, 1)) + slack;
  };
  return Math.max(constantOf(gap()), ...known.map(given));
}

/** Whether every use of a read is at a position before the node's own, on one of its finite axes. */
export function isEarlierElement(node: GraphNode, read: Read, axis: number): boolean {
  const own = node.binders[axis];
  if (own?.dimension.kind !== "finite") return false;
  const seen = new Set<string>();
  const visit = (term: Term, known: readonly Term[]): boolean => {
    const place = [term, ...known].map(({ key }) => key).join();
    if (!term.variables.has(read.variable) || seen.has(place)) return true;
    seen.add(place);
    if (term.key === read.key) return isEarlier(read.args[axis], known);
    if ("bound" in term) {
      // What was known of a binder outside says nothing of one that is bound again.
      const kept = known.filter(({ free }) => !term.bound.some((binder) => free.has(binder)));
      return !term.bound.includes(own) && visit(term.args[0], kept);
    }
    if (term.kind !== "if") return term.args.every((arg) => visit(arg, known));
    const [condition, then, otherwise] = term.args;
    const facts = conjuncts(condition).filter((fact) => isCall(fact, "<", "<=", ">", ">="));
    return visit(condition, known) && visit(then, [...known, ...facts]) && visit(otherwise, known);
  };
  /** The comparisons may lead there in two steps, as i < k and then h <= i do. */
  const isEarlier = (index: Term, known: readonly Term[]): boolean => {
    const binders = known.flatMap(({ free }) => [...free]).filter((binder) => binder !== own);
    const below = new Set<Binder>([own]);
    const isUnder = (term: Term): boolean =>
      [...below].some((upper) => leastGap(at(upper), term, known) >= (upper === own ? 1 : 0));
    for (let round = 0; round < known.length; round++) {
      for (const binder of binders) if (isUnder(at(binder))) below.add(binder);
    }
    return isUnder(index);
  };
  return inputsOf(node).every((term) => visit(term, []));
}
