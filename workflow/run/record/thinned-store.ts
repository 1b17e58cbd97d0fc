/** `items[i]` belongs to draw `i * stride`. */
export interface Thinned<Item> {
  stride: number;
  items: Item[];
}

/** Keeps evenly spaced draws within a budget, by dropping every other one when it is spent. */
export class ThinnedStore<Item> {
  readonly kept: Thinned<Item> = { stride: 1, items: [] };
  private spent: number = 0;

  constructor(
    private readonly budget: number,
    private readonly cost: (item: Item) => number = () => 1,
    /** The budget yields rather than leave fewer items than this. */
    private readonly fewest: number = 1,
  ) {}

  /** Call it for every draw in turn. `make` runs only for a draw that is kept. */
  offer(draw: number, make: () => Item): void {
    const { kept } = this;
    if (draw % kept.stride !== 0) return;
    const item = make();
    kept.items.push(item);
    this.spent += this.cost(item);
    if (this.spent <= this.budget || kept.items.length < 2 * this.fewest) return;
    const items = kept.items.filter((_, index) => index % 2 === 0);
    this.restore({ stride: 2 * kept.stride, items });
  }

  restore({ stride, items }: Thinned<Item>): void {
    Object.assign(this.kept, { stride, items });
    this.spent = items.reduce((total, each) => total + this.cost(each), 0);
  }
}

/** At most `limit` of the items, evenly spaced. */
export function spread<Item>(items: readonly Item[], limit: number): Item[] {
  const count = Math.min(items.length, limit);
  return Array.from({ length: count }, (_, i) => items[Math.floor((i * items.length) / count)]);
}
