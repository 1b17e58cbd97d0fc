import type { Sampler } from "../../../runtime/sampler.js";
import type { LabelPlan } from "./plan.js";

/**
 * One draw's labels as runs of equal ones: the site at which a run ends, then its label from 0,
 * and so on. Lag rows have the label -1. No run crosses into another lane or sequence.
 */
export type Partition = Int32Array;

/** The result is a view of `buffer`, which needs two places a site. */
export function readPartition(sampler: Sampler, plan: LabelPlan, buffer: Int32Array): Partition {
  const { begins } = plan;
  let length = 0;
  for (const { name, lanes, stride, laneLength, firstSite } of plan.variables) {
    const values = sampler.read(name);
    let site = firstSite;
    for (const { first } of lanes) {
      const end = site + laneLength;
      for (let cell = first; site < end; length += 2) {
        const value = values[cell];
        do {
          site++;
          cell += stride;
        } while (site < end && values[cell] === value && begins[site] === 0);
        buffer[length] = site;
        buffer[length + 1] = value >= 1 ? value - 1 : -1;
      }
    }
  }
  return buffer.subarray(0, length);
}

/** Calls `visit` for each run of modelled sites, which reaches up to, not including, `end`. */
export function forEachRun(
  partition: Partition,
  visit: (label: number, start: number, end: number) => void,
): void {
  for (let at = 0, start = 0; at < partition.length; start = partition[at], at += 2) {
    if (partition[at + 1] >= 0) visit(partition[at + 1], start, partition[at]);
  }
}

export function labelCount(partition: Partition): number {
  let count = 0;
  for (let at = 1; at < partition.length; at += 2) count = Math.max(count, partition[at] + 1);
  return count;
}

/** How two partitions of the same sites overlap. */
interface CrossTable {
  /** `shared[a * size + b]` sites have label a in the first and label b in the second. */
  shared: Float64Array;
  size: number;
  firstTotals: Float64Array;
  secondTotals: Float64Array;
}

export function crossTable(first: Partition, second: Partition): CrossTable {
  const size = Math.max(labelCount(first), labelCount(second));
  const shared = new Float64Array(size * size);
  const firstTotals = new Float64Array(size);
  const secondTotals = new Float64Array(size);
  for (let i = 0, j = 0, start = 0; i < first.length;) {
    const end = Math.min(first[i], second[j]);
    const a = first[i + 1];
    const b = second[j + 1];
    if (a >= 0 && b >= 0) {
      shared[a * size + b] += end - start;
      firstTotals[a] += end - start;
      secondTotals[b] += end - start;
    }
    if (first[i] === end) i += 2;
    if (second[j] === end) j += 2;
    start = end;
  }
  return { shared, size, firstTotals, secondTotals };
}

/** Meilă's (2007) variation of information, times the number of sites. */
export function distance(first: Partition, second: Partition): number {
  const { shared, firstTotals, secondTotals } = crossTable(first, second);
  return sumOfNLogN(firstTotals) + sumOfNLogN(secondTotals) - 2 * sumOfNLogN(shared);
}

function sumOfNLogN(counts: Float64Array): number {
  let total = 0;
  for (const count of counts) if (count > 0) total += count * Math.log(count);
  return total;
}
