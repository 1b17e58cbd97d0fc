import type { Context } from "../../../context.js";
import { acceptanceChance } from "../../acceptance.js";
import { numericalFailure } from "../../errors.js";
import { Metric } from "./metric.js";

/** Numbers with independent normal priors, in one block or in a block for each state. */
interface NormalBlock {
  get(element: number, values: Float64Array, means: Float64Array, sds: Float64Array): void;
  set(element: number, values: Float64Array): void;
  listRows(element: number, list: Int32Array): number;
  logLikelihood(element: number, list: Int32Array, from: number, to: number): number;
  addGradient(element: number, list: Int32Array, from: number, to: number, out: Float64Array): void;
}

const MOST_LEAPS = 10;
/** The share of trajectories whose step is cut by up to `WIDEST_CUT`, in case the metric is out of date. */
const CAUTIOUS_SHARE = 0.15;
const WIDEST_CUT = 100;
/** With more rows than this an ellipse through the prior moves little, and is tried only now and then. */
const FEW_ROWS = 30;
const ELLIPSE_SHARE = 0.1;
const MOST_SHRINKS = 200;
/** The information is measured at every so many updates of the warm-up. */
const MEASURE_EVERY = 3;
/** It is measured on every row, unless both the rows and the block's numbers are more than these. */
const ROWS_MEASURED = 400;
const NUMBERS_MEASURED = 32;
const MOST_CLIMBS = 20;
/** A draw lies about half the block's size under the mode. A climb must gain this, and a Newton step that size too. */
const LEAST_GAIN = 10;
/** The information is scaled down to the curvature where that is under this share of it. */
const OVERSTATED = 0.25;

/**
 * Hamiltonian Monte Carlo (Neal 2011) and elliptical slices (Murray, Adams and MacKay 2010) for each
 * block, on its own rows. The metric grows with the number of those rows, which the move leaves alone.
 */
export class HamiltonianBlocks {
  private readonly metrics: Metric[];
  /** The information at `point` alone, and the Newton step by it. */
  private readonly local: Metric;
  private readonly newton: Float64Array;
  private readonly list: Int32Array;
  private readonly point: Float64Array;
  private readonly trial: Float64Array;
  private readonly means: Float64Array;
  private readonly sds: Float64Array;
  private readonly momentum: Float64Array;
  private readonly work: Float64Array;
  private readonly factor: Float64Array;
  private readonly square: Float64Array;
  private element: number = 0;
  private rows: number = 0;

  constructor(
    private readonly context: Context,
    private readonly name: string,
    elements: number,
    private readonly size: number,
    rowCount: number,
    private readonly block: NormalBlock,
  ) {
    const vector = (): Float64Array => new Float64Array(size);
    this.metrics = Array.from({ length: elements }, () => new Metric(size));
    [this.local, this.newton] = [new Metric(size), vector()];
    this.list = new Int32Array(rowCount);
    [this.point, this.trial, this.means] = [vector(), vector(), vector()];
    [this.sds, this.momentum, this.work] = [vector(), vector(), vector()];
    this.factor = new Float64Array(size * size);
    this.square = new Float64Array(size * size);
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return this.metrics.flatMap((metric) => metric.save());
  }

  restoreTuning(saved: number[]): void {
    const numbers = saved.values();
    for (const metric of this.metrics) metric.restore(() => numbers.next().value as number);
  }

  update(): void {
    const { block, context, point, means, sds, size } = this;
    const { random } = context;
    for (let element = 0; element < this.metrics.length; element++) {
      this.element = element;
      this.rows = block.listRows(element, this.list);
      block.get(element, point, means, sds);
      let current = this.likelihoodAt(point);
      const before = current + this.logPrior(point);
      if (this.rows === 0) {
        for (let at = 0; at < size; at++) point[at] = means[at] + sds[at] * random.normal();
      } else {
        if (this.rows <= FEW_ROWS || current === -Infinity || random.uniform() < ELLIPSE_SHARE)
          current = this.ellipse(current);
        if (current === -Infinity) throw numericalFailure(this.name, "elliptical slice");
        const metric = this.metrics[element];
        if (context.adapting && metric.visits % MEASURE_EVERY === 0)
          current = this.learn(current, metric);
        current = this.trajectory(current, metric);
      }
      block.set(element, point);
      if (context.auditing) context.claimed += current + this.logPrior(point) - before;
    }
  }

