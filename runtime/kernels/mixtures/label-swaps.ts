import type { Context } from "../../context.js";
import type { Unbounded } from "../../state/axes.js";
import type { Store } from "../../state/store.js";

const DISTANT_SWAPS = 3;
/** The mean of the geometric positions that a distant swap picks. */
const REACH = 3;

/**
 * Metropolis moves that exchange two elements of a set whose order matters, with their parameters,
 * weights and labels (after Papaspiliopoulos and Roberts 2008). No pair is chosen by looking at the
 * state, so the number of elements in existence, which a swap may change, is in no proposal ratio.
 */
export class LabelSwaps {
  private order: Int32Array = new Int32Array(0);
  /** The log density as it stands, or NaN if elements have come or gone since it was found. */
  private current: number = NaN;

  /** The first `fixed` elements never move. */
  constructor(
    private readonly context: Context,
    private readonly store: Store,
    private readonly set: Unbounded,
    private readonly logDensity: () => number,
    private readonly grow: () => void,
    private readonly fixed: number,
  ) {}

  sample(): void {
    this.current = NaN;
    // A scan of all neighbours, down from infinity: pairs beyond the last element change nothing.
    for (let low = this.set.count - 1; low >= this.fixed; low--) this.trySwap(low, low + 1);
    for (let swap = 0; swap < DISTANT_SWAPS; swap++) {
      const low = this.fixed + this.geometric();
      this.trySwap(low, low + 2 + this.geometric());
    }
  }

  private geometric(): number {
    return Math.floor(this.context.random.exponential() / Math.log1p(1 / REACH));
  }

  private trySwap(low: number, high: number): void {
    const { set } = this;
    if (low >= set.count) return;
    const reachesEnd = high >= set.count - 1;
    while (set.count <= high) this.grow();
    const before = reachesEnd || Number.isNaN(this.current) ? this.logDensity() : this.current;
    this.exchange(low, high);
    const after = this.logDensity();
    const isAccepted = Math.log(this.context.random.uniform()) < after - before && after < Infinity;
    if (!isAccepted) this.exchange(low, high);
    this.current = reachesEnd ? NaN : isAccepted ? after : before;
    // A swap and its reverse must be judged on the same elements.
    if (reachesEnd) this.store.prune();
  }

  private exchange(low: number, high: number): void {
    const { set } = this;
    if (this.order.length !== set.capacity) this.order = new Int32Array(set.capacity);
    const { order } = this;
    for (let at = 0; at < set.count; at++) order[at] = at;
    order[low] = high;
    order[high] = low;
    this.store.renumberer.relabel(set, order);
  }
}
