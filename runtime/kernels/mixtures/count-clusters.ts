import { logRising } from "../../math/index.js";
import { type Candidates, Clusters, SMALLEST_SHARE } from "./clusters.js";

// The fields of an entry. A record is its total mass, and then the mass of each category.
const CATEGORY = 0;
const COUNT = 1;

/** Dirichlet weights in each cluster. A beta variable is the case of two categories. */
export class CountClusters extends Clusters {
  reset(sites: number, priors: number, replicas: number, categories: number): void {
    this.lay(sites, priors, replicas, 2, 1 + categories);
  }

  tally(cell: number, category: number, count: number): void {
    if (count === 0) return;
    const { entries } = this;
    let entry = entries.first(cell);
    while (entry >= 0 && entries.values[entry + CATEGORY] !== category) entry = entries.next(entry);
    if (entry < 0) entry = entries.append(cell);
    entries.values[entry + CATEGORY] = category;
    entries.values[entry + COUNT] += count;
  }

  /** The carrier is the density under equal weights, so this takes those out again. */
  protected logConstantOf(entry: number): number {
    return this.entries.values[entry + COUNT] * Math.log(this.width - 1);
  }

  protected include(record: number, entry: number): void {
    const count = this.entries.values[entry + COUNT];
    this.records[record] += count;
    this.records[this.massOf(record, entry)] += count;
  }

  protected exclude(record: number, entry: number): boolean {
    const count = this.entries.values[entry + COUNT];
    this.records[record] -= count;
    return (this.records[this.massOf(record, entry)] -= count) > SMALLEST_SHARE * count;
  }

  protected scoreList(entry: number, start: number, stride: number, candidates: Candidates): void {
    const { count, own, weights, scores } = candidates;
    for (let k = 0; k < count; k++)
      if (weights[k] > 0) scores[k] += this.logUrn(start + k * stride, entry, k === own ? 1 : 0);
  }

  /** `included` is how many times the record has the list in it. */
  private logUrn(record: number, first: number, included: 0 | 1): number {
    const { entries, records } = this;
    let logDensity = 0;
    let total = 0;
    for (let entry = first; entry >= 0; entry = entries.next(entry)) {
      const count = entries.values[entry + COUNT];
      const mass = records[this.massOf(record, entry)] - included * count;
      if (included && !(mass > SMALLEST_SHARE * count)) return NaN;
      logDensity += this.logRising(mass, count);
      total += count;
    }
    return logDensity - this.logRising(records[record] - included * total, total);
  }

  private logRising(mass: number, count: number): number {
    return count === 1 ? this.math.log(mass) : logRising(mass, count);
  }

  private massOf(record: number, entry: number): number {
    return record + 1 + (this.entries.values[entry + CATEGORY] | 0);
  }
}
