import { ONE, ZERO, add, call, multiply, sizeOf } from "../term/algebra.js";
import { type Dimension, type Term, type Variable, isLabel, setOf } from "../term/term.js";

/** A variable with no axes is a plain `let`, unless it is a label, which the runtime renumbers. */
export function isPlainLocal({ axes, domain }: Variable): boolean {
  return axes.length === 0 && !isLabel({ domain });
}

function flatten(indices: readonly Term[], sizes: readonly Term[]): Term {
  return sizes.reduce(
    (offset, size, axis) => add(axis === 0 ? ZERO : multiply(offset, size), indices[axis] ?? ZERO),
    ZERO,
  );
}

/** Where an element stands in its variable's array. Indices left out are 0. */
export function offsetOf({ axes }: Variable, indices: readonly Term[]): Term {
  return flatten(
    indices,
    axes.map((axis) => (axis.twin ? call("capacity", sizeOf(setOf(axis))) : sizeOf(axis))),
  );
}

/** The same in a table with no room to grow. */
export function denseOffset(dimensions: readonly Dimension[], indices: readonly Term[]): Term {
  return flatten(indices, dimensions.map(sizeOf));
}

export function denseSize(dimensions: readonly Dimension[]): Term {
  return dimensions.map(sizeOf).reduce(multiply, ONE);
}
