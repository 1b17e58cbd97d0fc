import type { Context } from "../../context.js";
import { logAddExp, logGamma } from "../../math/index.js";
import type { Rows } from "../../rows.js";
import { acceptanceChance, rescaled } from "../acceptance.js";
import { Band, type Expand } from "./band.js";

const FIRST_LENGTH = 40;
const LONGEST = 500;
const TARGET_ACCEPTANCE = 0.7;
/** The change in the log of the length for each block that is tried in the warm-up. */
const LEARNING_RATE = 0.05;
const MOST_NEWTON_STEPS = 40;
/** Newton's method stops once its step is this short, in squared standard deviations. */
const CLOSE_ENOUGH = 1;
/** Some proposals are Student t, so that a block which is far out in the tail can leave it. */
const HEAVY_SHARE = 0.03;
const HEAVY_DF = 4;
/** Newton's method sees one mode, so a step that owes it nothing runs in this share of sweeps. */
const HELPED_SHARE = 0.04;
/** With blocks shorter than this the approximation is poor, and that step runs in every sweep. */
const SHORTEST_UNHELPED = 3;

/** The log density of the proposal at a squared distance from its centre, up to a constant. */
function logProposal(squares: number, size: number): number {
  const power = (HEAVY_DF + size) / 2;
  const constant = logGamma(power) - logGamma(HEAVY_DF / 2) - (size / 2) * Math.log(HEAVY_DF / 2);
  return logAddExp(
    Math.log1p(-HEAVY_SHARE) - squares / 2,
    Math.log(HEAVY_SHARE) + constant - power * Math.log1p(squares / HEAVY_DF),
  );
}

/**
 * Independence Metropolis for random blocks of a path, proposed from the normal at the block's
 * conditional mode (Shephard and Pitt 1997). The search for the mode starts from the rows on either
 * side and never sees the block's own values, so the ratio is exact however far it gets.
 */
export class LaplacePath {
  private readonly side: number;
  private readonly band: Band;
  private readonly kept: Float64Array;
  private readonly step: Float64Array;
  private length: number = FIRST_LENGTH;

  /** `reach` is the longest lag, and `logDensity` is `expand` without the derivatives. */
  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly path: Float64Array,
    private readonly reach: number,
    private readonly expand: Expand,
    private readonly logDensity: (first: number, end: number) => number,
  ) {
    this.side = path.length / Math.max(1, rows.count);
    this.band = new Band(path.length, (reach + 1) * this.side);
    this.kept = new Float64Array(path.length);
    this.step = new Float64Array(path.length);
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return [this.length];
  }

  restoreTuning([length]: number[]): void {
    this.length = length;
  }

  /** Whether the generic step is to run in this sweep as well. */
  wantsHelp(): boolean {
    return this.length < SHORTEST_UNHELPED || this.context.random.uniform() < HELPED_SHARE;
  }

  sample(): void {
    const { rows, context } = this;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      const first = rows.bounds[sequence] + rows.lag;
      const last = rows.bounds[sequence + 1];
      for (let start = first; start < last;) {
        const share = context.random.uniform() + (start === first ? 0 : 0.5);
        const end = Math.min(last, start + Math.ceil(share * this.length));
        const chance = this.moveBlock(start, end, first, last);
        if (context.adapting) this.learn(chance);
        start = end;
      }
    }
  }

  private learn(chance: number): void {
    this.length = rescaled(this.length, LEARNING_RATE * (chance - TARGET_ACCEPTANCE), 1, LONGEST);
  }

  /** Returns the chance that the proposal had. `first` and `last` bound the sequence. */
  private moveBlock(start: number, end: number, first: number, last: number): number {
    const { context, path, kept, step, band } = this;
    const from = start * this.side;
    const to = end * this.side;
    const readers = Math.min(last, end + this.reach);
    const before = this.logDensity(start, readers);
    for (let at = from; at < to; at++) kept[at] = path[at];
    this.bridge(start, end, first, last);
    let chance = 0;
    if (this.climb(start, readers, from, to)) {
      for (let at = from; at < to; at++) step[at] = kept[at] - path[at];
      const back = logProposal(band.squaredLength(step, from, to), to - from);
      const { random } = context;
      const isHeavy = random.uniform() < HEAVY_SHARE;
      const scale = isHeavy ? Math.sqrt(HEAVY_DF / 2 / random.gamma(HEAVY_DF / 2)) : 1;
      const forth = logProposal(scale * scale * band.noise(random, step, from, to), to - from);
      for (let at = from; at < to; at++) path[at] += scale * step[at];
      const gain = this.logDensity(start, readers) - before;
      chance = acceptanceChance(gain + back - forth);
      if (random.uniform() < chance) {
        if (context.auditing) context.claimed += gain;
        return chance;
      }
    }
    for (let at = from; at < to; at++) path[at] = kept[at];
    return chance;
  }

  /** Sets the block to a straight line between its neighbours, or to zero if it has none. */
  private bridge(start: number, end: number, first: number, last: number): void {
    const { path, side } = this;
    for (let at = 0; at < side; at++) {
      const next = end < last ? path[end * side + at] : 0;
      const left = start > first ? path[(start - 1) * side + at] : next;
      const slope = end < last ? (next - left) / (end - start + 1) : 0;
      for (let row = start; row < end; row++)
        path[row * side + at] = left + slope * (row - start + 1);
    }
  }

  /** Damped Newton steps, which leave the block at the proposal's centre and the band factorised. */
  private climb(start: number, readers: number, from: number, to: number): boolean {
    const { path, step, band } = this;
    let best = -Infinity;
    for (let steps = 0; steps < MOST_NEWTON_STEPS; steps++) {
      band.clear(from, to);
      const density = this.expand(start, readers, band.curvature, band.gradient, 0);
      const height = density >= best ? band.factorise(from, to, true) : NaN;
      if (Number.isFinite(height + density)) {
        best = density;
        band.peak(step, from, to);
        for (let at = from; at < to; at++) path[at] += step[at];
        if (height < CLOSE_ENOUGH) return true;
      } else if (steps === 0) return false;
      else for (let at = from; at < to; at++) path[at] -= step[at] /= 2;
    }
    return false;
  }
}
