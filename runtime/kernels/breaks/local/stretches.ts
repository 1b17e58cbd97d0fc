import type { Unbounded } from "../../../state/axes.js";
import type { Store } from "../../../state/store.js";

/** The first row from `low` on at which a path that never falls has reached a label. */
export function firstRowOfRegime(path: Int32Array, label: number, low: number): number {
  for (let high = path.length; low < high;) {
    const middle = (low + high) >> 1;
    if (path[middle] < label) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * A left-to-right path as a list of segments, each with the element of the set that holds its
 * parameters. The elements stay where they are until `write`, so a change touches no row.
 */
export class Stretches {
  count: number = 0;
  /** Segment i covers the rows from `bounds[i]` up to, not including, `bounds[i + 1]`. */
  readonly bounds: Int32Array;
  readonly elements: Int32Array;
  private readonly spare: number[] = [];

  constructor(
    private readonly store: Store,
    private readonly set: Unbounded,
  ) {
    this.bounds = new Int32Array(store.rows.count + 1);
    this.elements = new Int32Array(store.rows.count);
  }

  read(path: Int32Array): void {
    const { lag, count } = this.store.rows;
    // A sweep that stopped with an error may have left spares behind.
    this.count = this.spare.length = 0;
    for (let row = lag; row < count; row++) {
      if (row > lag && path[row] === path[row - 1]) continue;
      this.bounds[this.count] = row;
      this.elements[this.count++] = path[row];
    }
    this.bounds[this.count] = count;
    for (let element = this.count; element < this.set.count; element++) this.spare.push(element);
  }

  /** Numbers the elements in order of time, and drops those that are not in use. */
  write(path: Int32Array): void {
    const { bounds, elements, spare: order, store } = this;
    for (let at = this.count - 1; at >= 0; at--) {
      path.fill(elements[at], bounds[at], bounds[at + 1]);
      order.push(elements[at]);
    }
    store.renumberer.relabel(this.set, order.reverse());
    order.length = 0;
    store.prune();
  }

  /** The segment that holds a row. */
  find(row: number): number {
    let low = 0;
    for (let high = this.count; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.bounds[middle] <= row) low = middle;
      else high = middle;
    }
    return low;
  }

  /** An element that is not in use. Its values are the caller's to set. */
  borrow(): number {
    return this.spare.pop() ?? this.set.add();
  }

  release(element: number): void {
    this.spare.push(element);
  }

  /** Puts `added` segments, with these bounds and elements, in the place of `removed` from `at` on. */
  splice(at: number, removed: number, added: number, cuts: Int32Array, made: Int32Array): void {
    const { bounds, elements, count } = this;
    for (let old = at; old < at + removed; old++) this.release(elements[old]);
    bounds.copyWithin(at + added, at + removed, count + 1);
    elements.copyWithin(at + added, at + removed, count);
    for (let part = 0; part < added; part++) {
      bounds[at + part] = cuts[part];
      elements[at + part] = made[part];
    }
    this.count += added - removed;
  }
}
