// `a..b` in a subscript, and after `for i in`.
import type { Comprehension, Range } from "../../grammar/index.js";
import { mistake } from "../mistakes.js";
import {
  ONE,
  TRUE,
  ZERO,
  add,
  all,
  array,
  at,
  call,
  choose,
  divide,
  number,
  reduce,
  sizeOf,
  subtract,
} from "../term/algebra.js";
import { rangeOf } from "../term/range.js";
import { type Binder, type Dimension, type Term, isNumber, newBinder } from "../term/term.js";
import { substitute, subterms } from "../term/traverse.js";
import { MOST } from "./limits.js";
import { wholeValue } from "./matrices.js";
import type { Model } from "./model.js";
import { reduceOver } from "./reductions.js";
import type { Scope } from "./scope.js";
import { type Value, scalarTerm, scalarValue, tensorOf, unnamedAxis } from "./value.js";

export const RANGE_REDUCTIONS: readonly string[] = ["sum", "mean", "prod"];

function endsOf(model: Model, { from, to }: Range, scope: Scope): Term[] {
  return [from, to].map((end) => {
    const term = scalarTerm(model.evaluate(end, scope), "An end of a range", end.span);
    if (!term.integer) throw mistake(end.span, "rangeNotInteger", model.report.textOf(end.span));
    return term;
  });
}

function isKnownAtStart(term: Term): boolean {
  return term.free.size === 0 && [...term.variables].every(({ role }) => role === "summary");
}

const lengthOf = (from: Term, to: Term): Term => add(subtract(to, from), ONE);

/** The positions of a range that gives an array its shape: their axis, and the first of them. */
function fixedRange(model: Model, range: Range, scope: Scope): { axis: Dimension; from: Term } {
  const [from, to] = endsOf(model, range, scope);
  if (![from, to].every(isKnownAtStart)) throw mistake(range.span, "rangeNotFixed");
  const length = lengthOf(from, to);
  if (isNumber(length) && length.value < 1) throw mistake(range.span, "emptyRange");
  return { axis: model.axisOfSize(length, range.span), from };
}

/** A stretch of an axis: its own axis, and its offset in the whole. */
export function sliceOf(
  model: Model,
  whole: Dimension,
  range: Range,
  scope: Scope,
): { axis: Dimension; offset: Term } {
  const { span } = range;
  if (whole.kind !== "finite" || !whole.size) throw mistake(span, "badSlice");
  const { axis, from } = fixedRange(model, range, scope);
  const offset = subtract(from, ONE);
  const size = sizeOf(whole);
  const ends = [
    [from, call("max", from, ONE)],
    [add(offset, sizeOf(axis)), call("min", add(offset, sizeOf(axis)), size)],
  ];
  for (const [end, inside] of ends) {
    if (isNumber(end) && isNumber(inside) && end.value !== inside.value) {
      const last = isNumber(size) ? String(size.value) : "the end";
      throw mistake(span, "outOfRange", model.report.textOf(span), end.value, last);
    }
    model.sizes.unify(unnamedAxis(end), unnamedAxis(inside), span);
  }
  return { axis, offset };
}

function bodyAt(model: Model, { body, indices }: Comprehension, scope: Scope, index: Value): Value {
  return model.evaluate(body, new Map(scope).set(indices[0].text, index));
}

/** `[body for i in a..b]` */
export function listOver(model: Model, whole: Comprehension, range: Range, scope: Scope): Value {
  const { axis, from } = fixedRange(model, range, scope);
  const binder = newBinder(axis, whole.indices[0].text);
  const body = bodyAt(model, whole, scope, scalarValue(add(at(binder), from)));
  return {
    dims: [axis, ...body.dims],
    labelsOf: body.labelsOf,
    element: ([position, ...rest]) => substitute(body.element(rest), [binder], [position]),
  };
}

/** A range as part of the widest one that its ends allow. */
interface Window {
  binder: Binder;
  index: Term;
  isInside: Term;
  length: Term;
}

function windowOf(model: Model, name: string, range: Range, scope: Scope): Window {
  const [from, to] = endsOf(model, range, scope);
  const [lowest, highest] = [from, to].map((end, side) => {
    if (isKnownAtStart(end)) return end;
    const { low, high } = rangeOf(end);
    const bound = side === 0 ? Math.ceil(low) : Math.floor(high);
    if (Number.isFinite(bound)) return number(bound);
    const { span } = side === 0 ? range.from : range.to;
    throw mistake(span, "rangeNotBounded", model.report.textOf(span));
  });
  const widest = lengthOf(lowest, highest);
  if (isNumber(widest) && widest.value > MOST.positions)
    throw mistake(range.span, "tooLarge", "positions in a range", MOST.positions);
  const binder = newBinder(unnamedAxis(call("max", widest, ZERO)), name);
  const index = add(at(binder), lowest);
  const isInside = all(
    from === lowest ? TRUE : call(">=", index, from),
    to === highest ? TRUE : call("<=", index, to),
  );
  return { binder, index, isInside, length: lengthOf(from, to) };
}

/** `sum(body for i in a..b)` and its like, element by element. The ends may be drawn. */
export function reduceRange(
  model: Model,
  name: string,
  whole: Comprehension,
  range: Range,
  scope: Scope,
): Value {
  // The ends' priors are not known until shapes have been inferred.
  let known: Window | undefined;
  const window = (): Window => (known ??= windowOf(model, whole.indices[0].text, range, scope));
  const body = bodyAt(model, whole, scope, { dims: [], element: () => window().index });
  const [reduction, ofNothing] =
    name === "prod" ? (["prod", ONE] as const) : (["sum", ZERO] as const);

  const reduced = (positions: readonly Term[]): Term => {
    const { binder, isInside } = window();
    const term = body.element(positions);
    if (isNumber(sizeOf(binder.dimension), 0)) return ofNothing;
    if (!isNumber(isInside)) return reduce(reduction, [binder], choose(isInside, term, ofNothing));
    return reduceOver(reduction, binder.dimension, whole.span, (position) =>
      substitute(term, [binder], [position]),
    );
  };
  const total: Value = { dims: body.dims, element: reduced };
  // Each term that is a matrix computed whole is added whole, and not once for each element.
  const inMemory = wholeValue(body.dims, () => array(tensorOf(total)));
  const canBeWhole = [1, 2].includes(body.dims.length) && body.dims.every(({ size }) => size);
  return {
    dims: body.dims,
    element(positions) {
      const term = reduced(positions);
      const isCostly = (part: Term): boolean =>
        part.kind === "array" && term.kind === "reduce" && part.free.has(term.bound[0]);
      const sum =
        canBeWhole && subterms([term]).some(isCostly) ? inMemory.element(positions) : term;
      if (name !== "mean") return sum;
      const { length } = window();
      if (rangeOf(length).high < 1) throw mistake(range.span, "emptyRange");
      return divide(sum, rangeOf(length).low >= 0 ? length : call("max", length, ZERO));
    },
  };
}
