import type { Span } from "../../grammar/index.js";
import type { SizeCheck } from "../graph/graph.js";
import { type Report, mistake } from "../mistakes.js";
import { ONE, add, at, number, sizeOf } from "../term/algebra.js";
import {
  type Dimension,
  EVERYTHING,
  type Tensor,
  type Term,
  type Variable,
  fixedSize,
  newBinder,
  setOf,
} from "../term/term.js";

/**
 * An expression's meaning. Its shape is known at once, and its elements are made on request, so
 * that shapes can be inferred around a recursion.
 */
export interface Value {
  dims: readonly Dimension[];
  element(positions: readonly Term[]): Term;
  /** The set that the elements, counted from 1, are labels of. */
  labelsOf?: Dimension;
}

/** The axis of `onehot(2)`, which takes the size of whatever it meets. */
export const OPEN_AXIS: Dimension = Object.freeze({
  name: "any size",
  kind: "finite",
  declared: false,
});

export function scalarValue(term: Term): Value {
  return { dims: [], element: () => term };
}

export function labelValue(position: Term, labelsOf: Dimension): Value {
  return { ...scalarValue(add(position, ONE)), labelsOf };
}

export function unnamedAxis(size: Term | number): Dimension {
  const term = typeof size === "number" ? number(size) : size;
  const name = term.kind === "number" ? String(term.value) : `size ${term.key}`;
  return { name, kind: "finite", size: term, declared: false };
}

/** An element of a value, a scalar standing for every position. */
export function broadcastAt(value: Value, positions: readonly Term[]): Term {
  return value.element(value.dims.length === 0 ? [] : positions);
}

export function tensorOf(value: Value, dims: readonly Dimension[] = value.dims): Tensor {
  const binders = dims.map((dimension, axis) => newBinder(dimension, "ijl"[axis] ?? "i"));
  return { binders, body: broadcastAt(value, binders.map(at)) };
}

function describeSize(dimension: Dimension): string {
  if (dimension.kind === "rows") return "the rows";
  if (dimension.kind !== "finite") return `the unbounded ${dimension.name}`;
  const size = fixedSize(dimension);
  if (size === undefined) return dimension.declared ? dimension.name : "a size from the data";
  return dimension.declared ? `${size} (the size of ${dimension.name})` : String(size);
}

export function describeShape(dims: readonly Dimension[]): string {
  if (dims.length === 0) return "a single number";
  if (dims.some((dimension) => dimension.kind === "rows")) return "a whole series";
  const [axis] = dims;
  if (dims.length === 1 && axis.declared) return `a vector over ${axis.name}`;
  if (dims.length === 1)
    return fixedSize(axis) ? `a vector of size ${fixedSize(axis)}` : "a vector";
  return dims.length === 2 ? "a matrix" : `an array with ${dims.length} axes`;
}

/** Decides whether sizes agree, and keeps for the run what only the data can decide. */
export class Sizes {
  readonly checks: SizeCheck[] = [];

  constructor(private readonly report: Report) {}

  /** The better-known of two dimensions that must have one size. */
  unify(left: Dimension, right: Dimension, span: Span): Dimension {
    if (left === right || right === OPEN_AXIS) return left;
    if (left === OPEN_AXIS) return right;
    if (left.kind === "finite" && right.kind === "finite") {
      const [a, b] = [sizeOf(left), sizeOf(right)];
      if (a.key === b.key) return left.declared ? left : right;
      if (a.kind !== "number" || b.kind !== "number") {
        const text = `line ${this.report.lineOf(span)}, ${this.report.textOf(span)}`;
        const known = this.checks.some(({ left, right }) => left.key + right.key === a.key + b.key);
        if (!known) this.checks.push({ left: a, right: b, text });
        return a.kind === "number" ? left : right;
      }
    }
    if (setOf(left) === setOf(right)) throw mistake(span, "wholeUnbounded", left.name);
    throw mistake(span, "sizesDiffer", describeSize(left), describeSize(right));
  }

  /** The common shape of values that are combined element by element. */
  broadcast(shapes: readonly (readonly Dimension[])[], span: Span): readonly Dimension[] {
    const common = shapes.reduce((left, right) => {
      if (left.length === 0 || right.length === 0) return left.length === 0 ? right : left;
      if (left.length !== right.length) {
        const hint = [left, right].flat().some((dimension) => dimension.kind === "rows")
          ? "Pick a row, as in y[t]."
          : "Operators work element by element; A @ x, or dot(A, x), is the matrix product.";
        const [wanted, found] = [describeShape(left), describeShape(right)];
        throw mistake(span, "wrongShape", "The other operand", wanted, found, hint);
      }
      return left.map((dimension, axis) => this.unify(dimension, right[axis], span));
    }, []);
    const unbounded = common.find((dimension) => dimension.kind === "unbounded");
    if (unbounded) throw mistake(span, "wholeUnbounded", unbounded.name);
    return common;
  }

  elementwise(values: readonly Value[], span: Span, combine: (...terms: Term[]) => Term): Value {
    return {
      dims: this.broadcast(
        values.map((value) => value.dims),
        span,
      ),
      element: (positions) => combine(...values.map((value) => broadcastAt(value, positions))),
    };
  }
}

const RANK_NAMES = ["a single number", "a vector", "a matrix"];

export function expectRank(value: Value, ranks: number[], what: string, span: Span): void {
  const isSeries = value.dims.some((dimension) => dimension.kind === "rows");
  if (ranks.includes(value.dims.length) && !isSeries) return;
  const wanted = ranks.map((rank) => RANK_NAMES[rank]).join(" or ");
  const hint = isSeries ? "Pick a row, as in y[t]." : undefined;
  throw mistake(span, "wrongShape", what, wanted, describeShape(value.dims), hint);
}

export function scalarTerm(value: Value, what: string, span: Span): Term {
  expectRank(value, [0], what, span);
  return value.element([]);
}

export function newVariable(name: string, role: Variable["role"], span: Span): Variable {
  return { name, role, axes: [], eventRank: 0, domain: "real", range: EVERYTHING, span };
}
