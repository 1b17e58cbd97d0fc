// The factors of a path of breaks, which `Breaks` lines and `run` share.
import { POINT_MASS } from "../distributions/structured.js";
import { type Factor, readAt } from "../graph/graph.js";
import {
  ONE,
  ZERO,
  all,
  at,
  call,
  choose,
  equal,
  not,
  read,
  scalar,
  sizeOf,
  subtract,
} from "../term/algebra.js";
import type { Binder, Term, Variable } from "../term/term.js";

export function pointMass(
  base: Pick<Factor, "variable" | "binders" | "guard" | "span">,
  point: Term,
): Factor {
  const { variable, binders, guard, span } = base;
  const value = scalar(readAt(variable as Variable, binders));
  const args = { point: scalar(point) };
  return { kind: "factor", variable, binders, guard, span, value, family: POINT_MASS, args };
}

/** A chain of breaks starts at its first label, and over a finite set its last label absorbs. */
export function breaksFactors(factor: Factor, variable: Variable, hasOwnStart: boolean): Factor[] {
  const set = variable.labelsOf;
  const row = factor.binders.find(({ dimension }) => dimension.kind === "rows") as Binder;
  const isFirst = equal(call("place", at(row)), call("lagRows"));
  const previous = read(
    variable,
    factor.binders.map((binder) => (binder === row ? subtract(at(row), ONE) : at(binder))),
  );
  const absorbs = set?.kind === "finite" ? equal(previous, subtract(sizeOf(set), ONE)) : ZERO;
  const hazard = choose(absorbs, ZERO, factor.args.hazard.body);
  const args = { hazard: scalar(hazard), previous: scalar(previous) };
  const later = { ...factor, args, guard: all(factor.guard, not(isFirst)) };
  if (hasOwnStart) return [later];
  return [pointMass({ ...factor, guard: all(factor.guard, isFirst) }, ZERO), later];
}
