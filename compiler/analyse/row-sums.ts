import { type Repeated, rowBinderOf } from "../graph/graph.js";
import {
  ONE,
  TRUE,
  ZERO,
  call,
  choose,
  conjuncts,
  divide,
  local,
  multiply,
  negate,
  number,
  total,
} from "../term/algebra.js";
import { type Binder, type Term, type Variable, isBinder, isCall } from "../term/term.js";
import { mentions, replacer } from "../term/traverse.js";
import type { Contribution } from "./blanket.js";

const MOST_PRODUCTS = 64;

/** Stands for the array of a step's sums, until that has a name. */
export const SUMS: Term = local("the sums");

/** Statistics that one pass adds up, at consecutive places of `SUMS` from `start`. */
export interface RowSums extends Repeated {
  start: number;
  terms: Term[];
}

type Product = [ofVariables: Term, ofRow: Term];

/** A term as a sum of products, each of a part without the row and a part without the variables. */
function productsOf(
  term: Term,
  variables: readonly Variable[],
  binders: readonly Binder[],
): Product[] | undefined {
  if (!mentions(term, variables)) return [[ONE, term]];
  if (!binders.some((binder) => term.free.has(binder))) return [[term, ONE]];
  if (!isCall(term, "+", "-", "*", "/", "negate")) return undefined;
  const [left, right] = term.args.map((arg) => productsOf(arg, variables, binders));
  const negated = (products: Product[]): Product[] => products.map(([a, b]) => [negate(a), b]);
  if (isCall(term, "negate")) return left && negated(left);
  if (!left || !right || left.length * right.length > MOST_PRODUCTS) return undefined;
  if (isCall(term, "+", "-")) return [...left, ...(isCall(term, "-") ? negated(right) : right)];
  if (isCall(term, "/") && right.length > 1) return undefined;
  const join = isCall(term, "*") ? multiply : divide;
  return left.flatMap(([a, b]) => right.map(([c, d]): Product => [join(a, c), join(b, d)]));
}

/** Under the guard `s[t] == k`, the label is the element. */
export function withLabelsKnown({ guard, term }: Contribution, element: readonly Binder[]): Term {
  const pins = conjuncts(guard).filter(
    (test) =>
      isCall(test, "==") &&
      test.args[0].kind === "read" &&
      element.some((binder) => isBinder(test.args[1], binder)),
  );
  const [labels, elements] = [0, 1].map((side) => pins.map(({ args }) => args[side]));
  return replacer(labels, elements)(term);
}

/** The same density, with its passes over the rows replaced by sufficient statistics where they can be. */
export function onRowSums(
  whole: readonly Contribution[],
  variables: readonly Variable[],
  element: readonly Binder[],
): { density: Contribution[]; sums: RowSums[] } {
  const sums: RowSums[] = [];
  const density = whole.map((contribution) => {
    const { binders, guard } = contribution;
    if (!rowBinderOf(contribution) || mentions(guard, variables)) return contribution;
    const products = productsOf(withLabelsKnown(contribution, element), variables, binders);
    if (!products) return contribution;
    const start = sums.reduce((count, { terms }) => count + terms.length, 0);
    const terms = [ONE, ...products.map(([, ofRow]) => ofRow)].filter(
      (term, at, list) => list.findIndex(({ key }) => key === term.key) === at,
    );
    sums.push({ binders, guard, start, terms });
    const sumOf = (term: Term): Term =>
      call("entry", SUMS, number(start + terms.findIndex(({ key }) => key === term.key)));
    const sum = total(products.map(([own, ofRow]) => multiply(own, sumOf(ofRow))));
    // With no rows, a value that would be invalid in one is as good as any.
    return { binders: [], guard: TRUE, term: choose(call(">", sumOf(ONE), ZERO), sum, ZERO) };
  });
  return { density, sums };
}
