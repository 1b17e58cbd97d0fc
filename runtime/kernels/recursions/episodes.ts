import { Scratch } from "../../math/scratch.js";
import type { Random } from "../../random.js";
import type { Rows } from "../../rows.js";
import { type Scoring, strideFor } from "./scoring.js";

/** A regime with no more rows than this has too few scores to be fitted. */
export function longestEpisode(rows: Rows): number {
  return 2 * strideFor(rows);
}

/** Proposes the two dates of a short episode, in or just before a stretch whose score stands out. */
export class Episodes {
  private start: number = 0;
  private end: number = 0;
  private firstStretch: number = 0;
  private count: number = 0;
  private total: number = 0;
  private weights: Float64Array = new Float64Array(0);
  private readonly memory = new Scratch();

  constructor(private readonly rows: Rows) {}

  /** For the stretches that meet the rows from `start` up to `end`. */
  prepare(start: number, end: number, scoring?: Scoring): void {
    [this.start, this.end] = [start, end];
    const first = (this.firstStretch = this.stretchOf(start));
    const count = (this.count = this.stretchOf(end - 1) + 1 - first);
    const weights = (this.weights = this.memory.take(count).fill(1, 0, count));
    for (let coordinate = 0; scoring && coordinate < scoring.size; coordinate++) {
      const { scores, stretches } = scoring;
      const own = coordinate * stretches + first;
      const scored = Math.min(count, stretches - first);
      let information = 0;
      for (let at = 0; at < scored; at++) information += scores[own + at] ** 2 / scored;
      for (let at = 0; at < scored; at++) {
        const surprise = (scores[own + at] ** 2 / information) ** 2;
        if (!(surprise < Infinity)) continue;
        weights[at] += surprise;
        if (at > 0) weights[at - 1] += surprise;
      }
    }
    this.total = 0;
    for (let at = 0; at < count; at++) this.total += weights[at];
  }

  /** Fills `dates`. False if they fell outside those rows. */
  draw(random: Random, dates: number[]): boolean {
    const { rows, weights } = this;
    const stride = strideFor(rows);
    let chosen = 0;
    let left = random.uniform() * this.total - weights[0];
    while (left >= 0 && chosen < this.count - 1) left -= weights[++chosen];
    dates[0] = rows.lag + (this.firstStretch + chosen) * stride + random.integer(stride);
    dates[1] = dates[0] + 1 + random.integer(longestEpisode(rows));
    return dates[0] > this.start && dates[1] < this.end;
  }

  logChance([from]: readonly number[]): number {
    const weight = this.weights[this.stretchOf(from) - this.firstStretch];
    return Math.log(weight / this.total / strideFor(this.rows) / longestEpisode(this.rows));
  }

  private stretchOf(row: number): number {
    return Math.floor((row - this.rows.lag) / strideFor(this.rows));
  }
}
