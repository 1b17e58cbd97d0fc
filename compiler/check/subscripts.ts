import type { Expression, Span, Subscript } from "../../grammar/index.js";
import { mistake } from "../mistakes.js";
import {
  ONE,
  ZERO,
  add,
  at,
  call,
  checked,
  sizeOf,
  splitConstant,
  subtract,
} from "../term/algebra.js";
import { offsetFrom, rangeOf } from "../term/range.js";
import { type Dimension, type Term, fixedSize, isCall, setOf } from "../term/term.js";
import { subterms } from "../term/traverse.js";
import { claimForKeys } from "./keys.js";
import type { Model } from "./model.js";
import { sliceOf } from "./ranges.js";
import { claimForRuns } from "./runs.js";
import { type Scope, rowBinderIn } from "./scope.js";
import { OPEN_AXIS, type Value, scalarTerm } from "./value.js";

/** Whether a position can only be an element of the set that has already been made. */
function isMade(position: Term, set: Dimension): boolean {
  if (position.kind === "number") return true;
  if (position.kind === "if") return position.args.slice(1).every((arg) => isMade(arg, set));
  const { rest, constant } = splitConstant(position);
  if (constant !== 0) return constant < 0 && isMade(rest, set);
  if (position.kind === "binder") return position.binder.dimension === set;
  return position.kind === "read" && position.variable.labelsOf === set;
}

/** A subscript as a position from 0, checked now where it can be and at run time where not. */
export function positionIn(model: Model, axis: Dimension, subscript: Value, span: Span): Term {
  const dimension = setOf(axis);
  const text = model.report.textOf(span);
  const position = subtract(scalarTerm(subscript, "A subscript", span), ONE);
  if (!position.integer) throw mistake(span, "subscriptNotInteger", text);
  const chosen = add(position, ONE);
  if (chosen.kind === "read" && chosen.variable.domain === "binary") {
    throw mistake(span, "binarySubscript", text);
  }
  const { labelsOf } = subscript;
  if (labelsOf === dimension || dimension === OPEN_AXIS) return position;

  const range = rangeOf(position);
  if (dimension.kind === "unbounded") {
    claimForRuns(model, position, dimension);
    claimForKeys(position, dimension);
    if (!isMade(position, dimension)) throw mistake(span, "badUnboundedSubscript", dimension.name);
    if (range.low >= 0) return position;
  } else if (labelsOf && (position.kind !== "binder" || labelsOf.kind !== "finite")) {
    model.sizes.unify(labelsOf, dimension, span);
    return position;
  } else if (labelsOf && sizeOf(labelsOf).key === sizeOf(dimension).key) return position;
  else if (position.variables.size === 0 && range.low >= 0) {
    if (range.high < (fixedSize(dimension) ?? 1)) return position;
  }
  return checked(position, sizeOf(dimension), { text, span });
}

function rowOf(model: Model, subscript: Expression, scope: Scope): Term {
  const { span } = subscript;
  if (
    subscript.kind === "name" &&
    !model.symbols.declared.has(subscript.text) &&
    !scope.has(subscript.text)
  ) {
    const row = rowBinderIn(scope);
    if (subscript.text === "first") return call("firstRow", row ? at(row) : ZERO);
    if (subscript.text === "last") return call("lastRow");
    if (subscript.text === "before") throw mistake(span, "badRow");
  }
  // As a number, a row is its place in its sequence, from 1.
  const wanted = subtract(scalarTerm(model.evaluate(subscript, scope), "A row", span), ONE);
  if (wanted.kind === "number" && wanted.integer) {
    return checked(wanted, sizeOf(model.rows), { text: model.report.textOf(span), span });
  }
  const isPlace = (term: Term): boolean => isCall(term, "place");
  const offset = offsetFrom(wanted, isPlace);
  const isLag = offset?.integer && !subterms([offset]).some(isPlace);
  if (!offset || !isLag) throw mistake(span, "badRow");
  const { low, high } = rangeOf(offset);
  if (high > 0 || low === -Infinity) throw mistake(span, "badRow");
  return add((subterms([wanted]).find(isPlace) as Term).args[0], offset);
}

export function evaluateSubscript(model: Model, expression: Subscript, scope: Scope): Value {
  const base = model.evaluate(expression.base, scope);
  const { subscripts, span } = expression;
  if (subscripts.length > base.dims.length) {
    const text = model.report.textOf(expression.base.span);
    throw mistake(span, "tooManySubscripts", text, base.dims.length);
  }
  const slices = subscripts.map((subscript, axis) =>
    subscript.kind === "range" ? sliceOf(model, base.dims[axis], subscript, scope) : undefined,
  );
  const startOf = (subscript: Expression, axis: number): Term =>
    base.dims[axis].kind === "rows"
      ? rowOf(model, subscript, scope)
      : positionIn(model, base.dims[axis], model.evaluate(subscript, scope), subscript.span);
  let starts: Term[] | undefined;
  return {
    dims: [...slices.flatMap((slice) => slice?.axis ?? []), ...base.dims.slice(subscripts.length)],
    labelsOf: base.labelsOf,
    element(positions) {
      starts ??= subscripts.map((one, axis) => slices[axis]?.offset ?? startOf(one, axis));
      const rest = [...positions];
      const leading = starts.map((start, axis) =>
        slices[axis] ? add(rest.shift() as Term, start) : start,
      );
      return base.element([...leading, ...rest]);
    },
  };
}
