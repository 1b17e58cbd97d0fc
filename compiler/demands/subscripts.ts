import { type GraphNode, termsOf } from "../graph/graph.js";
import { ONE, TRUE, ZERO, add, all, call, choose, reduce } from "../term/algebra.js";
import { type Binder, type Term, isCall, isNumber } from "../term/term.js";
import { rewriter, subterms } from "../term/traverse.js";
import type { Need } from "./conditions.js";

/** Whether a subscript is inside its array wherever a term comes to evaluate it. */
function keptInside(subscript: Term, roots: readonly Term[], outer: readonly Binder[]): Term {
  const [position, size] = subscript.args;
  const inside: (term: Term) => Term = rewriter((term) => {
    if (term.key === subscript.key)
      return all(call(">=", position, ZERO), call("<", position, size));
    const [first, second, third] = term.args.map(inside);
    const test = term.args[0];
    if (term.kind === "if") return all(first, choose(test, second, third));
    if (isCall(term, "and")) return all(first, choose(test, second, TRUE));
    if (isCall(term, "or")) return all(first, choose(test, TRUE, second));
    if ("bound" in term) return isNumber(first) ? first : reduce("min", term.bound, first);
    return all(...term.args.map(inside));
  });
  const holds = all(...roots.map(inside));
  return reduce(
    "min",
    [...holds.free].filter((binder) => !outer.includes(binder)),
    holds,
  );
}

/** One for each subscript that the compiler could not show to be inside its array. */
export function needsOfSubscripts(node: GraphNode): Need[] {
  const roots = termsOf(node);
  return subterms(roots).flatMap((term): Need[] => {
    if (term.kind !== "call" || !term.origin) return [];
    const [position, size] = term.args;
    return [
      {
        subject: `the subscript ${term.origin.text}`,
        wanted: isNumber(size) ? `from 1 to ${size.value}` : "from 1 to the length of its array",
        kind: "subscript",
        binders: [],
        holds: keptInside(term, roots, node.binders),
        value: add(position, ONE),
      },
    ];
  });
}
