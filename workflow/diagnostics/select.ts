import { summarise } from "../../runtime/math/summaries.js";

/** What `quantile` gives after a sort, in linear time. A NaN makes it NaN, and is not skipped. */
export function unsortedQuantile(values: Float64Array, probability: number): number {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) return NaN;
  return summarise("quantile", values, probability);
}

/** The `most` largest items, in their own order. Of equals, the earlier are taken. */
export function largest<Item>(
  items: readonly Item[],
  sizeOf: (item: Item) => number,
  most: number,
): Item[] {
  const sizes = items.map(sizeOf);
  const kept = new Set([...items.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, most));
  return items.filter((_, at) => kept.has(at));
}

/** The value that occurs most, or the least of those that do, and how many different ones there are. */
export function mode(values: Float64Array): { value: number; count: number; distinct: number } {
  const sorted = values.toSorted();
  const best = { value: NaN, count: 0, distinct: 0 };
  for (let start = 0, end = 1; end <= sorted.length; end++) {
    if (sorted[end] === sorted[start]) continue;
    if (end - start > best.count) Object.assign(best, { value: sorted[start], count: end - start });
    best.distinct++;
    start = end;
  }
  return best;
}
