import { ONE, ZERO, add, call, negate, number } from "../term/algebra.js";
import { type Binder, type Term, fixedSize, isCall, isNumber } from "../term/term.js";
import { mayStop, substitute } from "../term/traverse.js";
import type { Contribution } from "./blanket.js";

/** A term that is free of the row, times one that is free of the state. */
interface Product {
  ofState: Term;
  ofRow: Term;
}

/** `level + weight * gap^2` on the rows where the guard holds, and 0 on the rest. */
export interface SquareForm {
  guard: Term;
  /** Free of the row. */
  level: Term;
  weight: Product;
  /** To be added up. */
  gap: Product[];
}

const MOST_PRODUCTS = 12;

function merged(products: readonly Product[]): Product[] | undefined {
  const kept: Product[] = [];
  for (const product of products) {
    const { ofState, ofRow } = product;
    const sameRow = kept.find((other) => other.ofRow.key === ofRow.key);
    const sameState = kept.find((other) => other.ofState.key === ofState.key);
    if (sameRow) sameRow.ofState = add(sameRow.ofState, ofState);
    else if (sameState) sameState.ofRow = add(sameState.ofRow, ofRow);
    else kept.push({ ...product });
  }
  return kept.length <= MOST_PRODUCTS ? kept : undefined;
}

/** A function that writes a term as a short sum of products, if it can. */
function separator(state: Binder, row: Binder): (term: Term) => Product[] | undefined {
  const done = new Map<string, Product[] | undefined>();
  const joined = (...sums: (Product[] | undefined)[]): Product[] | undefined =>
    sums.every((sum) => sum !== undefined) ? merged(sums.flat()) : undefined;
  const negated = (term: Term): Product[] | undefined =>
    visit(term)?.map(({ ofState, ofRow }) =>
      isNumber(ofState) && !isNumber(ofRow)
        ? { ofState, ofRow: negate(ofRow) }
        : { ofState: negate(ofState), ofRow },
    );

  const compute = (term: Term): Product[] | undefined => {
    if (!term.free.has(row)) return [{ ofState: term, ofRow: ONE }];
    if (!term.free.has(state)) return [{ ofState: ONE, ofRow: term }];
    const [first, second] = term.args;
    if (term.kind === "reduce" && term.reduction === "sum" && term.bound.length === 1) {
      const length = fixedSize(term.bound[0].dimension) ?? Infinity;
      if (length > MOST_PRODUCTS) return undefined;
      return joined(
        ...Array.from({ length }, (_, i) => visit(substitute(first, term.bound, [number(i)]))),
      );
    }
    if (isCall(term, "+")) return joined(visit(first), visit(second));
    if (isCall(term, "-")) return joined(visit(first), negated(second));
    if (isCall(term, "negate")) return negated(first);
    if (!isCall(term, "*", "/")) return undefined;
    const operation = isCall(term, "*") ? "*" : "/";
    let [sum, by] = [visit(first), visit(second)];
    if (operation === "*" && sum?.length === 1) [sum, by] = [by, sum];
    if (by?.length !== 1) return undefined;
    const [factor] = by;
    return sum?.map(({ ofState, ofRow }) => ({
      ofState: call(operation, ofState, factor.ofState),
      ofRow: call(operation, ofRow, factor.ofRow),
    }));
  };
  const visit = (term: Term): Product[] | undefined => {
    if (!done.has(term.key)) done.set(term.key, compute(term));
    return done.get(term.key);
  };
  return visit;
}

function summandsOf(term: Term): Term[] {
  return isCall(term, "+") ? term.args.flatMap(summandsOf) : [term];
}

/** Recognises the score of one normal child whose mean and precision split by state and by row. */
export function squareFormOf(
  scores: readonly Contribution[],
  state: Binder,
  row: Binder,
): SquareForm | undefined {
  if (scores.length !== 1) return undefined;
  const [{ binders, guard, term }] = scores;
  if (binders.length > 0 || guard.free.has(state)) return undefined;
  const summands = summandsOf(term);
  const [varying, ...others] = summands.filter((summand) => summand.free.has(row));
  if (!varying || others.length > 0 || !isCall(varying, "*")) return undefined;
  const [factor, square] = varying.args;
  if (!isCall(square, "*") || square.args[0].key !== square.args[1].key) return undefined;

  const separate = separator(state, row);
  const [weights, gap] = [separate(factor), separate(square.args[0])];
  if (weights?.length !== 1 || !gap?.length) return undefined;
  const level = summands.filter((summand) => summand !== varying).reduce(add, ZERO);
  // The state's parts leave the guard, which a subscript that may stop the run must not.
  const unguarded = [level, ...[...weights, ...gap].map(({ ofState }) => ofState)];
  if (mayStop(...unguarded)) return undefined;
  return { guard, level, weight: weights[0], gap };
}
