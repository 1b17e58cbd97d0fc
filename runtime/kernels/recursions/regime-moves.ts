import type { Context } from "../../context.js";
import { Scratch } from "../../math/scratch.js";
import type { Rows } from "../../rows.js";
import { acceptanceChance, rescaled } from "../acceptance.js";
import { type BlockDensity, SHARED } from "./block-density.js";
import type { BlockSlices } from "./block-slices.js";
import { Scoring } from "./scoring.js";

/** With fewer rows than this to a coordinate, a regime's posterior is too far from normal to fit. */
const FEWEST_ROWS = 15;
/** More coordinates than this move regime by regime. */
export const MOST_TOGETHER = 20;
const PROPOSALS = 3;
const EARLY_SWEEPS = 25;
const TARGET_ACCEPTANCE = 0.45;
const LEAST_REACH = 0.05;
/** With a shorter reach than this the fits are poor, and every coordinate is sliced as well. */
const GOOD_REACH = 0.3;
const SLICE_SHARE = 0.5;

/** What a coordinate's regime has of the rows. Each has slice widths of its own. */
const [UNUSED, THIN, RICH] = [0, 1, 2];
const CONDITIONS = 3;

/**
 * Moves a block with parameters of each regime. Their posterior changes with the labels, so nothing
 * that the warm-up saw would serve, and each proposal is fitted where the chain stands.
 */
export class RegimeMoves {
  private reach: number = 0.7;
  private sweeps: number = 0;
  private readonly uses: number[] = [];
  private readonly sizes: number[] = [];
  private readonly conditions: number[] = [];
  private readonly free: number[] = [];
  private readonly held = new Scratch();
  private here: Scoring;
  private there: Scoring;

  constructor(
    private readonly context: Context,
    rows: Rows,
    private readonly block: BlockDensity,
    private readonly slices: BlockSlices,
  ) {
    this.here = new Scoring(block, rows);
    this.there = new Scoring(block, rows);
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return [this.reach, this.sweeps];
  }

  restoreTuning([reach, sweeps]: number[]): void {
    this.reach = reach;
    this.sweeps = sweeps;
  }

  /** Counts one label. The counts choose among moves that are all valid. */
  use(regime: number): void {
    while (this.uses.length <= regime) this.uses.push(0);
    this.uses[regime]++;
  }

  move(): void {
    const { block, conditions } = this;
    const { random, adapting } = this.context;
    this.classify();
    const isEarly = adapting && this.sweeps++ < EARLY_SWEEPS;
    const slicesAll = isEarly || this.reach < GOOD_REACH || block.current === -Infinity;
    const chosen = random.uniform() < SLICE_SHARE ? random.integer(block.length) : -1;
    for (let at = 0; at < block.length; at++) {
      const isDue = conditions[at] === THIN || (conditions[at] === RICH && at === chosen);
      if (slicesAll || isDue) this.slices.move(at, at + 1, this.tuningOf(at));
    }
    if (this.select(UNUSED) > 0) this.moveUnused();
    if (this.select(RICH) <= MOST_TOGETHER) this.moveByScoring();
    else {
      for (let regime = SHARED; regime < this.uses.length; regime++) {
        this.select(RICH, regime);
        this.moveByScoring();
      }
    }
    this.uses.length = 0;
  }

  private classify(): void {
    const { uses, sizes, conditions } = this;
    const { regimes } = this.block;
    sizes.length = conditions.length = 0;
    for (const regime of regimes) {
      while (sizes.length <= regime) sizes.push(0);
      if (regime !== SHARED) sizes[regime]++;
    }
    for (const regime of regimes) {
      if (regime === SHARED) conditions.push(RICH);
      else if (!uses[regime]) conditions.push(UNUSED);
      else conditions.push(uses[regime] < FEWEST_ROWS * sizes[regime] ? THIN : RICH);
    }
  }

  private select(condition: number, regime?: number): number {
    const { free, conditions, block } = this;
    free.length = 0;
    for (let at = 0; at < block.length; at++) {
      if (conditions[at] === condition && (regime ?? block.regimes[at]) === block.regimes[at])
        free.push(at);
    }
    return free.length;
  }

  private tuningOf(coordinate: number): number {
    return CONDITIONS * this.block.kinds[coordinate] + this.conditions[coordinate];
  }

  /** Slices under the prior, in an order that makes them reversible, and one pass to correct them. */
  private moveUnused(): void {
    const { block, free } = this;
    const { random } = this.context;
    const held = this.held.take(block.length);
    const rowsBefore = block.current - block.logPrior();
    if (random.uniform() < 0.5) free.reverse();
    for (const at of free) {
      held[at] = block.values[at];
      this.slices.moveOnPrior(at, this.tuningOf(at));
    }
    const density = block.logDensity();
    if (Math.log(random.uniform()) < density - block.logPrior() - rowsBefore) block.accept(density);
    else for (const at of free) block.values[at] = held[at];
  }

  /** Were the posterior the fitted normal, every proposal would be accepted, whatever its reach. */
  private moveByScoring(): void {
    const { block, free } = this;
    const { random, adapting } = this.context;
    if (free.length === 0 || !this.here.fit(free)) return;
    for (let move = 0; move < PROPOSALS; move++) {
      const { here, there, reach } = this;
      const share = 1 - Math.sqrt(1 - reach * reach);
      here.draw(random, share, reach);
      let chance = 0;
      if (there.fit(free)) {
        const squares = there.distanceTo(here.origin, share) - here.distanceTo(there.origin, share);
        const odds = there.logHeight() - here.logHeight() - squares / (2 * reach * reach);
        chance = acceptanceChance(there.logDensity - here.logDensity + odds);
      }
      if (random.uniform() < chance) {
        [this.here, this.there] = [there, here];
        block.logPrior();
        block.accept(there.logDensity);
      } else here.advance(0);
      if (!adapting) continue;
      const change = (chance - TARGET_ACCEPTANCE) / Math.sqrt(Math.min(400, 25 + this.sweeps));
      this.reach = rescaled(reach, change, LEAST_REACH, 1);
    }
  }
}
