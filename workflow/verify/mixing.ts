import { listed } from "../base/text.js";
import type { Statistic } from "./statistics.js";

/** Chains that cover less than this share of the squared distance have hardly moved. */
const LEAST_SHARE = 0.05;
/** Below this total, a statistic varies too seldom for its mixing to be judged. */
const LEAST_DISTANCE = 3;

/** How far the ranks of each statistic move, against how far they would under good mixing. */
export class Mixing {
  private readonly moved: Float64Array;
  private readonly possible: Float64Array;

  constructor(private readonly statistics: readonly Statistic[]) {
    this.moved = new Float64Array(statistics.length);
    this.possible = new Float64Array(statistics.length);
  }

  add(start: Float64Array, end: Float64Array, independent: Float64Array): void {
    for (let at = 0; at < start.length; at++) {
      this.moved[at] += (end[at] - start[at]) ** 2;
      this.possible[at] += (independent[at] - start[at]) ** 2;
    }
  }

  /** The variables that hardly move, in words. */
  get stuck(): string | undefined {
    const { moved, possible } = this;
    const names = this.statistics
      .filter((_, at) => possible[at] > LEAST_DISTANCE && moved[at] < LEAST_SHARE * possible[at])
      .flatMap(({ variable }) => variable ?? []);
    return names.length > 0 ? listed([...new Set(names)]) : undefined;
  }
}
