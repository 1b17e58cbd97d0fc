import type { Context } from "../../../context.js";
import { orImpossible } from "../../../distributions/family.js";
import type { Rows } from "../../../rows.js";
import { Metropolis } from "../../generic/metropolis.js";
import { Summit } from "../../generic/summit.js";
import { Deviations } from "./deviations.js";
import { GaussianChain } from "./gaussian-chain.js";
import { Reflection } from "./reflection.js";

const LONGEST_BLOCK = 400;
/** The share of sweeps with blocks of any order of length, which get past what holds up a long one. */
const SHORT_SHARE = 0.1;
/** A block goes to the far side of its conditional (Adler 1981), since the components hold it back. */
const KEPT_NOISE = -0.8;
/** So do the parameters, along a few directions, but for the share of sweeps in which they walk. */
const MOST_REFLECTIONS = 3;
const WALK_SHARE = 0.15;
/** The rounds of `start`, and the variances of the random walk that it first takes the path for. */
const START = { smoothing: 10, uncorrected: 15, first: 25, step: 0.02 };
/** With fewer rows a start soon mends itself, and the parameters might fit the path exactly. */
const FEWEST_ROWS_STARTED = 100;

/** What generated code does for the kernel. */
interface LogVarianceModel {
  /** Writes the steps of `chain`. */
  describe(): void;
  /** Adds every deviation. */
  observe(): void;
  /** Revises the deviations, if the parameters are in their variances. */
  revise?(): void;
  /** Takes the parameters out of the point, and returns the log density of all else that reads them. */
  take?(): number;
}

/**
 * A Gaussian path that is the log variance of normals. Given a mixture component for each deviation
 * the model is nearly linear (Kim, Shephard and Chib 1998). That model makes the proposals, and
 * Metropolis corrects them. Its parameters, if any, are `put` in before each `sample`.
 */
export class LogVariancePath extends Metropolis {
  readonly chain: GaussianChain;
  readonly deviations: Deviations;
  private readonly kept: Float64Array;
  private readonly origin: number[] = [];
  /** Each block's first row and end, and its log correction at the path and at a proposal. */
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private corrections: Float64Array;
  private proposed: Float64Array;
  private readonly reflection: Reflection;
  /** The line of a reflection: its point at distance 0, and its column of the walk's shape. */
  private readonly lineStart: number[] = [];
  private direction: number = 0;
  private isCorrected: boolean = true;
  private blocks: number = 0;
  private leftOut: number = 0;

  constructor(
    context: Context,
    private readonly rows: Rows,
    name: string,
    private readonly model: LogVarianceModel,
  ) {
    super(context, name, () => this.logMarginal());
    this.chain = new GaussianChain(rows);
    this.deviations = new Deviations(rows.count);
    this.reflection = new Reflection(context.random, (distance) => {
      this.goAlong(distance);
      return this.evaluate();
    });
    this.kept = new Float64Array(rows.count);
    this.starts = new Int32Array(rows.count);
    this.ends = new Int32Array(rows.count);
    this.corrections = new Float64Array(rows.count);
    this.proposed = new Float64Array(rows.count);
  }

  sample(path: Float64Array): void {
    const { context } = this;
    const claimed = context.auditing ? context.claimed - this.logDensityAt(path) : 0;
    const isFirst = context.adapting && this.size > 0 && this.shape.length === 0;
    if (isFirst && this.rows.count >= FEWEST_ROWS_STARTED) this.start(path);
    this.moveOnce(path);
    if (context.auditing) context.claimed = claimed + this.logDensityAt(path);
    this.size = 0;
  }

  private moveOnce(path: Float64Array): void {
    this.linearise(path);
    if (this.model.take) this.moveParameters(path);
    else this.model.describe();
    this.redrawBlocks(path);
  }

  /**
   * Opens the warm-up by making the path a smooth of the data, with parameters to fit. From the prior,
   * regimes or heavy tails can take up the clusters of volatility and leave the path flat for hundreds
   * of sweeps. Nothing is corrected, since far from the data no long block would be accepted.
   */
  private start(path: Float64Array): void {
    const { chain, rows, size } = this;
    this.isCorrected = false;
    for (let row = 0; row < rows.count; row++) {
      const isFirst = rows.place[row] <= rows.lag;
      chain.intercept[row] = 0;
      chain.slope[row] = isFirst ? 0 : 1;
      chain.variance[row] = isFirst ? START.first : START.step;
    }
    for (let round = 0; round < START.smoothing; round++) {
      this.linearise(path);
      this.redrawBlocks(path);
    }
    new Summit(this.point, [...Array(size).keys()], () => {
      this.logJacobian = 0;
      return orImpossible(this.logDensityAt(path) + this.logJacobian);
    }).climb();
    this.setParameters();
    for (let round = 0; round < START.uncorrected; round++) {
      this.moveOnce(path);
      this.size = size;
    }
    this.isCorrected = true;
  }

  private linearise(path: Float64Array): void {
    this.gather();
    this.deviations.drawComponents(this.context.random, path);
    this.leftOut = this.deviations.weigh(this.chain);
    this.cutBlocks();
    this.correct(path, this.corrections);
  }

