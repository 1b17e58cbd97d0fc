// `root(expression for x in a..b)`
import type { Call } from "../../grammar/index.js";
import { mistake } from "../mistakes.js";
import { call, local } from "../term/algebra.js";
import { inLogs } from "../term/in-logs.js";
import { type Term, isCall, isNumber } from "../term/term.js";
import { subterms, withArgs } from "../term/traverse.js";
import { type Scope, evaluate } from "./evaluate.js";
import type { Model } from "./model.js";
import { type Value, scalarTerm, scalarValue } from "./value.js";

/** The parameters of the function that is written for a root. */
export const [UNKNOWN, INPUTS] = ["unknown", "inputs"];

/** An expression as a function of its unknown and of its largest parts that do not hold that. */
function closed(expression: Term, unknown: Term): { body: Term; inputs: Term[] } | undefined {
  const holds = (term: Term): boolean => subterms([term]).some(({ key }) => key === unknown.key);
  const moving = subterms([expression], holds).filter(holds);
  if (moving.some((term) => "bound" in term || term.kind === "read")) return undefined;
  const inputs: Term[] = [];
  const done = new Map<string, Term>([[unknown.key, local(UNKNOWN)]]);
  const convert = (term: Term): Term => {
    if (isNumber(term)) return term;
    if (!moving.some(({ key }) => key === term.key))
      return local(`${INPUTS}[${inputs.push(term) - 1}]`, term.integer);
    // The first argument of these names a function, and is no value.
    const kept = isCall(term, "root", "invoke") ? 1 : 0;
    return withArgs(term, [...term.args.slice(0, kept), ...term.args.slice(kept).map(visit)]);
  };
  const visit = (term: Term): Term => {
    if (!done.has(term.key)) done.set(term.key, convert(term));
    return done.get(term.key) as Term;
  };
  return { body: visit(expression), inputs };
}

export function root(model: Model, { args, span }: Call, scope: Scope): Value {
  const search = args.length === 1 && !args[0].label ? args[0].value : undefined;
  if (search?.kind !== "comprehension" || !search.range)
    throw mistake(span, "functionArguments", "root", "root(expression for x in low..high)");
  const [{ text: name }] = search.indices;
  const unknown = local(`${UNKNOWN} at ${span.start}`);
  const value = evaluate(model, search.body, new Map(scope).set(name, scalarValue(unknown)));
  const ends = [search.range.from, search.range.to].map((end) => ({
    value: evaluate(model, end, scope),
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
