import { array, at, call } from "../term/algebra.js";
import { type Binder, type Term, newBinder } from "../term/term.js";
import { mayStop, rewriter, substitute } from "../term/traverse.js";
import type { Contribution } from "./blanket.js";

/** A term in one binder as an entry of its table, which the writer fills as far out as it can. */
export function fromTable(term: Term, binder: Binder, position: Term): Term {
  const own = newBinder(binder.dimension, binder.name);
  const table = array({ binders: [own], body: substitute(term, [binder], [at(own)]) });
  return call("entry", table, position);
}

/**
 * A sum that differs by component of a row's vector but not by row, such as a state's mean
 * `dot(on[k], W[c])`, cannot leave the inner loop over the components. Its table can.
 */
export function withSumsTabled(part: Contribution, row: Binder): Contribution {
  const [component, ...more] = part.binders.filter((binder) => binder !== row);
  if (component?.dimension.kind !== "finite" || more.length > 0) return part;
  const tabled = rewriter((term) => {
    if (!term.free.has(component) || term.kind === "array") return term;
    if (term.kind !== "reduce") return undefined;
    return term.free.has(row) || mayStop(term) ? term : fromTable(term, component, at(component));
  });
  return { ...part, term: tabled(part.term) };
}
