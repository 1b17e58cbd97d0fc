import { between, firstPlace } from "./estimates.js";

/** Ranks are counted in blocks of 2^5 too, so that a search need not step through each. */
const BLOCK_BITS = 5;

/** A changing collection of values from a known pool, with quantiles that need no sort. */
export class RankedBag {
  private readonly sorted: Float64Array;
  /** By member of the pool. Every NaN has the last rank, which no number has. */
  private readonly ranks: Int32Array;
  private readonly counts: Int32Array;
  private readonly blockCounts: Int32Array;
  private size: number = 0;

  constructor(pool: Float64Array) {
    const sorted = (this.sorted = pool.slice().sort());
    this.ranks = new Int32Array(pool.length);
    for (let at = 0; at < pool.length; at++)
      this.ranks[at] = Number.isNaN(pool[at]) ? pool.length : firstPlace(sorted, pool[at]);
    this.counts = new Int32Array(pool.length + 1);
    this.blockCounts = new Int32Array((pool.length >> BLOCK_BITS) + 1);
  }

  /** Puts in the pool's value at this place, or takes it out. */
  change(member: number, by: 1 | -1): void {
    const rank = this.ranks[member];
    this.counts[rank] += by;
    this.blockCounts[rank >> BLOCK_BITS] += by;
    this.size += by;
  }

  /** What `quantile` gives for the sorted contents. */
  quantile(probability: number): number {
    if (this.size === 0 || this.counts[this.sorted.length] > 0) return NaN;
    const position = (this.size - 1) * probability;
    return between(this.at(Math.floor(position)), this.at(Math.ceil(position)), position);
  }

  private at(place: number): number {
    const { counts, blockCounts } = this;
    let block = 0;
    while (place >= blockCounts[block]) place -= blockCounts[block++];
    let rank = block << BLOCK_BITS;
    while (place >= counts[rank]) place -= counts[rank++];
    return this.sorted[rank];
  }
}
