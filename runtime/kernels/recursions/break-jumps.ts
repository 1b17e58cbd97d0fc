import { Scratch } from "../../math/scratch.js";
import type { Random } from "../../random.js";
import type { Axis } from "../../state/axes.js";
import type { Store } from "../../state/store.js";
import { type BlockDensity, SHARED } from "./block-density.js";
import { BreakDates } from "./break-dates.js";
import { Episodes, longestEpisode } from "./episodes.js";
import { MOST_TOGETHER } from "./regime-moves.js";
import { Scoring } from "./scoring.js";

/** The share of tries that add or remove two breaks, for a spell that neither would fit alone. */
const PAIR_SHARE = 0.35;
const MOST_FITS = 3;
const MOST_BACKTRACKS = 4;
/** A step that promises less than this is not worth a fit at its end. */
const SMALL_GAIN = 1.5;
const LEAST_DEGREES = 5;

/**
 * Adds or removes breaks in one sequence, and draws the parameters afresh from a fit to the new
 * path. The shared ones are among them, since a recursion makes up for a missing break with its
 * persistence. New regimes take the places of the first ones not yet reached, and removed ones go
 * there, so the two states have one dimension and their joint densities judge the move.
 */
export class BreakJumps {
  private path: Int32Array = new Int32Array(0);
  /** The segment that is split, its rows, and the last label, all as they are with fewer breaks. */
  private segment: number = 0;
  private start: number = 0;
  private end: number = 0;
  private last: number = 0;
  private readonly dates: number[] = [];
  private readonly free: number[] = [];
  private readonly scoring: Scoring;
  private readonly anywhere: BreakDates;
  private readonly episodes: Episodes;
  private readonly held = new Scratch();
  private readonly proposed = new Scratch();
  private readonly gathered = new Scratch();

  constructor(
    private readonly random: Random,
    private readonly store: Store,
    private readonly set: Axis,
    private readonly block: BlockDensity,
    private readonly grow?: () => void,
  ) {
    this.scoring = new Scoring(block, store.rows);
    this.anywhere = new BreakDates(store.rows);
    this.episodes = new Episodes(store.rows);
  }

  /** Leaves the variables set, but the recursions out of date. An episode is two breaks close together. */
  attempt(path: Int32Array, isEpisode: boolean): void {
    const { random, block, dates, set } = this;
    const isBirth = random.uniform() < 0.5;
    if (!this.choose(path, isBirth, isEpisode || random.uniform() < PAIR_SHARE ? 2 : 1)) return;
    if (isEpisode && !isBirth && !this.isShort(0)) return;
    while (this.grow && set.count <= this.last + dates.length) this.grow();
    block.load();
    const before = block.logDensity();
    const held = this.keep(this.held);
    let logChance = 0;
    if (isBirth) {
      const proposer = this.proposerOf(isEpisode);
      const isDrawn = proposer.draw(random, dates);
      this.place(held);
      if (!isDrawn) return;
      logChance = proposer.logChance(dates);
    }

    this.cross(isBirth);
    const logPromise = isBirth && isEpisode ? this.logPromise(before + logChance) : 0;
    const goesOn = logPromise === 0 || Math.log(random.uniform()) < logPromise;
    const after = goesOn && this.fit(isBirth) ? this.draw() : -Infinity;
    if (after === -Infinity) {
      this.cross(!isBirth);
      return this.place(held);
    }
    const proposed = this.keep(this.proposed);
    let logOdds = after - before - this.logFitted(proposed) - logChance - logPromise;
    if (!isBirth) {
      logChance = this.proposerOf(isEpisode).logChance(dates);
      logOdds += logChance;
      this.place(proposed);
    }

    this.cross(!isBirth);
    if (!isBirth && isEpisode) logOdds += this.logPromise(after + logChance);
    logOdds += this.fit(!isBirth) ? this.logFitted(held) : -Infinity;
    if (!(Math.log(random.uniform()) < logOdds)) return this.place(held);
    this.cross(isBirth);
    this.place(proposed);
  }

  /**
   * Most episodes are hopeless, which one pass can tell. This is the log chance that a birth goes on
   * to the fit, and is part of its proposal.
   */
  private logPromise(toBeat: number): number {
    this.startFromNeighbours(true);
    return Math.min(0, this.block.logDensity() - toBeat);
  }

  /** A birth and the death that undoes it choose among as many segments. False if there is no room. */
  private choose(path: Int32Array, isBirth: boolean, count: number): boolean {
    const { random, dates } = this;
    const { count: rows, lag } = this.store.rows;
    this.path = path;
    this.last = path[rows - 1] - (isBirth ? 0 : count);
    if (this.last < 0 || (!this.grow && this.last + count >= this.set.count)) return false;
    const segment = (this.segment = random.integer(this.last + 1));
    this.start = path.indexOf(segment, lag);
    this.end = path.lastIndexOf(segment + (isBirth ? 0 : count), rows - 1) + 1;
    dates.length = 0;
    for (let at = 1; at <= count; at++) dates.push(isBirth ? 0 : path.indexOf(segment + at, lag));
    return this.end - this.start > count;
  }

