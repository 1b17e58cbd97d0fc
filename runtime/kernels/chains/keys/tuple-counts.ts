/** The counts of each outcome under each tuple that has any, in a chained hash table. */
export class TupleCounts {
  /** By slot and then by outcome. */
  readonly counts: Int32Array;
  readonly totals: Int32Array;
  private readonly tuples: Float64Array;
  private readonly hashes: Int32Array;
  private readonly heads: Int32Array;
  /** The next slot of a chain, or of the free ones. */
  private readonly next: Int32Array;
  private firstFree: number = 0;

  /** At most `slots` tuples have counts at once. */
  constructor(
    slots: number,
    private readonly width: number,
    private readonly outcomes: number,
  ) {
    this.counts = new Int32Array(slots * outcomes);
    this.totals = new Int32Array(slots);
    this.tuples = new Float64Array(slots * width);
    this.hashes = new Int32Array(slots);
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(4 * slots)));
    this.next = new Int32Array(slots);
  }

  clear(): void {
    const { next } = this;
    this.counts.fill(0);
    this.totals.fill(0);
    this.heads.fill(-1);
    for (let slot = 0; slot < next.length; slot++) next[slot] = slot + 1;
    this.firstFree = 0;
  }

  /** Counts the outcome that follows the tuple at `start`, and returns the tuple's slot. */
  add(cells: Float64Array, start: number, hash: number): number {
    const { tuples, width, heads, next, hashes } = this;
    const chain = hash & (heads.length - 1);
    let slot = heads[chain];
    for (; slot >= 0; slot = next[slot]) {
      if (hashes[slot] !== hash) continue;
      let at = 0;
      while (at < width && tuples[slot * width + at] === cells[start + at]) at++;
      if (at === width) break;
    }
    if (slot < 0) {
      slot = this.firstFree;
      this.firstFree = next[slot];
      next[slot] = heads[chain];
      heads[chain] = slot;
      hashes[slot] = hash;
      for (let at = 0; at < width; at++) tuples[slot * width + at] = cells[start + at];
    }
    this.counts[slot * this.outcomes + (cells[start + width] | 0)]++;
    this.totals[slot]++;
    return slot;
  }

  remove(slot: number, outcome: number): void {
    const { heads, next } = this;
    this.counts[slot * this.outcomes + outcome]--;
    if (--this.totals[slot] > 0) return;
    const chain = this.hashes[slot] & (heads.length - 1);
    let earlier = heads[chain];
    if (earlier === slot) heads[chain] = next[slot];
    else {
      while (next[earlier] !== slot) earlier = next[earlier];
      next[earlier] = next[slot];
    }
    next[slot] = this.firstFree;
    this.firstFree = slot;
  }
}
