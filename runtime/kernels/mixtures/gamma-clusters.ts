import { logRising } from "../../math/index.js";
import { type Candidates, Clusters, SMALLEST_SHARE } from "./clusters.js";

// The fields of a record. An entry has the first two.
const SHAPE = 0;
const RATE = 1;
const PEAK_RATE = 2;
/** The shape of the last entry scored, or 0, and its rising factorial. It is often the same. */
const LAST_COUNT = 3;
const LAST_RISING = 4;

const SMALL_COUNT = 16;

/** A gamma variable in each cluster, or the reciprocal of an inverse gamma one. */
export class GammaClusters extends Clusters {
  reset(sites: number, priors: number, replicas: number): void {
    this.lay(sites, priors, replicas, 2, 5);
  }

  tally(cell: number, shape: number, rate: number): void {
    const { entries } = this;
    const entry = entries.first(cell) < 0 ? entries.append(cell) : entries.first(cell);
    entries.values[entry + SHAPE] += shape;
    entries.values[entry + RATE] += rate;
  }

  /** The carrier has it all. */
  protected logConstantOf(): number {
    return 0;
  }

  protected include(record: number, entry: number): void {
    const { records } = this;
    this.shift(record, entry, 1);
    records[record + PEAK_RATE] = Math.max(records[record + PEAK_RATE], records[record + RATE]);
  }

  protected exclude(record: number, entry: number): boolean {
    const { records } = this;
    const shape = records[record + SHAPE];
    this.shift(record, entry, -1);
    return (
      records[record + SHAPE] > SMALLEST_SHARE * shape &&
      records[record + RATE] > SMALLEST_SHARE * records[record + PEAK_RATE]
    );
  }

  protected scoreList(entry: number, start: number, stride: number, candidates: Candidates): void {
    const { count, own, weights, scores } = candidates;
    for (let k = 0; k < count; k++)
      if (k !== own && weights[k] > 0) scores[k] += this.logPredictive(start + k * stride, entry);
    if (own < 0) return;
    this.copy(start + own * stride, 0, this.width);
    scores[own] += this.exclude(0, entry) ? this.logPredictive(0, entry) : NaN;
  }

  /** Half a degree a row, as a variance gets, or a small count needs no gamma function. */
  protected override absorbList(
    entry: number,
    start: number,
    stride: number,
    candidates: Candidates,
  ): void {
    const { records, math } = this;
    const { scores } = candidates;
    const count = this.entries.values[entry + SHAPE];
    const exposure = this.entries.values[entry + RATE];
    const isSmall = Number.isInteger(count) && count <= SMALL_COUNT;
    for (let k = 0, record = start; k < candidates.count; k++, record += stride) {
      const shape = records[record + SHAPE];
      const rate = records[record + RATE];
      const later = rate + exposure;
      let logRatio: number;
      if (isSmall) {
        let product = 1;
        for (let step = 0; step < count; step++) product *= (shape + step) / later;
        logRatio = math.log(product);
        records[record + LAST_COUNT] = records[record + LAST_RISING] = 0;
      } else {
        const isKnown = records[record + LAST_COUNT] === count;
        const rising = isKnown ? records[record + LAST_RISING] : logRising(shape, count);
        logRatio = rising - count * math.log(later);
        // Two half steps of the gamma function multiply it by the shape.
        records[record + LAST_COUNT] = count === 0.5 ? count : 0;
        records[record + LAST_RISING] = count === 0.5 ? math.log(shape) - rising : 0;
      }
      scores[k] += logRatio - shape * math.log(later / rate);
      records[record + SHAPE] = shape + count;
      records[record + RATE] = records[record + PEAK_RATE] = later;
    }
  }

  private logPredictive(record: number, entry: number): number {
    const { records } = this;
    const count = this.entries.values[entry + SHAPE];
    const exposure = this.entries.values[entry + RATE];
    const shape = records[record + SHAPE];
    const rate = records[record + RATE];
    if (records[record + LAST_COUNT] !== count) {
      records[record + LAST_COUNT] = count;
      records[record + LAST_RISING] = logRising(shape, count);
    }
    const powers = count * this.math.log(rate + exposure) + shape * Math.log1p(exposure / rate);
    return records[record + LAST_RISING] - powers;
  }

  private shift(record: number, entry: number, sign: number): void {
    const { records } = this;
    records[record + SHAPE] += sign * this.entries.values[entry + SHAPE];
    records[record + RATE] += sign * this.entries.values[entry + RATE];
    records[record + LAST_COUNT] = records[record + LAST_RISING] = 0;
  }
}
