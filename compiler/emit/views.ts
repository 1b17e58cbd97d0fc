import { ZERO, add, multiply, sizeOf } from "../term/algebra.js";
import { shapeOf } from "../term/matrix.js";
import { offsetFrom } from "../term/range.js";
import { type Term, type Variable, isBinder, isCall } from "../term/term.js";
import { offsetOf } from "../graph/layout.js";

/** Where a matrix stands in memory: in a variable, or in an array-valued term. */
interface View {
  source: Variable | Term;
  start: Term;
  stride: Term;
}

/** A block of something that is in memory already needs no copy. */
export function viewOf(matrix: Term): View {
  const copy = { source: matrix, start: ZERO, stride: shapeOf(matrix)[1] };
  if (matrix.kind !== "array") return copy;
  const [body] = matrix.args;
  const outer = body.args.slice(0, -2);
  const [row, column] = body.args
    .slice(-2)
    .map((index, axis) => offsetFrom(index, (term) => isBinder(term, matrix.bound[axis])));
  if (!row || !column) return copy;
  const moves = (term: Term): boolean => matrix.bound.some((binder) => term.free.has(binder));
  if ([...outer, row, column].some(moves)) return copy;
  if (body.kind === "read" && body.variable.domain === "matrix") {
    const { variable } = body;
    const stride = sizeOf(variable.axes[variable.axes.length - 1]);
    return { source: variable, start: offsetOf(variable, [...outer, row, column]), stride };
  }
  if (!isCall(body, "entry") || outer.length !== 1) return copy;
  const stride = shapeOf(outer[0])[1];
  return { source: outer[0], start: add(multiply(row, stride), column), stride };
}
