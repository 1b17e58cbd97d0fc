// Reverse-mode differentiation, one level of sums and conditions at a time.
import { ZERO, add, multiply } from "./algebra.js";
import { PARTIALS } from "./derivative.js";
import { type Term, type Variable, isNumber } from "./term.js";
import { mentions } from "./traverse.js";

/** A read, a sum or a condition, with the derivative of the whole in it. */
interface Adjoint {
  part: Term;
  slope: Term;
}

function moves(term: Term, variables: readonly Variable[]): boolean {
  return !term.integer && mentions(term, variables);
}

const isImpossible = (term: Term): boolean => isNumber(term) && !Number.isFinite(term.value);

/**
 * Whether every operation between a term and these variables has a derivative. A threshold makes
 * steps that no gradient sees, so a condition may read them only to rule values out.
 */
export function isDifferentiable(root: Term, variables: readonly Variable[]): boolean {
  const seen = new Set<string>();
  const visit = (term: Term): boolean => {
    if (seen.has(term.key) || !mentions(term, variables)) return true;
    seen.add(term.key);
    if (term.kind === "read") return !term.args.some((index) => mentions(index, variables));
    if (term.kind === "if") {
      const [condition, ...branches] = term.args;
      const isSteady = !mentions(condition, variables) || branches.some(isImpossible);
      return isSteady && branches.every(visit);
    }
    const isKnown =
      term.kind === "reduce"
        ? term.reduction === "sum"
        : term.kind === "call" && term.operation in PARTIALS;
    return isKnown && term.args.every(visit);
  };
  return visit(root);
}

/** Carries `seed` down through the calls of a differentiable term. */
export function adjointsOf(root: Term, seed: Term, variables: readonly Variable[]): Adjoint[] {
  const childrenFirst = new Map<string, Term>();
  const visit = (term: Term): void => {
    if (childrenFirst.has(term.key) || !moves(term, variables)) return;
    if (term.kind === "call") term.args.forEach(visit);
    childrenFirst.set(term.key, term);
  };
  visit(root);
  const slopes = new Map([[root.key, seed]]);
  const ends: Adjoint[] = [];
  for (const part of [...childrenFirst.values()].reverse()) {
    const slope = slopes.get(part.key) ?? ZERO;
    if (isNumber(slope, 0)) continue;
    if (part.kind !== "call") {
      if (part.kind !== "read" || variables.includes(part.variable)) ends.push({ part, slope });
      continue;
    }
    const partials = PARTIALS[part.operation]?.(part, ...part.args) ?? [];
    part.args.forEach((arg, at) => {
      if (moves(arg, variables))
        slopes.set(arg.key, add(slopes.get(arg.key) ?? ZERO, multiply(slope, partials[at])));
    });
  }
  return ends;
}
