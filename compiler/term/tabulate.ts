import { OPERATIONS } from "../../runtime/arithmetic/operations.js";
import { ONE, ZERO, array, at, call, choose } from "./algebra.js";
import { canonicalKeys } from "./canonical.js";
import { type Binder, type Term, isCall, isNumber } from "./term.js";
import { mayStop, rewriter, subterms, withArgs } from "./traverse.js";

const DECISIONS = ["logDecision", "logProbitDecision", "logLogitDecision"] as const;

function isCostly(term: Term): boolean {
  const parts = subterms([term], (part) => !isCall(part, "entry"));
  return parts.some(
    (part) =>
      part.kind === "reduce" ||
      (part.kind === "call" &&
        !part.integer &&
        !isCall(part, "entry", "negate", "min", "max", "abs") &&
        !OPERATIONS[part.operation].infix),
  );
}

/**
 * Moves the costly terms of a sum into an array, where they lack one of the sum's free indices. The
 * writer then computes them once for all values of that index, as it should in a sum up to k.
 */
export class Tabulator {
  private readonly keyOf = canonicalKeys();
  private readonly arrays = new Map<string, Term>();

  readonly inSums: (term: Term) => Term = rewriter((term) => {
    if (term.kind !== "reduce" || term.bound.length !== 1) return undefined;
    const [binder] = term.bound;
    if (binder.dimension.kind !== "finite") return undefined;
    const inside: (part: Term) => Term = rewriter((part) => {
      if (!part.free.has(binder) || !isCostly(part)) return this.inSums(part);
      const [argument, stops] = part.args;
      if (isCall(part, ...DECISIONS) && !isNumber(stops)) {
        const [yes, no] = [ONE, ZERO].map((side) => inside(withArgs(part, [argument, side])));
        return choose(stops, yes, no);
      }
      const isShared = [...term.free].some((outer) => !part.free.has(outer));
      const entry = isShared ? this.entryFor(part, binder) : undefined;
      return entry ?? ("bound" in part ? this.inSums(part) : undefined);
    });
    return withArgs(term, [inside(term.args[0])]);
  });

  /** As `inSums`, and what an array already holds at this binder is read from there. */
  along(binder: Binder): (term: Term) => Term {
    return rewriter((part) => {
      if (!part.free.has(binder)) return this.inSums(part);
      const known = this.arrays.get(this.keyOf(array({ binders: [binder], body: part })));
      if (known) return call("entry", known, at(binder));
      return "bound" in part ? this.inSums(part) : undefined;
    });
  }

  private entryFor(part: Term, binder: Binder): Term | undefined {
    // An array is filled at every position, where a subscript's check might stop the run.
    if (mayStop(part)) return undefined;
    const whole = array({ binders: [binder], body: part });
    const key = this.keyOf(whole);
    if (!this.arrays.has(key)) this.arrays.set(key, withArgs(whole, [this.inSums(part)]));
    return call("entry", this.arrays.get(key) as Term, at(binder));
  }
}
