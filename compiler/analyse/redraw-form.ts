import { ONE, ZERO, add, at, divide, multiply, read, total } from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import { type Binder, type Term, type Variable, isBinder, isCall } from "../term/term.js";
import { rewriter, substitute, subterms, unchecked } from "../term/traverse.js";

/** Transition probabilities as `stay * (to == from) + leave * target`: diagonal plus rank one. */
export interface RedrawForm {
  /** These two may read the label that is left, but not the one that is entered. */
  stay: Term;
  leave: Term;
  /** The reverse. */
  target: Term;
}

const MOST_ADDENDS = 16;

/** A term as a sum of products, multiplied out only as far as `isOpened` asks. */
function productsOf(term: Term, isOpened: (term: Term) => boolean): Term[][] | undefined {
  const [left, right] = term.args;
  if (isCall(term, "/"))
    return productsOf(left, isOpened)?.map((factors) => [...factors, divide(ONE, right)]);
  if (!isCall(term, "*") && !(isCall(term, "+") && isOpened(term))) return [[term]];
  const [first, second] = [left, right].map((side) => productsOf(side, isOpened));
  if (!first || !second) return undefined;
  const products = isCall(term, "+")
    ? [...first, ...second]
    : first.flatMap((one) => second.map((other) => [...one, ...other]));
  return products.length <= MOST_ADDENDS ? products : undefined;
}

/** A covariate, such as a distance, is taken to have the sign that suits. The filter stops if not. */
function isNeverNegative(term: Term): boolean {
  const positive = (variable: Variable): Variable => ({
    ...variable,
    name: `size of ${variable.name}`,
    range: { low: 0, high: Infinity },
  });
  const withPositiveData = rewriter((part) =>
    part.kind === "read" && part.variable.role === "data"
      ? read(positive(part.variable), part.args)
      : undefined,
  );
  return rangeOf(withPositiveData(term)).low >= 0;
}

/** The form of the probability of moving from one label to another, if it has it. */
export function redrawFormOf(probability: Term, from: Binder, to: Binder): RedrawForm | undefined {
  const isStay = (term: Term): boolean =>
    isCall(term, "==") &&
    [from, to].every((label) => term.args.some((side) => isBinder(unchecked(side), label)));
  const products = productsOf(probability, (term) => subterms([term]).some(isStay)) ?? [];
  const stays = products.filter((factors) => factors.some(isStay));
  const moves = products.filter((factors) => !factors.some(isStay));
  if (stays.length === 0 || moves.length === 0) return undefined;

  const product = (factors: Term[]): Term => factors.reduce(multiply, ONE);
  const stay = stays
    .map((factors) => product(factors.filter((factor) => !isStay(factor))))
    .reduce(add, ZERO);
  const factors = moves.length === 1 ? moves[0] : [total(moves.map(product))];
  const form = {
    stay: substitute(stay, [to], [at(from)]),
    leave: product(factors.filter(({ free }) => !free.has(to))),
    target: product(factors.filter(({ free }) => free.has(to))),
  };
  return !form.target.free.has(from) && Object.values(form).every(isNeverNegative)
    ? form
    : undefined;
}
