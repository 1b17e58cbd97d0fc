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
  const [key, amount] = isNumber(term) ? ["", term.value] : [term.key, 1];
  return sum.set(key, (sum.get(key) ?? 0) + sign * amount);
}

/** Whether `index + margin <= own` follows from nothing, or from one of these comparisons of integers. */
function isBelow(index: Term, own: Binder, margin: number, known: readonly Term[]): boolean {
  const gap = (): Linear => addTo(addTo(new Map(), at(own), 1), index, -1);
  const isAtLeast = (sum: Linear, least: number): boolean =>
    [...sum].every(([key, amount]) => key === "" || amount === 0) && (sum.get("") ?? 0) >= least;
  const follows = (fact: Term): boolean => {
    if (!isCall(fact, "<", "<=", ">", ">=") || !fact.args.every((arg) => arg.integer)) return false;
    const [lesser, greater] = isCall(fact, "<", "<=") ? fact.args : fact.args.toReversed();
    return isAtLeast(
      addTo(addTo(gap(), greater, -1), lesser, 1),
      isCall(fact, "<", ">") ? margin - 1 : margin,
    );
  };
  return isAtLeast(gap(), margin) || known.some(follows);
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
      [...below].some((upper) => isBelow(term, upper, upper === own ? 1 : 0, known));
    for (let round = 0; round < known.length; round++) {
      for (const binder of binders) if (isUnder(at(binder))) below.add(binder);
    }
    return isUnder(index);
  };
  return inputsOf(node).every((term) => visit(term, []));
}
