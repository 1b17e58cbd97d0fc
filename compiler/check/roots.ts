// `root(expression for x in a..b)`
import type { Call } from "../../grammar/index.js";
import { mistake } from "../mistakes.js";
import { TRUE, ZERO, all, call, choose, local, not } from "../term/algebra.js";
import { inLogs } from "../term/in-logs.js";
import { type Term, isCall, isNumber } from "../term/term.js";
import { mayStop, subterms, withArgs } from "../term/traverse.js";
import type { Model } from "./model.js";
import type { Scope } from "./scope.js";
import { SPECIAL_FORMS } from "./built-in-names.js";
import { type Value, scalarTerm, scalarValue } from "./value.js";

/** The parameters of the function that is written for a root. */
export const [UNKNOWN, INPUTS] = ["unknown", "inputs"];

/** An expression as a function of its unknown and of its largest parts that do not hold that. */
function closed(expression: Term, unknown: Term): { body: Term; inputs: Term[] } | undefined {
  const holds = (term: Term): boolean => subterms([term]).some(({ key }) => key === unknown.key);
  const moving = subterms([expression], holds).filter(holds);
  if (moving.some((term) => "bound" in term || term.kind === "read")) return undefined;
  const inputs: Term[] = [];
  const isMoving = (term: Term): boolean => moving.some(({ key }) => key === term.key);
  const done = new Map<string, Term>();
  const convert = (term: Term, guard: Term): Term => {
    if (isNumber(term)) return term;
    if (term.key === unknown.key) return local(UNKNOWN);
    if (!isMoving(term))
      return local(`${INPUTS}[${inputs.push(choose(guard, term, ZERO)) - 1}]`, term.integer);
    const [first, yes, no] = term.args;
    if (term.kind === "if" && !isMoving(first)) {
      const branches = [visit(yes, all(guard, first)), visit(no, all(guard, not(first)))];
      return withArgs(term, [visit(first, guard), ...branches]);
    }
    // The first argument of these names a function, and is no value.
    const kept = isCall(term, "root", "invoke") ? 1 : 0;
    const rest = term.args.slice(kept).map((arg) => visit(arg, guard));
    return withArgs(term, [...term.args.slice(0, kept), ...rest]);
  };
  const visit = (term: Term, within: Term): Term => {
    // Inputs are evaluated beforehand, so one that may not exist keeps the conditions around it.
    const guard = mayStop(term) ? within : TRUE;
    const place = `${term.key} if ${guard.key}`;
    if (!done.has(place)) done.set(place, convert(term, guard));
    return done.get(place) as Term;
  };
  return { body: visit(expression, TRUE), inputs };
}

export function root(model: Model, { args, span }: Call, scope: Scope): Value {
  const search = args.length === 1 && !args[0].label ? args[0].value : undefined;
  if (search?.kind !== "comprehension" || !search.range)
    throw mistake(span, "functionArguments", "root", SPECIAL_FORMS.root);
  const [{ text: name }] = search.indices;
  const unknown = local(`${UNKNOWN} at ${span.start}`);
  const value = model.evaluate(search.body, new Map(scope).set(name, scalarValue(unknown)));
  const ends = [search.range.from, search.range.to].map((end) => ({
    value: model.evaluate(end, scope),
    span: end.span,
  }));
  return {
    dims: [],
    element() {
      const expression = inLogs(scalarTerm(value, "The expression of a root", search.body.span));
      const parts = closed(expression, unknown);
      if (!parts) throw mistake(search.body.span, "unknownInsideSum", name);
      if (!subterms([expression]).some(({ key }) => key === unknown.key))
        throw mistake(search.body.span, "unknownUnused", name);
      const bracket = ends.map((end) => scalarTerm(end.value, "An end of a range", end.span));
      return call("root", parts.body, ...bracket, ...parts.inputs);
    },
  };
}
