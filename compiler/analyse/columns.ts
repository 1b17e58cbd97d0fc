// A regression's design as a sum of columns, each a weight that no row changes times a basis.
import { ONE, ZERO, add, divide, multiply, negate } from "../term/algebra.js";
import { type Binder, type Term, isCall } from "../term/term.js";

export interface Column {
  weight: Term;
  basis: Term;
}

const MOST_COLUMNS = 8;

/** A term as such a sum. Parameters mostly fall into the weights, which leaves the bases to the data. */
export function columnsOf(term: Term, rows: readonly Binder[]): Column[] {
  if (!rows.some((binder) => term.free.has(binder))) return [{ weight: term, basis: ONE }];
  const [left, right] = term.args;
  const of = (part: Term): Column[] => columnsOf(part, rows);
  const negated = (part: Term): Column[] =>
    of(part).map(({ weight, basis }) => ({ weight: negate(weight), basis }));
  let columns: Column[] = [];
  if (isCall(term, "negate")) columns = negated(left);
  else if (isCall(term, "+")) columns = [...of(left), ...of(right)];
  else if (isCall(term, "-")) columns = [...of(left), ...negated(right)];
  else if (isCall(term, "*")) {
    const others = of(right);
    columns = of(left).flatMap((a) =>
      others.map((b) => ({
        weight: multiply(a.weight, b.weight),
        basis: multiply(a.basis, b.basis),
      })),
    );
  } else if (isCall(term, "/") && !rows.some((binder) => right.free.has(binder)))
    columns = of(left).map(({ weight, basis }) => ({ weight: divide(weight, right), basis }));
  const byBasis = new Map<string, Column>();
  for (const { weight, basis } of columns)
    byBasis.set(basis.key, { basis, weight: add(byBasis.get(basis.key)?.weight ?? ZERO, weight) });
  const isSplit = byBasis.size > 0 && byBasis.size <= MOST_COLUMNS;
  return isSplit ? [...byBasis.values()] : [{ weight: ONE, basis: term }];
}
