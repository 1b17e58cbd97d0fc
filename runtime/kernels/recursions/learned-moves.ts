import type { Context } from "../../context.js";
import { cholesky, inverseFromCholesky, solveLower } from "../../math/cholesky.js";
import type { Rows } from "../../rows.js";
import { acceptanceChance, rescaled } from "../acceptance.js";
import type { BlockDensity } from "./block-density.js";
import type { BlockSlices } from "./block-slices.js";
import { Scoring } from "./scoring.js";

const FIRST_WINDOW = 3;
/** A chain's first sweeps all slice, since it may start where no fit is any good. */
const EARLY_SWEEPS = 25;
const TARGET_ACCEPTANCE = 0.3;
const LEAST_REACH = 0.02;
/** With a shorter reach than this the posterior is far from the fit, and slices do more of the work. */
const GOOD_REACH = 0.5;
const RARE_SLICES = 0.04;
const FREQUENT_SLICES = 0.3;
const LEAST_MOVES = 5;
const LEAST_DEGREES = 4;

/**
 * Metropolis moves around a Student t that is fitted in the warm-up. Each is reversible for that t,
 * and its reach runs from 0, a random walk, to 1, a fresh draw.
 */
export class LearnedMoves {
  private reach: number = 1;
  private sweeps: number = 0;
  /** The number of rows that the fit was made for. */
  private fittedRows: number = 0;
  private window: number = FIRST_WINDOW;
  private sweepsSeen: number = 0;
  private seen: number = 0;
  /** About how many independent draws those that were seen are worth. */
  private worth: number = 0;
  private centre: Float64Array = new Float64Array(0);
  /** The lower factor of the t's scale, or all 0 before the first fit. */
  private lower: Float64Array = new Float64Array(0);
  private mean: Float64Array = new Float64Array(0);
  private scatter: Float64Array = new Float64Array(0);
  /** The current and the proposed point, in the t's own units, and the current one as it was. */
  private here: Float64Array = new Float64Array(0);
  private there: Float64Array = new Float64Array(0);
  private held: Float64Array = new Float64Array(0);

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly block: BlockDensity,
    private readonly slices: BlockSlices,
  ) {
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    const { reach, sweeps, fittedRows, window, sweepsSeen, seen, worth } = this;
    const { centre, lower, mean, scatter } = this;
    const counts = [centre.length, reach, sweeps, fittedRows, window, sweepsSeen, seen, worth];
    return [...counts, ...centre, ...lower, ...mean, ...scatter];
  }

  restoreTuning([size, ...saved]: number[]): void {
    this.allocate(size);
    [this.reach, this.sweeps, this.fittedRows, this.window] = saved.splice(0, 4);
    [this.sweepsSeen, this.seen, this.worth] = saved.splice(0, 3);
    for (const values of [this.centre, this.lower, this.mean, this.scatter])
      values.set(saved.splice(0, values.length));
  }

  move(): void {
    const { random, adapting } = this.context;
    const size = this.block.length;
    if (this.centre.length !== size) this.allocate(size);
    if (adapting && this.fittedRows !== this.rows.count) this.startWindow(FIRST_WINDOW);
    const isFitted = this.lower[0] > 0;
    const slicing = this.reach > GOOD_REACH ? RARE_SLICES : FREQUENT_SLICES;
    if (!isFitted || (adapting && this.sweeps < EARLY_SWEEPS) || random.uniform() < slicing) {
      this.slices.move(0, size, 0);
      if (adapting) this.observe(0.5);
    }
    // A short window, as when a sequential pass has taken in more rows, needs more draws a sweep.
    const isHurried = adapting && this.window <= 2 * FIRST_WINDOW;
    const moves = (LEAST_MOVES + size) * (isHurried ? 3 : Math.min(3, 1 / this.reach));
    if (isFitted) this.propose(Math.round(moves));
    if (!adapting) return;
    this.sweeps++;
    if (++this.sweepsSeen < this.window) return;
    this.refit();
    this.startWindow(2 * this.window);
  }

  private propose(moves: number): void {
    const { block, centre, lower, here, there, held } = this;
    const { random, adapting } = this.context;
    const { values, length: size } = block;
    const degrees = LEAST_DEGREES + size;
    const power = (degrees + size) / 2;
    let squares = 0;
    for (let at = 0; at < size; at++) here[at] = (held[at] = values[at]) - centre[at];
    solveLower(lower, here, size);
    for (let at = 0; at < size; at++) squares += here[at] * here[at];

    for (let move = 0; move < moves; move++) {
      const { reach } = this;
      const kept = Math.sqrt(1 - reach * reach);
      const spread = reach * Math.sqrt((degrees + squares) / 2 / random.gamma(power));
      let newSquares = 0;
      for (let row = 0; row < size; row++) {
        there[row] = kept * here[row] + spread * random.normal();
        newSquares += there[row] * there[row];
        let sum = centre[row];
        for (let column = 0; column <= row; column++)
          sum += lower[row * size + column] * there[column];
        values[row] = sum;
      }
      const density = block.logDensity();
      const odds = power * Math.log((degrees + newSquares) / (degrees + squares));
      const chance = acceptanceChance(density - block.current + odds);
      const isAccepted = random.uniform() < chance;
      if (isAccepted) {
        block.accept(density);
        squares = newSquares;
        for (let at = 0; at < size; at++) here[at] = there[at];
        for (let at = 0; at < size; at++) held[at] = values[at];
      } else for (let at = 0; at < size; at++) values[at] = held[at];
      if (!adapting) continue;
      this.observe(isAccepted ? (reach * reach) / 2 : 0);
      const change = (chance - TARGET_ACCEPTANCE) / Math.sqrt(25 + this.seen);
      this.reach = rescaled(reach, change, LEAST_REACH, 1);
    }
  }

  private observe(worth: number): void {
    const { mean, scatter } = this;
    const { values, length: size } = this.block;
    const weight = this.seen / ++this.seen;
    for (let row = 0; row < size; row++) {
      const gap = weight * (values[row] - mean[row]);
      for (let column = 0; column <= row; column++)
        scatter[row * size + column] += gap * (values[column] - mean[column]);
    }
    for (let row = 0; row < size; row++) mean[row] += (values[row] - mean[row]) / this.seen;
    this.worth += worth;
  }

  /** The window's moments, with the method of scoring to make up for what too few draws cannot tell. */
  private refit(): void {
    const { block, mean, scatter, seen } = this;
    const size = block.length;
    const scoring = new Scoring(block, this.rows);
    const isScored = scoring.fit([...mean.keys()]);
    const share = isScored ? this.worth / (this.worth + 2 * size) : 1;
    const covariance = new Float64Array(size * size);
    if (isScored) inverseFromCholesky(covariance, scoring.lower, size);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        const at = row * size + column;
        covariance[at] = (1 - share) * covariance[at] + (share * scatter[at]) / seen;
        covariance[column * size + row] = covariance[at];
      }
    }
    const lower = cholesky(new Float64Array(size * size), covariance, size);
    if (!lower.every(Number.isFinite)) return;
    this.lower = lower;
    this.centre = mean.map((value, at) =>
      isScored ? share * value + (1 - share) * (scoring.origin[at] + scoring.step[at]) : value,
    );
  }

  /** Windows double in length, so that the early drift of the chain is forgotten. */
  private startWindow(sweeps: number): void {
    this.fittedRows = this.rows.count;
    this.window = sweeps;
    this.sweepsSeen = this.seen = this.worth = 0;
    this.mean.fill(0);
    this.scatter.fill(0);
  }

  private allocate(size: number): void {
    [this.centre, this.mean, this.here, this.there, this.held] = Array.from(
      { length: 5 },
      () => new Float64Array(size),
    );
    [this.lower, this.scatter] = [0, 1].map(() => new Float64Array(size * size));
  }
}