  private proposerOf(isEpisode: boolean): BreakDates | Episodes {
    const { free, start, end } = this;
    free.length = 0;
    this.gather(this.segment, this.segment);
    const scoring = free.length > 0 && this.scoring.fit(free) ? this.scoring : undefined;
    if (isEpisode) this.episodes.prepare(start, end, scoring);
    else this.anywhere.prepare(start, end, this.dates.length, scoring);
    return isEpisode ? this.episodes : this.anywhere;
  }

  /** Puts the breaks in or takes them out, and moves the regimes' parameters to match. */
  private cross(isBirth: boolean): void {
    const { path, dates, segment, last, set, store } = this;
    const by = isBirth ? 1 : -1;
    for (let step = 0; step < dates.length; step++) {
      const at = isBirth ? step : dates.length - 1 - step;
      if (isBirth) store.renumberer.move(set, last + 1 + at, segment + 1 + at);
      else store.renumberer.move(set, segment + 1 + at, last + 1 + at);
      for (let row = dates[at]; row < store.rows.count; row++) path[row] += by;
    }
    this.block.load();
  }

  /** Climbs from the state as it stands, which the reverse move can do again. */
  private fit(isSplit: boolean): boolean {
    const { block, scoring, free } = this;
    this.startFromNeighbours(isSplit);
    const inRows = this.chooseFree(isSplit);
    for (let fits = 1; scoring.fit(free, inRows); fits++) {
      if (scoring.gain < SMALL_GAIN || fits === MOST_FITS) return true;
      let tries = 0;
      for (; tries < MOST_BACKTRACKS; tries++) {
        scoring.advance(3 ** -tries);
        if (block.logDensity() > scoring.logDensity) break;
      }
      if (tries === MOST_BACKTRACKS) return true;
    }
    return false;
  }

  /** Parts start as the whole was, and a whole at the mean of its parts by their rows. */
  private startFromNeighbours(isSplit: boolean): void {
    const { free, dates, segment, start, end } = this;
    const { values } = this.block;
    free.length = 0;
    const size = this.gather(segment, segment);
    for (let at = 0; at < dates.length; at++) {
      if (this.isShort(at)) continue;
      const part = (isSplit ? segment : this.last) + 1 + at;
      const partEnd = dates[at + 1] ?? end;
      const share = (partEnd - dates[at]) / (partEnd - start);
      free.length = size;
      this.gather(part, part);
      for (let place = 0; place < size; place++) {
        const [whole, own] = [free[place], free[size + place]];
        if (isSplit) values[own] = values[whole];
        else values[whole] += share * (values[own] - values[whole]);
      }
    }
  }

  /** Lists the coordinates to be drawn, and returns how many of them, the first, the rows read. */
  private chooseFree(isSplit: boolean): number {
    const { free, segment, last } = this;
    const count = this.dates.length;
    free.length = 0;
    const isWhole = this.gather(SHARED, last + count) <= MOST_TOGETHER;
    free.length = 0;
    const added = isSplit ? count : 0;
    this.gather(isWhole ? SHARED : segment, segment);
    if (isWhole) this.gather(segment + added + 1, last + added);
    const withoutParts = free.length;
    for (let at = 0; at < count; at++) {
      const part = (isSplit ? segment : last) + 1 + at;
      if (!this.isShort(at)) this.gather(part, part);
    }
    return isSplit ? free.length : withoutParts;
  }

  /** A regime too short to fit keeps the values that it had while unreached, which follow the prior. */
  private isShort(part: number): boolean {
    const { dates } = this;
    return (dates[part + 1] ?? this.end) - dates[part] <= longestEpisode(this.store.rows);
  }

  /** Adds the coordinates of these regimes to `free`, and returns its length. */
  private gather(from: number, to: number): number {
    const { regimes } = this.block;
    for (let at = 0; at < regimes.length; at++)
      if (regimes[at] >= from && regimes[at] <= to) this.free.push(at);
    return this.free.length;
  }

  /** From a Student t at the fit. Returns the log density there. */
  private draw(): number {
    const { random, scoring } = this;
    const degrees = LEAST_DEGREES + scoring.size;
    scoring.draw(random, 1, Math.sqrt(degrees / 2 / random.gamma(degrees / 2)));
    return this.block.logDensity();
  }

  /** That t's log density, up to a constant that a move and its reverse share. */
  private logFitted(point: Float64Array): number {
    const { free, scoring } = this;
    const degrees = LEAST_DEGREES + free.length;
    const gathered = this.gathered.take(free.length);
    for (let at = 0; at < free.length; at++) gathered[at] = point[free[at]];
    const squares = scoring.distanceTo(gathered, 1);
    return scoring.logHeight() - ((degrees + free.length) / 2) * Math.log1p(squares / degrees);
  }

  private keep(memory: Scratch): Float64Array {
    const { values, length } = this.block;
    const copy = memory.take(length);
    for (let at = 0; at < length; at++) copy[at] = values[at];
    return copy;
  }

  private place(point: Float64Array): void {
    const { values, length } = this.block;
    for (let at = 0; at < length; at++) values[at] = point[at];
    this.block.logPrior();
  }
}
