import type { Context } from "../../../context.js";
import { drawCategoryFromLogs } from "../../../distributions/category.js";
import type { Rows } from "../../../rows.js";
import { noLabelError } from "../../errors.js";

/** The labels before the first row, the latest first, with the log density of their own prior. */
interface Presample {
  labels: Int32Array;
  logDensity(): number;
}

/**
 * Draws the whole path of a finite chain whose rows read it up to `lags` back. The last `lags`
 * labels together are a Markov chain (Hamilton 1989), which is filtered in log space. Such a
 * history is coded as a number in base `states`, whose lowest digit is the latest label.
 */
export class LaggedFilter {
  private readonly histories: number;
  /** At `[(row + 1) * histories + history]`, less each row's peak. */
  private readonly logMass: Float64Array;
  /** Of one row, at `[history * states + label]`. */
  private readonly joint: Float64Array;
  private readonly terms: Float64Array;
  private first: number = 0;

  /** `logDensityAt` reads the labels from `path`, so the filter writes each candidate there. */
  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly name: string,
    private readonly path: Int32Array,
    private readonly states: number,
    private readonly lags: number,
    private readonly logDensityAt: (row: number) => number,
    private readonly presample?: Presample,
  ) {
    this.histories = states ** lags;
    this.logMass = new Float64Array((rows.count + 1) * this.histories);
    this.joint = new Float64Array(this.histories * states);
    this.terms = new Float64Array(this.histories);
  }

  sample(): void {
    const { context, rows } = this;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const end = rows.bounds[sequence + 1];
      this.first = rows.bounds[sequence] + rows.lag;
      if (context.auditing) context.claimed -= this.logDensityUpTo(end);
      this.start();
      for (let row = this.first; row < end; row++) this.advance(row);
      this.drawBackward(end);
      if (context.auditing) context.claimed += this.logDensityUpTo(end);
    }
  }

  private logDensityUpTo(end: number): number {
    let sum = this.presample?.logDensity() ?? 0;
    for (let row = this.first; row < end; row++) sum += this.logDensityAt(row);
    return sum;
  }

  /** Makes this the history that leads up to a row. */
  private write(row: number, history: number): void {
    const { path, states, first } = this;
    const before = this.presample?.labels;
    for (let at = row - 1, rest = history; at >= row - this.lags; at--) {
      if (at >= first) path[at] = rest % states;
      else if (before && first - 1 - at < before.length) before[first - 1 - at] = rest % states;
      rest = (rest / states) | 0;
    }
  }

  /** Positions at which nothing is drawn keep the digit 0. */
  private start(): void {
    const { logMass, presample } = this;
    const at = this.first * this.histories;
    logMass.fill(-Infinity, at, at + this.histories);
    for (let history = 0; history < this.states ** (presample?.labels.length ?? 0); history++) {
      this.write(this.first, history);
      const log = presample?.logDensity() ?? 0;
      logMass[at + history] = Number.isNaN(log) ? -Infinity : log;
    }
  }

  private advance(row: number): void {
    const { histories, states, logMass, joint, path } = this;
    joint.fill(-Infinity);
    for (let history = 0; history < histories; history++) {
      const mass = logMass[row * histories + history];
      if (mass === -Infinity) continue;
      this.write(row, history);
      for (let label = 0; label < states; label++) {
        path[row] = label;
        const log = mass + this.logDensityAt(row);
        if (log > -Infinity) joint[history * states + label] = log;
      }
    }
    const next = (row + 1) * histories;
    let highest = -Infinity;
    for (let history = 0; history < histories; history++) {
      let peak = -Infinity;
      for (let at = history; at < joint.length; at += histories) peak = Math.max(peak, joint[at]);
      let sum = 0;
      for (let at = history; at < joint.length; at += histories)
        sum += joint[at] === peak ? 1 : Math.exp(joint[at] - peak);
      logMass[next + history] = peak + Math.log(sum);
      highest = Math.max(highest, peak);
    }
    if (!Number.isFinite(highest)) throw noLabelError(this.name, highest, row);
    for (let history = 0; history < histories; history++) logMass[next + history] -= highest;
  }

  private drawBackward(end: number): void {
    const { histories, states, logMass, terms, path } = this;
    const { random } = this.context;
    for (let history = 0; history < histories; history++)
      terms[history] = logMass[end * histories + history];
    let history = drawCategoryFromLogs(random, terms, histories);
    const oldestPlace = histories / states;
    for (let row = end - 1; row >= this.first; row--) {
      const known = (history / states) | 0;
      path[row] = history % states;
      for (let oldest = 0; oldest < states; oldest++) {
        const earlier = known + oldest * oldestPlace;
        terms[oldest] = logMass[row * histories + earlier];
        if (terms[oldest] === -Infinity) continue;
        this.write(row, earlier);
        terms[oldest] += this.logDensityAt(row);
      }
      history = known + drawCategoryFromLogs(random, terms, states) * oldestPlace;
    }
    this.write(this.first, history);
  }
}