  /** Each move takes and returns the log likelihood at `point`. */
  private ellipse(current: number): number {
    const { point, trial, means, sds, size, momentum: other } = this;
    const { random } = this.context;
    for (let at = 0; at < size; at++) other[at] = sds[at] * random.normal();
    const level = current + Math.log(random.uniform());
    let angle = 2 * Math.PI * random.uniform();
    let [low, high] = [angle - 2 * Math.PI, angle];
    for (let shrinks = 0; shrinks < MOST_SHRINKS; shrinks++) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      for (let at = 0; at < size; at++)
        trial[at] = means[at] + (point[at] - means[at]) * cos + other[at] * sin;
      const found = this.likelihoodAt(trial);
      if (found > level) {
        point.set(trial);
        return found;
      }
      if (angle < 0) low = angle;
      else high = angle;
      angle = low + (high - low) * random.uniform();
    }
    return current;
  }

  /** The momentum is kept in the coordinates in which the metric is the identity. */
  private trajectory(current: number, metric: Metric): number {
    const { point, trial, momentum, size } = this;
    const { random, adapting } = this.context;
    metric.factorise(this.factor, this.square, this.rows, this.sds);
    const isCautious = random.uniform() < CAUTIOUS_SHARE;
    const step =
      metric.step * (isCautious ? WIDEST_CUT ** -random.uniform() : 0.6 + 0.8 * random.uniform());
    const leaps = 1 + random.integer(Math.min(MOST_LEAPS, Math.ceil(3 / metric.step)));
    for (let at = 0; at < size; at++) momentum[at] = random.normal();
    const before = current + this.logPrior(point) - this.kinetic();
    trial.set(point);
    let isFinite = this.kick(step / 2);
    for (let leap = 1; isFinite && leap <= leaps; leap++) {
      this.drift(step);
      isFinite = this.kick(leap < leaps ? step : step / 2);
    }
    const found = isFinite ? this.likelihoodAt(trial) : -Infinity;
    const acceptance = acceptanceChance(found + this.logPrior(trial) - this.kinetic() - before);
    if (adapting && !isCautious) metric.learnStep(acceptance);
    if (!(random.uniform() < acceptance)) return current;
    point.set(trial);
    return found;
  }

  /** False where the gradient is not finite, which would stop the reverse trajectory too. */
  private kick(step: number): boolean {
    const { trial, means, sds, momentum, factor, size, work } = this;
    for (let at = 0; at < size; at++) work[at] = (means[at] - trial[at]) / sds[at] ** 2;
    this.block.set(this.element, trial);
    this.block.addGradient(this.element, this.list, 0, this.rows, work);
    for (let row = 0; row < size; row++) {
      let sum = work[row];
      for (let at = 0; at < row; at++) sum -= factor[row * size + at] * work[at];
      work[row] = sum / factor[row * size + row];
      momentum[row] += step * work[row];
    }
    return Number.isFinite(this.kinetic());
  }

  private drift(step: number): void {
    const { trial, momentum, factor, size, work } = this;
    for (let row = size - 1; row >= 0; row--) {
      let sum = momentum[row];
      for (let at = row + 1; at < size; at++) sum -= factor[at * size + row] * work[at];
      work[row] = sum / factor[row * size + row];
      trial[row] += step * work[row];
    }
  }

  /**
   * Blends the information at `point` into the metric. Outer products grow with the residuals, so they
   * overstate the curvature far from the mode, and under a model that fits badly. Steps would then
   * be tiny. So this first climbs (Berndt, Hall, Hall and Hausman 1974), and then checks the scale.
   */
  private learn(current: number, { information, visits }: Metric): number {
    const isThorough = Number.isInteger(Math.log2(visits / MEASURE_EVERY || 1));
    let climbs = 0;
    for (; ; climbs++) {
      if (!this.measure()) return current;
      if (climbs === MOST_CLIMBS) break;
      let higher = this.climb(current, this.newton, this.size + LEAST_GAIN);
      if (isThorough || climbs > 0) higher = this.climbEachNumber(higher);
      if (higher === current) break;
      current = higher;
    }
    const scale = this.curvatureShare(current);
    const share = visits < 60 || climbs > 0 ? 1 : 0.5;
    this.local.information.forEach(
      (value, at) => (information[at] += share * (scale * value - information[at])),
    );
    return current;
  }

  /** Fills `local` and `newton`. False if they are not finite. */
  private measure(): boolean {
    const { local, work, size, rows, trial } = this;
    const { information } = local;
    const stride = Math.ceil(Math.min(rows / ROWS_MEASURED, size / NUMBERS_MEASURED));
    const count = Math.floor(rows / stride);
    information.fill(0);
    this.block.set(this.element, this.point);
    for (let taken = 0; taken < count; taken++) {
      // A fixed stride could miss a seasonal covariate altogether.
      const entry = taken * stride + this.context.random.integer(stride);
      this.block.addGradient(this.element, this.list, entry, entry + 1, work.fill(0));
      for (let row = 0; row < size; row++) {
        const own = work[row] / count;
        for (let column = 0; own !== 0 && column <= row; column++)
          information[row * size + column] += own * work[column];
      }
    }
    if (!information.every(Number.isFinite)) return false;
    local.factorise(this.factor, this.square, rows, this.sds);
    trial.set(this.point);
    this.momentum.fill(0);
    if (!this.kick(1)) return false;
    trial.fill(0);
    this.drift(1);
    this.newton.set(trial);
    return true;
  }

  /** The numbers that have arrived keep a Newton step short, and so hold back the rest. */
  private climbEachNumber(current: number): number {
    const { local, work, sds, size, rows } = this;
    for (let at = 0; at < size; at++) {
      const precision = rows * local.information[at * size + at] + 1 / sds[at] ** 2;
      for (const sign of [1, -1]) {
        work.fill(0)[at] = sign / Math.sqrt(precision);
        current = this.climb(current, work, LEAST_GAIN);
      }
    }
    return current;
  }

  /** Doubles a step until it loses, and takes it if no draw would lie so far below. */
  private climb(current: number, step: Float64Array, leastGain: number): number {
    const start = current + this.logPrior(this.point);
    let [length, best] = [0.5, start];
    for (; ; length *= 2) {
      const height = this.likelihoodAlong(step, 2 * length) + this.logPrior(this.trial);
      if (!(height >= best && height > -Infinity)) break;
      best = height;
    }
    if (!(best - start > leastGain)) return current;
    const found = this.likelihoodAlong(step, length);
    this.point.set(this.trial);
    return found;
  }

  /** The likelihood's curvature along the Newton step, over what `local` makes it. */
  private curvatureShare(current: number): number {
    const { newton, sds, size } = this;
    let stated = 2 * this.kinetic();
    for (let at = 0; at < size; at++) stated -= (newton[at] / sds[at]) ** 2;
    const sides = this.likelihoodAlong(newton, 1) + this.likelihoodAlong(newton, -1);
    const share = (2 * current - sides) / stated;
    return share > 0 && share < OVERSTATED ? share : 1;
  }

  private likelihoodAlong(step: Float64Array, length: number): number {
    const { trial, point, size } = this;
    for (let at = 0; at < size; at++) trial[at] = point[at] + length * step[at];
    return this.likelihoodAt(trial);
  }

  private kinetic(): number {
    let sum = 0;
    for (let at = 0; at < this.size; at++) sum += this.momentum[at] ** 2;
    return sum / 2;
  }

  private logPrior(values: Float64Array): number {
    let sum = 0;
    for (let at = 0; at < this.size; at++)
      sum += ((values[at] - this.means[at]) / this.sds[at]) ** 2;
    return -sum / 2;
  }

  private likelihoodAt(values: Float64Array): number {
    this.block.set(this.element, values);
    const value = this.block.logLikelihood(this.element, this.list, 0, this.rows);
    return value < Infinity ? value : -Infinity;
  }
}
