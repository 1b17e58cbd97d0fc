import type { Context } from "../../context.js";
import { drawFromTotals } from "../../distributions/category.js";
import type { Rows } from "../../rows.js";
import { numericalFailure } from "../errors.js";

const PARTICLES = 12;
/** The particle that follows the current path. */
const KEPT = PARTICLES - 1;

/** A continuous Markov path. At a sequence's first row `previous` is NaN. */
interface MarkovPath {
  propose(row: number, previous: number): number;
  logTransition(row: number, value: number, previous: number): number;
  /** The log density of all else that reads the path at this row. */
  logWeight(row: number, value: number, previous: number): number;
}

/** Conditional sequential Monte Carlo with ancestor sampling (Lindsten, Jordan and Schön 2014). */
export class ParticleGibbs {
  private readonly values: Float64Array;
  private readonly ancestors: Uint8Array;
  private readonly logWeights: Float64Array = new Float64Array(PARTICLES);
  private readonly logAncestry: Float64Array = new Float64Array(PARTICLES);
  private readonly cumulative: Float64Array = new Float64Array(PARTICLES);

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly name: string,
    private readonly model: MarkovPath,
  ) {
    this.values = new Float64Array(rows.count * PARTICLES);
    this.ancestors = new Uint8Array(rows.count * PARTICLES);
  }

  sample(path: Float64Array): void {
    const { context, rows, values, ancestors } = this;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      const end = rows.bounds[sequence + 1];
      if (context.auditing) context.claimed -= this.logDensity(path, first, end);
      for (let row = first; row < end; row++) {
        if (row > first) this.resample(row, path[row]);
        this.advance(row, row === first, path[row]);
      }
      this.accumulate(this.logWeights);
      for (let row = end - 1, particle = this.pick(); row >= first; row--) {
        path[row] = values[row * PARTICLES + particle];
        particle = ancestors[row * PARTICLES + particle];
      }
      if (context.auditing) context.claimed += this.logDensity(path, first, end);
    }
  }

  private resample(row: number, kept: number): void {
    const { model, ancestors, logWeights, logAncestry } = this;
    this.accumulate(logWeights);
    for (let particle = 0; particle < KEPT; particle++)
      ancestors[row * PARTICLES + particle] = this.pick();
    for (let particle = 0; particle < PARTICLES; particle++) {
      const previous = this.values[(row - 1) * PARTICLES + particle];
      logAncestry[particle] =
        logWeights[particle] +
        model.logTransition(row, kept, previous) +
        model.logWeight(row, kept, previous);
    }
    this.accumulate(logAncestry);
    ancestors[row * PARTICLES + KEPT] = this.pick();
  }

  private advance(row: number, isFirst: boolean, kept: number): void {
    const { model, values } = this;
    for (let particle = 0; particle < PARTICLES; particle++) {
      const at = row * PARTICLES + particle;
      const previous = isFirst ? NaN : values[(row - 1) * PARTICLES + this.ancestors[at]];
      const value = particle === KEPT ? kept : model.propose(row, previous);
      values[at] = value;
      this.logWeights[particle] = Number.isFinite(value)
        ? model.logWeight(row, value, previous)
        : -Infinity;
    }
  }

  /** NaN counts as impossible. */
  private accumulate(logWeights: Float64Array): void {
    let largest = -Infinity;
    for (let at = 0; at < PARTICLES; at++) if (logWeights[at] > largest) largest = logWeights[at];
    if (!Number.isFinite(largest)) throw numericalFailure(this.name, "particle filter");
    for (let at = 0, sum = 0; at < PARTICLES; at++) {
      this.cumulative[at] = sum += Math.exp(logWeights[at] - largest) || 0;
    }
  }

  private pick(): number {
    return drawFromTotals(this.context.random, this.cumulative, PARTICLES);
  }

  private logDensity(path: Float64Array, first: number, end: number): number {
    let total = 0;
    for (let row = first; row < end; row++) {
      const previous = row === first ? NaN : path[row - 1];
      total +=
        this.model.logTransition(row, path[row], previous) +
        this.model.logWeight(row, path[row], previous);
    }
    return total;
  }
}
