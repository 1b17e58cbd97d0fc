import { drawIndex } from "../../../distributions/category.js";
import type { Random } from "../../../random.js";
import { noLabelError } from "../../errors.js";

/** A term this far under the largest is lost in rounding their sum. */
const LOG_NEGLIGIBLE = -45;

/** A chain's log weights, as its caller gave them. NaN means impossible. */
interface LogChain {
  /** True if a label can only stay or rise by one. */
  readonly leftToRight: boolean;
  start(label: number): number;
  move(row: number, from: number, to: number): number;
  score(row: number, label: number): number;
}

/** Filters one sequence in log space: slow, but proof against underflow. */
export class LogSpaceFilter {
  /** At `[(row - first) * states + label]`, less each row's peak. */
  private logMass: Float64Array = new Float64Array(0);
  private terms: Float64Array = new Float64Array(0);

  constructor(
    private readonly chain: LogChain,
    private readonly name: string,
  ) {}

  logWeight(path: Int32Array, first: number, end: number): number {
    const { chain } = this;
    let sum = 0;
    for (let row = first; row < end; row++) {
      sum += row === first ? chain.start(path[row]) : chain.move(row, path[row - 1], path[row]);
      sum += chain.score(row, path[row]);
    }
    return Number.isNaN(sum) ? -Infinity : sum;
  }

  logEvidence(states: number, first: number, end: number): number {
    const peaks = this.forward(states, first, end);
    return peaks + this.weighLastRow(states, end - 1 - first, 0, states - 1);
  }

  /** Draws the path given that its last label lies between `low` and `high`. */
  sample(
    path: Int32Array,
    random: Random,
    states: number,
    first: number,
    end: number,
    low: number = 0,
    high: number = states - 1,
  ): void {
    this.forward(states, first, end);
    if (this.weighLastRow(states, end - 1 - first, low, high) === -Infinity) {
      throw noLabelError(this.name, -Infinity, end - 1);
    }
    path[end - 1] = low + drawIndex(random, this.terms, low, high - low + 1);
    for (let row = end - 1; row > first; row--) {
      const to = path[row];
      const lowest = this.lowestSource(to);
      this.weighSources(states, first, row, to);
      const count = this.highestSource(to, states) - lowest + 1;
      path[row - 1] = lowest + drawIndex(random, this.terms, lowest, count);
    }
  }

  /** Returns the sum of the peaks taken out of the rows. */
  private forward(states: number, first: number, end: number): number {
    const cells = (end - first) * states;
    if (this.logMass.length < cells) this.logMass = new Float64Array(2 * cells);
    if (this.terms.length < states) this.terms = new Float64Array(2 * states);
    const { chain, logMass } = this;
    let peaks = 0;
    for (let row = first; row < end; row++) {
      const at = (row - first) * states;
      let peak = -Infinity;
      for (let label = 0; label < states; label++) {
        let log = chain.score(row, label);
        if (log > -Infinity) {
          log += row === first ? chain.start(label) : this.weighSources(states, first, row, label);
        }
        logMass[at + label] = log > -Infinity ? log : -Infinity;
        if (log > peak) peak = log;
      }
      if (!Number.isFinite(peak)) throw noLabelError(this.name, peak, row);
      for (let label = 0; label < states; label++) logMass[at + label] -= peak;
      peaks += peak;
    }
    return peaks;
  }

  private lowestSource(to: number): number {
    return this.chain.leftToRight ? Math.max(to - 1, 0) : 0;
  }

  private highestSource(to: number, states: number): number {
    return this.chain.leftToRight ? to : states - 1;
  }

  private weighSources(states: number, first: number, row: number, to: number): number {
    const low = this.lowestSource(to);
    const high = this.highestSource(to, states);
    for (let from = low; from <= high; from++) {
      const log = this.logMass[(row - 1 - first) * states + from];
      this.terms[from] = log > -Infinity ? log + this.chain.move(row, from, to) : log;
    }
    return this.exponentiateTerms(low, high);
  }

  private weighLastRow(states: number, place: number, low: number, high: number): number {
    for (let label = low; label <= high; label++)
      this.terms[label] = this.logMass[place * states + label];
    return this.exponentiateTerms(low, high);
  }

  /** Turns the terms into weights relative to the largest, and returns their log-sum-exp. */
  private exponentiateTerms(low: number, high: number): number {
    const { terms } = this;
    let peak = -Infinity;
    for (let i = low; i <= high; i++) if (terms[i] > peak) peak = terms[i];
    if (!Number.isFinite(peak)) return peak;
    let sum = 0;
    for (let i = low; i <= high; i++) {
      terms[i] = terms[i] - peak > LOG_NEGLIGIBLE ? Math.exp(terms[i] - peak) : 0;
      sum += terms[i];
    }
    return peak + Math.log(sum);
  }
}
