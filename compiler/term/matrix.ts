// Matrices that are computed whole, and read through `entry`. The last argument of each such
// operation is the number of its result's columns.
import { array, at, call, matrixCall, sizeOf } from "./algebra.js";
import { type Tensor, type Term, isBinder, isCall } from "./term.js";

export function sizesOf({ binders }: Tensor): Term[] {
  return binders.map(({ dimension }) => sizeOf(dimension));
}

/** The lengths of the axes of an array-valued term. */
export function shapeOf(whole: Term): Term[] {
  if (whole.kind === "array") return whole.bound.map(({ dimension }) => sizeOf(dimension));
  const columns = whole.args[whole.args.length - 1];
  if (isCall(whole, "eigenvalues")) return [columns];
  return [isCall(whole, "product") ? whole.args[2] : columns, columns];
}

export function matrixProduct(left: Tensor, right: Tensor): Term {
  return call("product", array(left), array(right), ...sizesOf(left), sizesOf(right)[1]);
}

/** An array-valued term, read at the binders of a tensor of its shape. */
export function entriesOf(whole: Term, { binders }: Tensor): Tensor {
  return { binders, body: call("entry", whole, ...binders.map(at)) };
}

/** The array-valued term that a tensor lists from end to end, if there is one. */
export function wholeOf(tensor: Tensor): Term | undefined {
  const { binders, body } = tensor;
  const [whole, ...positions] = body.args;
  if (!isCall(body, "entry") || whole.kind === "local") return undefined;
  const [shape, sizes] = [shapeOf(whole), sizesOf(tensor)];
  const isSame =
    positions.length === binders.length &&
    binders.every(
      (binder, axis) =>
        isBinder(positions[axis], binder) &&
        !whole.free.has(binder) &&
        shape[axis]?.key === sizes[axis].key,
    );
  return isSame ? whole : undefined;
}

export function matrixInverse(matrix: Tensor): Tensor {
  return entriesOf(matrixCall("inverse", matrix), matrix);
}
