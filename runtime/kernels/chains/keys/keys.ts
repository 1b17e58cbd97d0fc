import type { Axis, Unbounded } from "../../../state/axes.js";
import type { Values } from "../../../state/field.js";
import type { Store } from "../../../state/store.js";
import { hashOfTuple } from "./hash.js";

/** There are this many hints for each element that the set has room for. */
const HINTS_PER_ELEMENT = 16;

/** The tuple that each element of an unbounded set stands for. Only tuples in use have an element. */
export class Keys {
  private tuples: Values;
  /** By hash, where a tuple was last found. The store may have moved it since, so each is checked. */
  private hints: Int32Array = new Int32Array(0);
  private readonly width: number;

  /** Tuples of labels are renumbered with `labelsOf`. */
  constructor(
    store: Store,
    private readonly set: Unbounded,
    width: number,
    private readonly grow: () => void,
    labelsOf?: Axis,
  ) {
    const name = `tuples of ${set.name}`;
    const axes = [set, { name, count: width, capacity: width }];
    const rebind = (values: Values): void => void (this.tuples = values);
    this.width = width;
    this.tuples = labelsOf
      ? store.labels(name, axes, labelsOf, rebind)
      : store.reals(name, axes, rebind);
  }

  /** The element of a tuple. A new tuple gets a new one, with parameters from their prior. */
  find(tuple: Float64Array): number {
    const { set, width } = this;
    if (this.hints.length < HINTS_PER_ELEMENT * set.capacity)
      this.hints = new Int32Array(HINTS_PER_ELEMENT * set.capacity);
    const hint = hashOfTuple(tuple, 0, width) & (this.hints.length - 1);
    let element = this.hints[hint];
    if (element < set.count && this.holds(element, tuple)) return element;
    for (element = 0; element < set.count && !this.holds(element, tuple);) element++;
    if (element === set.count) this.add(tuple);
    return (this.hints[hint] = element);
  }

  private holds(element: number, tuple: Float64Array): boolean {
    const { tuples, width } = this;
    for (let at = 0; at < width; at++) if (tuples[element * width + at] !== tuple[at]) return false;
    return true;
  }

  private add(tuple: Float64Array): void {
    const { set, width } = this;
    // The labels in the tuples of a set that was emptied would pass for labels in use.
    if (set.count === 0) this.tuples.fill(-1);
    this.grow();
    for (let at = 0; at < width; at++) this.tuples[(set.count - 1) * width + at] = tuple[at];
  }
}
