/** The data's rows, cut into sequences that each begin with `lag` rows that are not modelled. */
export class Rows {
  /** Sequence q is modelled from `bounds[q] + lag` up to, not including, `bounds[q + 1]`. */
  readonly bounds: Int32Array;
  /** Each row's place in its sequence, from 0. */
  readonly place: Int32Array;

  constructor(
    readonly count: number,
    sequenceStarts: readonly number[],
    readonly lag: number,
  ) {
    this.bounds = Int32Array.from([...sequenceStarts, count]);
    this.place = new Int32Array(count);
    for (let sequence = 0; sequence < sequenceStarts.length; sequence++) {
      const start = this.bounds[sequence];
      for (let row = start; row < this.bounds[sequence + 1]; row++) this.place[row] = row - start;
    }
  }

  get sequences(): number {
    return this.bounds.length - 1;
  }
}
