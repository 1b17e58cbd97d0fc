import { ZERO, at, call, choose, conjuncts, number, reduce } from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import {
  type Binder,
  type Origin,
  type Read,
  type Term,
  type Variable,
  fixedSize,
  isCall,
  isNumber,
} from "../term/term.js";
import { rewriter, substitute, subterms } from "../term/traverse.js";
import type { Repeated } from "../graph/graph.js";
import { leastGap } from "./earlier.js";

/** Past this many rows from the first, no start of a recursion is taken to have any effect. */
export const ROWS_TRIED = 24;
const MOST_UNROLLED = 2000;

export interface RowRead {
  read: Read;
  /** The earliest place in its sequence that it reads. */
  place: number;
}

interface Reach {
  rows: RowRead[];
  /** Subscripts that are certain to be outside their array. */
  outside: { origin: Origin; position: number; size: Term }[];
}

/** One term that evaluates all that a statement does. */
export function evaluationOf(statement: Repeated, terms: readonly Term[]): Term {
  return reduce("sum", statement.binders, choose(statement.guard, call("invoke", ...terms), ZERO));
}

/** Whether conditions on a binder may decide which rows or positions are read. */
function decidesReach(binder: Binder, body: Term): boolean {
  return subterms([body]).some((term) => {
    if (isCall(term, "checked")) return term.free.has(binder) && term.args[0].variables.size === 0;
    if (term.kind !== "read") return false;
    return term.variable.axes.some(
      ({ kind }, axis) => kind === "rows" && term.args[axis].free.has(binder),
    );
  });
}

/** The variables that say how far back a row is read, as `d` does in `x[t-d]`. */
function drawnLagsIn(root: Term): Set<Variable> {
  const rowsOf = (term: Term): Term[] =>
    term.kind === "read"
      ? term.args.filter((_, axis) => term.variable.axes[axis].kind === "rows")
      : [];
  return new Set(
    subterms([root])
      .flatMap(rowsOf)
      .flatMap(({ variables }) => [...variables]),
  );
}

const OPPOSITES = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;

/** The comparison that holds where this one fails, if it is one. */
function oppositeOf(condition: Term): Term[] {
  if (condition.kind !== "call" || !(condition.operation in OPPOSITES)) return [];
  return [call(OPPOSITES[condition.operation as keyof typeof OPPOSITES], ...condition.args)];
}

/**
 * What a term reads when its rows stand `past` rows after the first modelled one, overrides and
 * conditions followed.
 */
export function reachOf(root: Term, lagRows: number, past: number): Reach {
  const reach: Reach = { rows: [], outside: [] };
  const place = rewriter((term) => {
    if (isCall(term, "lagRows")) return number(lagRows);
    if (!isCall(term, "place")) return undefined;
    const [row] = term.args;
    // A fixed row below the first is reported as a subscript, and no lag rows can supply it.
    if (isCall(row, "checked") && isNumber(row.args[0]))
      return number(Math.max(0, row.args[0].value));
    // The last try stands for all later rows too, so it must decide no condition.
    return past < ROWS_TRIED
      ? number(lagRows + (isCall(row, "lastRow") ? ROWS_TRIED : past))
      : undefined;
  });
  const laterPlace = rewriter((term) =>
    isCall(term, "place") ? number(lagRows + past) : undefined,
  );
  const seen = new Set<string>();
  let unrolled = 0;

  const drawnLags = drawnLagsIn(root);
  const onLags = (facts: Term[]): Term[] =>
    facts.filter(({ variables }) => [...variables].some((one) => drawnLags.has(one)));

  /** `outer` holds the conditions on drawn lags under which the term is evaluated. */
  const visit = (term: Term, outer: readonly Term[]): void => {
    const key = [term, ...outer].map((one) => one.key).join();
    if (seen.has(key)) return;
    seen.add(key);
    // What is known of one row, or of a binder outside, says nothing of one that is bound again.
    const isRebound = (fact: Term): boolean =>
      "bound" in term &&
      term.bound.some((bound) => bound.dimension.kind === "rows" || fact.free.has(bound));
    const known = outer.filter((fact) => !isRebound(fact));
    if (term.kind === "if" && drawnLags.size > 0) {
      const [condition, then, otherwise] = term.args;
      visit(condition, known);
      visit(then, [...known, ...onLags(conjuncts(condition))]);
      return visit(otherwise, [...known, ...onLags(oppositeOf(condition))]);
    }
    if ("bound" in term) {
      const binder = term.bound.find(
        (bound) =>
          bound.dimension.kind !== "rows" &&
          term.args[0].free.has(bound) &&
          decidesReach(bound, term.args[0]),
      );
      const size =
        binder && (fixedSize(binder.dimension) ?? (binder.dimension.twin ? 1 : undefined));
      if (binder && size && (unrolled += size) <= MOST_UNROLLED) {
        for (let position = 0; position < size; position++) {
          const body = substitute(term.args[0], [binder], [number(position)]);
          visit(reduce("sum", term.bound, body), known);
        }
        return;
      }
      // However many positions the data bring, there is a first.
      if (binder && !size)
        visit(reduce("sum", term.bound, substitute(term.args[0], [binder], [ZERO])), known);
    }
    if (term.kind === "read") {
      const axis = term.variable.axes.findIndex(({ kind }) => kind === "rows");
      const where = axis < 0 ? undefined : laterPlace(place(call("place", term.args[axis])));
      if (where) {
        const guarded = leastGap(where, ZERO, known.map(laterPlace));
        reach.rows.push({ read: term, place: Math.max(rangeOf(where).low, guarded) });
      }
    }
    if (term.kind === "call" && term.origin) {
      const [position, size] = term.args;
      const isOutside = isNumber(position) && (position.value < 0 || isNumber(size));
      if (isOutside) reach.outside.push({ origin: term.origin, position: position.value, size });
    }
    for (const arg of term.args) visit(arg, known);
  };
  visit(place(root), []);
  return reach;
}

/** Replaces the number of lag rows, and decides what is true of every row from `earliest` on. */
export function settler(
  lagRows: number,
  earliest: number = lagRows,
  only?: Binder,
): (term: Term) => Term {
  const count = rewriter((term) => (isCall(term, "lagRows") ? number(lagRows) : undefined));
  const decide = rewriter((term) => {
    if (term.kind !== "call" || !isCall(term, "<", "<=", ">", ">=", "==", "!=")) return undefined;
    const [left, right] = term.args;
    if (!isCall(left, "place") || !isNumber(right)) return undefined;
    const [row] = left.args;
    if (row.kind !== "binder" || (only && row.key !== at(only).key)) return undefined;
    const isSettled =
      right.value < earliest || (right.value === earliest && isCall(term, "<", ">="));
    return isSettled ? call(term.operation, number(earliest), right) : undefined;
  });
  return (term) => decide(count(term));
}
