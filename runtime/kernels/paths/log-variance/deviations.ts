import { lengthened } from "../../../math/scratch.js";
import type { Random } from "../../../random.js";
import type { GaussianChain } from "./gaussian-chain.js";
import { Component, MEANS, PRECISIONS, chanceTable, placeOnGrid } from "./mixture.js";

/** The precision with which a tail's anchor is drawn around the value: higher where the density bends. */
const LEFT_HOLD = 1 / 9;
const RIGHT_HOLD = 25;
/** A tangent is no steeper than here, which keeps the filter's digits after a wild start. */
const STEEPEST_AT = 20;
const SMALLEST_PRODUCT = 1e-100;

/** The cells of one deviation's record. */
const enum Cell {
  LogSquare,
  Offset,
  Slope,
  /** The stand-in for the likelihood is normal in the log variance, with this mean and precision. */
  Centre,
  Precision,
  Anchor,
  Count,
}

/**
 * Normal deviations whose log variances are `offset + slope * path[row]`. Each gets a component of
 * the mixture for log chi-square, given which its likelihood is nearly normal in the path.
 */
export class Deviations {
  private readonly chances: Float64Array = chanceTable();
  private records: Float64Array;
  private components: Uint8Array;
  /** The deviations of a row are a linked list, which ends in -1. */
  private readonly first: Int32Array;
  private next: Int32Array;
  private count: number = 0;

  constructor(rows: number) {
    this.first = new Int32Array(rows);
    this.next = new Int32Array(rows);
    this.components = new Uint8Array(rows);
    this.records = new Float64Array(rows * Cell.Count);
  }

  clear(): void {
    this.count = 0;
    this.first.fill(-1);
  }

  add(row: number, logSquare: number, offset: number, slope: number): void {
    if (this.count === this.next.length) this.grow();
    this.next[this.count] = this.first[row];
    this.first[row] = this.count;
    this.records[this.count * Cell.Count + Cell.LogSquare] = logSquare;
    this.revise(offset, slope);
  }

  /** Makes `revise` go through the deviations again, in the order in which they were added. */
  rewind(): void {
    this.count = 0;
  }

  revise(offset: number, slope: number): void {
    const at = this.count++ * Cell.Count;
    this.records[at + Cell.Offset] = offset;
    this.records[at + Cell.Slope] = slope;
  }

  drawComponents(random: Random, path: Float64Array): void {
    const { first, next, records, components, chances } = this;
    for (let row = 0; row < first.length; row++) {
      for (let one = first[row]; one >= 0; one = next[one]) {
        const at = one * Cell.Count;
        const logSquare = records[at + Cell.LogSquare];
        if (logSquare === -Infinity) continue;
        const x = logSquare - records[at + Cell.Offset] - records[at + Cell.Slope] * path[row];
        const place = placeOnGrid(x);
        const beyond = place - (place | 0);
        const start = (place | 0) * Component.Count;
        let left = random.uniform();
        let component = 0;
        for (; component < Component.RightTail; component++) {
          const below = chances[start + component];
          left -= below + beyond * (chances[start + component + Component.Count] - below);
          if (left < 0) break;
        }
        components[one] = component;
        if (component >= Component.LeftTail) this.drawTangent(random, one, x);
        else {
          records[at + Cell.Centre] = logSquare - MEANS[component];
          records[at + Cell.Precision] = PRECISIONS[component];
        }
      }
    }
  }

  /** Writes the stand-ins as the chain's weights, and returns the log of what those leave out. */
  weigh({ pull, precision }: GaussianChain): number {
    const { first, next, records } = this;
    let rest = 0;
    for (let row = 0; row < first.length; row++) {
      pull[row] = precision[row] = 0;
      for (let one = first[row]; one >= 0; one = next[one]) {
        const at = one * Cell.Count;
        const slope = records[at + Cell.Slope];
        // The likelihood of an exact zero is log-linear in the path, and stands for itself.
        if (records[at + Cell.LogSquare] === -Infinity) {
          pull[row] -= 0.5 * slope;
          rest -= 0.5 * records[at + Cell.Offset];
          continue;
        }
        const gap = records[at + Cell.Centre] - records[at + Cell.Offset];
        const own = records[at + Cell.Precision];
        pull[row] += own * slope * gap;
        precision[row] += own * slope * slope;
        rest -= 0.5 * own * gap * gap;
      }
    }
    return rest;
  }

  /** Over some rows: the log of the likelihood, times the chance of the components, over the stand-ins. */
  logCorrection(path: Float64Array, from: number, to: number): number {
    const { first, next, records, components, chances } = this;
    let twiceLog = 0;
    let product = 1;
    for (let row = from; row < to; row++) {
      for (let one = first[row]; one >= 0; one = next[one]) {
        const at = one * Cell.Count;
        const logSquare = records[at + Cell.LogSquare];
        if (logSquare === -Infinity) continue;
        const logVariance = records[at + Cell.Offset] + records[at + Cell.Slope] * path[row];
        const x = logSquare - logVariance;
        const gap = logVariance - records[at + Cell.Centre];
        twiceLog += records[at + Cell.Precision] * gap * gap - logVariance - Math.exp(x);
        const component = components[one];
        if (component >= Component.LeftTail)
          twiceLog -= holdOf(component) * (x - records[at + Cell.Anchor]) ** 2;
        const place = placeOnGrid(x);
        const cell = (place | 0) * Component.Count + component;
        const below = chances[cell];
        product *= below + (place - (place | 0)) * (chances[cell + Component.Count] - below);
        if (product < SMALLEST_PRODUCT) {
          twiceLog += 2 * Math.log(product);
          product = 1;
        }
      }
    }
    return 0.5 * twiceLog + Math.log(product);
  }

  /** Exact, up to a constant. */
  logLikelihood(path: Float64Array): number {
    const { first, next, records } = this;
    let total = 0;
    for (let row = 0; row < first.length; row++) {
      for (let one = first[row]; one >= 0; one = next[one]) {
        const at = one * Cell.Count;
        const logVariance = records[at + Cell.Offset] + records[at + Cell.Slope] * path[row];
        total -= 0.5 * (logVariance + Math.exp(records[at + Cell.LogSquare] - logVariance));
      }
    }
    return total;
  }

  /** In a tail: an anchor near the value, and the log density's second-order expansion there. */
  private drawTangent(random: Random, one: number, x: number): void {
    const { records } = this;
    const at = one * Cell.Count;
    const hold = holdOf(this.components[one]);
    const anchor = x + random.normal() / Math.sqrt(hold);
    const bend = 0.5 * Math.exp(Math.min(anchor, STEEPEST_AT));
    records[at + Cell.Anchor] = anchor;
    records[at + Cell.Precision] = hold + bend;
    records[at + Cell.Centre] =
      records[at + Cell.LogSquare] - anchor - (0.5 - bend) / (hold + bend);
  }

  private grow(): void {
    const { next, records } = this;
    const capacity = 2 * next.length;
    this.components = new Uint8Array(capacity);
    this.next = lengthened(next, capacity);
    this.records = lengthened(records, capacity * Cell.Count);
  }
}

function holdOf(tail: number): number {
  return tail === Component.LeftTail ? LEFT_HOLD : RIGHT_HOLD;
}
