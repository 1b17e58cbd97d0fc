import { logAddExp } from "../../runtime/math/index.js";
import type { Pass } from "../../runtime/methods/scoring/memory.js";
import { OTHER } from "../run/filters/reference.js";

/** A draw with less than this share of the best one's likelihood adds nothing to a probability. */
const LEAST_LOG_SHARE = -30;

/** One sequence's likelihood and label probabilities, averaged over the draws as they come. */
export class Average {
  /** By draw, the log of its weight times its likelihood. */
  readonly logs: number[] = [];
  /** By row, the log of the sum over the draws of the density of the rows up to it. */
  readonly running: Float64Array;
  isExact: boolean = true;
  /** By lane, by regime (with `OTHER` for the rest) and then by row, in units of exp(peak). */
  private readonly tallies: Map<number, Float64Array>[];
  private peak: number = -Infinity;

  constructor(
    readonly start: number,
    readonly rows: number,
    lanes: number,
  ) {
    this.running = new Float64Array(rows).fill(-Infinity);
    this.tallies = Array.from({ length: lanes }, () => new Map());
  }

  /** `names` gives, by lane, the regime that each label is, where they differ. */
  add(pass: Pass, logWeight: number, names: readonly (Int32Array | undefined)[]): void {
    const { running, rows, start, tallies } = this;
    pass.running.forEach((log, at) => (running[at] = logAddExp(running[at], logWeight + log)));
    const log = logWeight + (pass.running[rows - 1] ?? -Infinity);
    this.logs.push(log);
    this.isExact &&= pass.isExact;
    if (tallies.length === 0 || !(log - this.peak > LEAST_LOG_SHARE)) return;
    if (log > this.peak) {
      const shrink = Math.exp(this.peak - log);
      for (const byRow of tallies.flatMap((byRegime) => [...byRegime.values()]))
        for (let row = 0; row < rows; row++) byRow[row] *= shrink;
      this.peak = log;
    }
    const weight = Math.exp(log - this.peak);
    pass.smooth((lane, row, label, probability) => {
      if (label < 0) return;
      const own = names[lane];
      const regime = own ? (own[label] ?? OTHER) : label;
      let byRow = tallies[lane].get(regime);
      if (!byRow) tallies[lane].set(regime, (byRow = new Float64Array(rows)));
      byRow[row - start] += weight * probability;
    });
  }

  /** For each row, from 0 in the sequence. Undefined where no draw gives the lane a label. */
  likeliest(lane: number, row: number): { regime: number; probability: number } | undefined {
    let [regime, most, total] = [OTHER, 0, 0];
    for (const [candidate, byRow] of this.tallies[lane]) {
      total += byRow[row];
      if (byRow[row] > most) [regime, most] = [candidate, byRow[row]];
    }
    return total > 0 ? { regime, probability: most / total } : undefined;
  }
}
