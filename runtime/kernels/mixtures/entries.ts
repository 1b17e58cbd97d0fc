import { lengthened } from "../../math/scratch.js";

/** Lists of equally wide entries, one list for each cell, in memory that is kept between sweeps. */
export class Entries {
  /** An entry is known by its offset in `values`. */
  values: Float64Array = new Float64Array(0);
  private heads: Int32Array = new Int32Array(0);
  private width: number = 0;
  private used: number = 0;

  reset(cells: number, width: number): void {
    if (this.heads.length < cells) this.heads = new Int32Array(cells);
    this.heads.fill(-1);
    this.width = width;
    this.used = 0;
  }

  /** Gives a cell one more entry, all zeros. `values` may move. */
  append(cell: number): number {
    const entry = this.used + 1;
    this.used = entry + this.width;
    if (this.values.length < this.used) this.values = lengthened(this.values, 2 * this.used);
    const { values, used } = this;
    values[entry - 1] = this.heads[cell];
    for (let at = entry; at < used; at++) values[at] = 0;
    return (this.heads[cell] = entry);
  }

  /** -1 if the cell has none. */
  first(cell: number): number {
    return this.heads[cell];
  }

  /** -1 after the last. */
  next(entry: number): number {
    return this.values[entry - 1] | 0;
  }
}