  private redrawBlocks(path: Float64Array): void {
    for (let block = 0; block < this.blocks; block++) this.redraw(path, block);
  }

  private gather(): void {
    this.deviations.clear();
    this.model.observe();
  }

  private cutBlocks(): void {
    const { rows, starts, ends } = this;
    const { random } = this.context;
    const power = random.uniform() < SHORT_SHARE ? random.uniform() : 1;
    const length = Math.floor(LONGEST_BLOCK ** power);
    this.blocks = 0;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const end = rows.bounds[sequence + 1];
      let row = rows.bounds[sequence] + rows.lag;
      for (let size = 1 + random.integer(length); row < end; size = length) {
        starts[this.blocks] = row;
        ends[this.blocks++] = row = Math.min(end, row + size);
      }
    }
  }

  private correct(path: Float64Array, corrections: Float64Array): number {
    const { starts, ends, deviations } = this;
    let total = 0;
    for (let block = 0; block < this.blocks; block++)
      total += corrections[block] = deviations.logCorrection(path, starts[block], ends[block]);
    return total;
  }

  /**
   * The move is reversible for the linear model with the path integrated out, so only the correction
   * is left to accept. The path keeps its standardised noise: a fresh one would change the correction
   * of every row, and be accepted ever less often as the rows grow.
   */
  private moveParameters(path: Float64Array): void {
    const { origin, kept, corrections, proposed } = this;
    for (let at = 0; at < this.size; at++) origin[at] = this.point[at];
    const current = this.evaluate();
    if (current === -Infinity) return;
    this.convert(path, "noise");
    const walks = this.context.adapting || this.shape.length !== this.size ** 2;
    if (walks || this.context.random.uniform() < WALK_SHARE) this.update();
    else this.reflect(current);
    kept.set(path);
    this.convert(path, "path");
    let change = this.correct(path, proposed);
    for (let block = 0; block < this.blocks; block++) change -= corrections[block];
    if (this.accepts(change)) {
      this.corrections = proposed;
      this.proposed = corrections;
      return;
    }
    path.set(kept);
    this.point.set(origin);
    this.setParameters();
  }

  /** The directions come in a random order, which makes the whole reversible. */
  private reflect(current: number): void {
    const { reflection, lineStart, size } = this;
    const unused = [...Array(size).keys()];
    for (let count = Math.min(size, MOST_REFLECTIONS); count > 0; count--) {
      [this.direction] = unused.splice(this.context.random.integer(unused.length), 1);
      for (let at = 0; at < size; at++) lineStart[at] = this.point[at];
      reflection.move(current);
      this.goAlong(reflection.distance);
      current = reflection.logDensity;
    }
    if (reflection.distance === 0) this.evaluate();
  }

  private goAlong(distance: number): void {
    const { point, lineStart, shape, size, direction } = this;
    for (let at = 0; at < size; at++)
      point[at] = lineStart[at] + distance * shape[at * size + direction];
  }

  private redraw(path: Float64Array, block: number): void {
    const { chain, kept } = this;
    const { random } = this.context;
    const from = this.starts[block];
    const to = this.ends[block];
    if (!Number.isFinite(chain.filter(path, from, to))) return;
    for (let row = from; row < to; row++) {
      kept[row] = path[row];
      chain.noise[row] = random.normal();
    }
    chain.relax(path, from, to, KEPT_NOISE);
    const change = this.deviations.logCorrection(path, from, to) - this.corrections[block];
    if (this.accepts(change)) return;
    for (let row = from; row < to; row++) path[row] = kept[row];
  }

  private accepts(logRatio: number): boolean {
    return !this.isCorrected || Math.log(this.context.random.uniform()) < logRatio;
  }

  /** Brings the chain up to date with the point, and returns what `take` does. */
  private setParameters(): number {
    const { model, deviations } = this;
    this.cursor = 0;
    const logDensity = model.take?.() ?? 0;
    model.describe();
    if (model.revise) {
      deviations.rewind();
      model.revise();
      this.leftOut = deviations.weigh(this.chain);
    }
    return logDensity;
  }

  private logMarginal(): number {
    const { bounds, lag, sequences } = this.rows;
    let total = this.setParameters() + this.leftOut;
    for (let sequence = 0; sequence < sequences; sequence++)
      total += this.chain.filter(this.kept, bounds[sequence] + lag, bounds[sequence + 1]);
    return total;
  }

  private convert(path: Float64Array, into: "noise" | "path"): void {
    const { bounds, lag, sequences } = this.rows;
    for (let sequence = 0; sequence < sequences; sequence++)
      this.chain.convert(path, bounds[sequence] + lag, bounds[sequence + 1], into);
  }

  /** The exact conditional, from what the kernel was told of the model. */
  private logDensityAt(path: Float64Array): number {
    const { bounds, lag, sequences } = this.rows;
    this.gather();
    let total = this.setParameters() + this.deviations.logLikelihood(path);
    for (let sequence = 0; sequence < sequences; sequence++)
      total += this.chain.logPrior(path, bounds[sequence] + lag, bounds[sequence + 1]);
    return total;
  }
}
