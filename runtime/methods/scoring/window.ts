import type { Values } from "../../state/field.js";
import type { Store } from "../../state/store.js";
import type { RowMemory } from "./memory.js";

const bits = new DataView(new ArrayBuffer(8));

/** The distinct values that the carried cells have been seen with, once a row has been taken in. */
export class Window {
  count: number = 0;
  private readonly arrays: Values[] = [];
  private readonly places: number[] = [];
  private readonly states: number[] = [];
  /** Open addressing. A slot holds a state's number plus 1. */
  private slots: Int32Array = new Int32Array(64);
  private readonly hashes: number[] = [];

  /** `start` is the sequence's first modelled row. */
  constructor(store: Store, carried: RowMemory["carried"], start: number, row: number) {
    for (const { name, reach } of carried) {
      const field = store.fieldNamed(name);
      const inner = field.axes.slice(store.rowAxisOf(field) + 1);
      const cells = inner.reduce((all, { count }) => all * count, 1);
      const earliest = Math.max(start, row + 1 - (reach ?? Infinity));
      for (let block = 0; block < field.values.length; block += cells * store.rows.count) {
        for (let cell = earliest * cells; cell < (row + 1) * cells; cell++) {
          this.arrays.push(field.values);
          this.places.push(block + cell);
        }
      }
    }
  }

  /** The number of the state that the cells are in now, which is new if they have not been in it. */
  add(): number {
    const { arrays, places, states, slots } = this;
    let hash = 0;
    for (let cell = 0; cell < places.length; cell++) {
      bits.setFloat64(0, arrays[cell][places[cell]]);
      hash = Math.imul(hash ^ bits.getInt32(0) ^ bits.getInt32(4), 0x9e3779b1);
      hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (; slots[slot] > 0; slot = (slot + 1) & mask)
      if (this.isIn(slots[slot] - 1)) return slots[slot] - 1;
    for (let cell = 0; cell < places.length; cell++) states.push(arrays[cell][places[cell]]);
    this.hashes.push(hash);
    slots[slot] = ++this.count;
    if (2 * this.count > slots.length) this.grow();
    return this.count - 1;
  }

  /** Puts the cells back in a state. */
  place(state: number): void {
    const { arrays, places, states } = this;
    for (let cell = 0; cell < places.length; cell++)
      arrays[cell][places[cell]] = states[state * places.length + cell];
  }

  private isIn(state: number): boolean {
    const { arrays, places, states } = this;
    for (let cell = 0; cell < places.length; cell++) {
      if (!Object.is(arrays[cell][places[cell]], states[state * places.length + cell]))
        return false;
    }
    return true;
  }

  private grow(): void {
    const slots = (this.slots = new Int32Array(4 * this.slots.length));
    const mask = slots.length - 1;
    this.hashes.forEach((hash, state) => {
      let slot = hash & mask;
      while (slots[slot] > 0) slot = (slot + 1) & mask;
      slots[slot] = state + 1;
    });
  }
}
