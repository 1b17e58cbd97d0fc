import type { Random } from "../../random.js";
import { OutsideSupport } from "../../sampling-error.js";
import type { Store } from "../../state/store.js";
import { RowSlices } from "./row-slices.js";

/** Making elements is slow, so a rest lighter than this is explored only now and then. */
const LIGHTEST_REST = 0.002;
/** A break with a lower hazard would be tried by too few particles to be found when it comes. */
const RARE_HAZARD = 0.002;
/** It is kept as if it had that hazard, but at most this many times as often, and at most at this chance. */
const MOST_FAVOUR = 100;
const MOST_FAVOURED_CHANCE = 0.02;

/** Goes on with a row, given the probability of the labels so far and the log density of its data. */
export type Continuation = (row: number, weight: number, score: number) => void;

/** Adds up the ways in which one row's labels may fall, and keeps one in proportion to its share. */
export class Branches {
  readonly slices: RowSlices;
  private readonly chosen: Float64Array;
  /** The total is `sum * exp(peak)`. */
  private sum: number = 0;
  private peak: number = -Infinity;
  /** The branches through a rare break, where those are favoured, have a total and a choice apart. */
  private readonly chosenRare: Float64Array;
  private rareSum: number = 0;
  private favoursBreaks: boolean = false;
  private isInRare: boolean = false;
  private favour: number = 1;
  private onEnd?: (weight: number, score: number) => void;
  private onFork?: (rest: Continuation, weight: number, score: number) => void;

  constructor(
    store: Store,
    private readonly random: Random,
  ) {
    this.slices = new RowSlices(store);
    this.chosen = new Float64Array(this.slices.width);
    this.chosenRare = new Float64Array(this.slices.width);
  }

  /**
   * Returns the log of the total, and leaves the row as the chosen branch had it. If rare breaks are
   * favoured, the total is times a weight with mean 1 that makes up for it.
   */
  sumOver(start: Continuation, row: number, favoursBreaks: boolean = false): number {
    this.sum = this.rareSum = 0;
    this.peak = -Infinity;
    this.favoursBreaks = favoursBreaks;
    this.isInRare = false;
    this.follow(start, row, 1, 0);
    if (this.rareSum > 0) return this.chooseWithFavour(row);
    if (!(this.sum > 0)) return -Infinity;
    this.slices.write(row, this.chosen, 0);
    return this.peak + Math.log(this.sum);
  }

  /** Sums nothing, but calls `visit` with the row as each possible branch leaves it. */
  visitEnds(start: Continuation, row: number, visit: Branches["onEnd"]): void {
    this.onEnd = visit;
    this.follow(start, row, 1, 0);
    this.onEnd = undefined;
  }

  /** Goes only as far as the row's first label, and calls `visit` with each of its values in place. */
  visitForks(start: Continuation, row: number, visit: Branches["onFork"]): void {
    const watched: Continuation = (...args) => {
      this.onFork = visit;
      start(...args);
    };
    this.follow(watched, row, 1, 0);
    this.onFork = undefined;
  }

  /** As `follow`, for the branch in which a path breaks. */
  followBreak(
    next: Continuation,
    row: number,
    weight: number,
    score: number,
    hazard: number,
  ): void {
    const { isInRare } = this;
    if (this.favoursBreaks && hazard < RARE_HAZARD) {
      this.isInRare = true;
      this.favour = Math.min(MOST_FAVOUR, RARE_HAZARD / hazard);
    }
    this.follow(next, row, weight, score);
    this.isInRare = isInRare;
  }

  follow(next: Continuation, row: number, weight: number, score: number): void {
    if (this.onFork) return this.onFork(next, weight, score);
    try {
      next(row, weight, score);
    } catch (error) {
      // An invalid parameter has zero density, which ends this branch alone.
      if (!(error instanceof OutsideSupport)) throw error;
    }
  }

  add(row: number, weight: number, score: number): void {
    if (!(Math.abs(score) < Infinity)) return;
    if (this.onEnd) return weight > 0 ? this.onEnd(weight, score) : undefined;
    if (score > this.peak) {
      const shrink = Math.exp(this.peak - score);
      this.sum *= shrink;
      this.rareSum *= shrink;
      this.peak = score;
    }
    const share = weight * Math.exp(score - this.peak);
    const sum = this.isInRare ? (this.rareSum += share) : (this.sum += share);
    if (this.random.uniform() * sum < share)
      this.slices.read(row, this.isInRare ? this.chosenRare : this.chosen, 0);
  }

  /** The weight to give one draw from the unmade elements, or 0 to skip it. Its mean is `rest`. */
  explore(rest: number): number {
    if (rest >= LIGHTEST_REST) return rest;
    return this.random.uniform() * LIGHTEST_REST < rest ? LIGHTEST_REST : 0;
  }

  private chooseWithFavour(row: number): number {
    const share = this.rareSum / (this.sum + this.rareSum);
    const chance = Math.max(share, Math.min(MOST_FAVOURED_CHANCE, this.favour * share));
    const isRare = this.random.uniform() < chance;
    this.slices.write(row, isRare ? this.chosenRare : this.chosen, 0);
    return this.peak + Math.log(isRare ? this.rareSum / chance : this.sum / (1 - chance));
  }
}
