import { type Statistic, Statistics } from "./statistics.js";
import type { Trial } from "./trial.js";

const PILOT_DRAWS = 256;
const KNOTS = 32;

/** Maps a value to its rank among forward draws, from -1 to 1, which tames any tail. */
class RankScale {
  private readonly knots: number[];
  private readonly ranks: number[];

  constructor(draws: Float32Array) {
    const sorted = draws.filter(Number.isFinite).sort();
    const last = sorted.length - 1;
    const places = Array.from({ length: KNOTS }, (_, at) => Math.round((at * last) / (KNOTS - 1)));
    this.knots = last < 0 ? [0] : [...new Set(places.map((place) => sorted[place]))];
    this.ranks = this.knots.map(
      (knot) => (sorted.indexOf(knot) + sorted.lastIndexOf(knot) - last) / (last + 2),
    );
  }

  rank(value: number): number {
    const { knots, ranks } = this;
    let low = 0;
    let high = knots.length - 1;
    if (!(value >= knots[low])) return -1;
    if (value >= knots[high]) return value > knots[high] ? 1 : ranks[high];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (value < knots[middle]) high = middle;
      else low = middle;
    }
    const share = (value - knots[low]) / (knots[high] - knots[low]);
    return ranks[low] + share * (ranks[high] - ranks[low]);
  }
}

/** Turns a trial's state into bounded moments: the rank of each statistic, and every product of two. */
export class Observer {
  readonly statistics: readonly Statistic[];
  readonly momentCount: number;
  /** Of the state last observed. */
  readonly values: Float32Array;
  readonly ranks: Float64Array;
  private readonly source: Statistics;
  private readonly scales: RankScale[];

  /** Ranks are taken among this trial's forward draws, or else as `like` takes them. */
  constructor(
    readonly trial: Trial,
    like?: Observer,
  ) {
    this.source = new Statistics(trial);
    this.statistics = this.source.list;
    const count = this.statistics.length;
    this.momentCount = count + (count * (count + 1)) / 2;
    this.values = new Float32Array(count);
    this.ranks = new Float64Array(count);
    this.scales = like?.scales ?? this.learnScales();
  }

  /** Brings `values` up to date, but not `ranks`. */
  measure(): void {
    this.source.measure(this.values);
  }

  observe(): void {
    const { values, ranks, scales } = this;
    this.measure();
    for (let at = 0; at < ranks.length; at++) ranks[at] = scales[at].rank(values[at]);
  }

  addMoments(sums: Float64Array, weight: number): void {
    const { ranks } = this;
    let moment = ranks.length;
    for (let i = 0; i < ranks.length; i++) {
      const weighted = weight * ranks[i];
      sums[i] += weighted;
      for (let j = 0; j <= i; j++) sums[moment++] += weighted * ranks[j];
    }
  }

  momentNames(): string[] {
    const names = this.statistics.map(({ name }) => name);
    const products = names.flatMap((name, i) => [
      ...names.slice(0, i).map((other) => `the association of ${other} with ${name}`),
      `the dispersion of ${name}`,
    ]);
    return [...names, ...products];
  }

  private learnScales(): RankScale[] {
    const draws = this.statistics.map(() => new Float32Array(PILOT_DRAWS));
    for (let draw = 0; draw < PILOT_DRAWS; draw++) {
      this.trial.forward();
      this.measure();
      this.values.forEach((value, at) => (draws[at][draw] = value));
    }
    return draws.map((own) => new RankScale(own));
  }
}
