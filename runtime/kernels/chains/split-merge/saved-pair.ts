import type { Field } from "../../../state/field.js";
import { Scratch } from "../../../math/scratch.js";

/** A copy of all that two elements of a set hold: their parameters, weights and sites. */
export class SavedPair {
  /** For each site of the pair, 0 or 1. */
  readonly sides: Uint8Array;
  /** The log weights of the two. */
  readonly logWeights: Float64Array = new Float64Array(2);
  private readonly copies = new Map<Field, Scratch>();

  /** Each field has the set as its first axis. */
  constructor(fields: readonly Field[], sites: number) {
    this.sides = new Uint8Array(sites);
    for (const field of fields) this.copies.set(field, new Scratch());
  }

  saveParameters(labels: Int32Array): void {
    for (const field of this.copies.keys()) this.transfer(field, labels, true);
  }

  restoreParameters(labels: Int32Array, fields: Iterable<Field> = this.copies.keys()): void {
    for (const field of fields) this.transfer(field, labels, false);
  }

  private transfer(field: Field, labels: Int32Array, isSaving: boolean): void {
    const { values, axes } = field;
    const width = values.length / axes[0].capacity;
    const copy = (this.copies.get(field) as Scratch).take(2 * width);
    for (let side = 0; side < 2; side++) {
      for (let at = 0; at < width; at++) {
        if (isSaving) copy[side * width + at] = values[labels[side] * width + at];
        else values[labels[side] * width + at] = copy[side * width + at];
      }
    }
  }
}
