import type { Context } from "../../../context.js";

import { SamplingError } from "../../../sampling-error.js";
import type { Axis } from "../../../state/axes.js";
import type { Field } from "../../../state/field.js";
import { Scratch } from "../../../math/scratch.js";
import type { Store } from "../../../state/store.js";
import { PairWeights } from "./pair-weights.js";
import { SavedPair } from "./saved-pair.js";
import { TwoWayFilter } from "./two-way-filter.js";

/** What a model supplies. Variables go by their names in the store. */
export interface Splittable {
  labels: string;
  sticks: string;
  isChain: boolean;
  /** The largest share of sweeps that try a move. */
  mostOften: number;
  /** The ordinary steps for the elements' parameters, in order, with what each draws. */
  updates: { writes: string[]; run(): void }[];
  /** Absent for a finite set. */
  grow?(): void;
  drawFromPrior(element: number): void;
  /** The log likelihood of each of these sites under one label. */
  score(label: number, sites: Int32Array, size: number, out: Float64Array): void;
  /** All that depends on the labels or the parameters, but for the sticks' prior; rows integrated out. */
  logDensity(): number;
  /** The sticks' concentration or, over a finite set, the mass of each element. */
  mass(): number;
}

const LAUNCH_SCANS = 4;
const LONGEST_WINDOW = 30;
/** After the warm-up, moves are tried less often the more seldom they were accepted in it. */
const SELDOMEST = 0.02;
const ACCEPTANCE_WORTH_EVERY_SWEEP = 0.05;

/**
 * Splits one element of an exchangeable set in two, or merges two (Jain and Neal 2007). Proposals
 * are the model's own Gibbs steps, run on the pair from a launch state that forgets the current
 * one; with a jointly conjugate prior that comes to integrating the parameters out. In the merged
 * state the second element stays, unused, so both states have the same parameters.
 */
export class SplitMerge {
  private readonly path: Int32Array;
  private readonly filter: TwoWayFilter;
  private readonly fields: Field[][];
  private readonly weights: PairWeights;
  private readonly isUsed = new Scratch();
  private usedWhenSplit: number = 0;
  private readonly split: SavedPair;
  private readonly merged: SavedPair;
  private acceptance: number = ACCEPTANCE_WORTH_EVERY_SWEEP;

  constructor(
    private readonly context: Context,
    private readonly store: Store,
    private readonly set: Axis,
    private readonly model: Splittable,
  ) {
    const field = (name: string): Field => store.drawn.get(name) as Field;
    this.path = field(model.labels).values as Int32Array;
    this.filter = new TwoWayFilter(
      context.random,
      this.path,
      model.isChain ? store.rows : undefined,
    );
    this.fields = model.updates.map(({ writes }) =>
      writes.flatMap((name) => [field(name), field(`log ${name}`)].filter(Boolean)),
    );
    this.weights = new PairWeights(field(model.sticks), field(`log ${model.sticks}`), set);
    this.split = new SavedPair(this.fields.flat(), this.path.length);
    this.merged = new SavedPair(this.fields.flat(), this.path.length);
    context.tunables.push({
      saveTuning: () => [this.acceptance],
      restoreTuning: ([acceptance]) => (this.acceptance = acceptance),
    });
  }

  sample(): void {
    const { random, adapting, proposal } = this.context;
    const earned = adapting
      ? 1
      : Math.max(SELDOMEST, this.acceptance / ACCEPTANCE_WORTH_EVERY_SWEEP);
    if (random.uniform() > Math.min(earned, this.model.mostOften)) return;
    const isSplit = random.uniform() < 0.5;
    if (!this.choosePair(isSplit)) return;
    const [current, other] = isSplit ? [this.merged, this.split] : [this.split, this.merged];
    this.save(current);
    proposal.leader = this.filter.labels[0];
    let accepted = false;
    try {
      const logOdds = this.logOddsOfSplit(isSplit);
      accepted =
        Math.abs(logOdds) < Infinity && Math.log(random.uniform()) < (isSplit ? logOdds : -logOdds);
    } catch (error) {
      // A launch from a vague prior may overflow, which only loses this try.
      if (!(error instanceof SamplingError)) throw error;
    }
    proposal.mode = "off";
    this.restore(accepted ? other : current);
    this.store.prune();
    if (adapting) this.acceptance += 0.005 * (Number(accepted) - this.acceptance);
  }

  /** Picks the labels, gathers their sites, and picks an anchor for each. */
  private choosePair(isSplit: boolean): boolean {
    const { random } = this.context;
    const { filter, path } = this;
    const { labels, sites, anchors } = filter;
    if (!this.pickLabels(isSplit)) return false;
    filter.size = 0;
    for (let site = 0; site < path.length; site++) {
      if (path[site] === labels[0] || path[site] === labels[1]) sites[filter.size++] = site;
    }
    if (filter.size < 2) return false;
    for (let side = 0; side < 2; side++) {
      do anchors[side] = random.integer(filter.size);
      while (
        isSplit
          ? side === 1 && anchors[1] === anchors[0]
          : path[sites[anchors[side]]] !== labels[side]
      );
    }
    if (isSplit && this.model.grow) {
      this.model.grow();
      this.weights.returnToRest(labels[1]);
    }
    return true;
  }

  /** A split takes an empty element of a finite set, or the next one of an unbounded set. */
  private pickLabels(isSplit: boolean): boolean {
    const { random } = this.context;
    const {
      path,
      set,
      filter: { labels },
    } = this;
    const isUsed = this.isUsed.take(set.count).fill(0, 0, set.count);
    for (let site = 0; site < path.length; site++) if (path[site] >= 0) isUsed[path[site]] = 1;
    let used = 0;
    for (let label = 0; label < set.count; label++) used += isUsed[label];
    if (isSplit ? !this.model.grow && used === set.count : used < 2) return false;
    this.usedWhenSplit = isSplit ? used + 1 : used;
    do labels[0] = random.integer(set.count);
    while (!isUsed[labels[0]]);
    if (isSplit && this.model.grow) labels[1] = set.count;
    else {
      do labels[1] = random.integer(set.count);
      while (labels[1] === labels[0] || isUsed[labels[1]] === Number(isSplit));
    }
    return true;
  }

  /** The Metropolis-Hastings log ratio of going from the merged state to the split one. */
  private logOddsOfSplit(isSplit: boolean): number {
    const { model, filter, split, merged, set } = this;
    const current = model.logDensity();

    this.launchSplit();
    let logOdds = -filter.sample(set.count, isSplit ? undefined : split.sides);
    logOdds += this.propose(split, isSplit) + (isSplit ? model.logDensity() : current);

    for (let at = 0; at < filter.size; at++) this.path[filter.sites[at]] = filter.labels[0];
    this.restart(filter.labels[0], filter.labels[1]);
    logOdds -= this.propose(merged, !isSplit) + (isSplit ? current : model.logDensity());

    let seconds = 0;
    for (let at = 0; at < filter.size; at++) seconds += split.sides[at];
    const empty = model.grow ? 1 : set.count - this.usedWhenSplit + 1;
    const ways =
      (empty * filter.size * (filter.size - 1)) /
      (this.usedWhenSplit * seconds * (filter.size - seconds));
    return logOdds + Math.log(ways);
  }

  /**
   * Given the labels, draws the parameters and weights into `pair`, or goes to those that it holds.
   * Returns the log of the weights' prior over the density of the proposal.
   */
  private propose(pair: SavedPair, isNew: boolean): number {
    const { filter, set, weights } = this;
    const logProposal = this.update(isNew ? undefined : pair);
    const first = filter.entries(set.count, 0);
    const second = filter.entries(set.count, 1);
    const mass = this.model.mass();
    if (isNew) {
      weights.share(this.context.random, filter.labels, first, second, mass);
      this.save(pair);
    }
    return weights.logPriorOverProposal(pair.logWeights, first, second, mass) - logProposal;
  }

  /** Fits each element to the sites around its anchor, and then lets the two compete. */
  private launchSplit(): void {
    const { filter, path, model } = this;
    const { labels, sites, anchors, size } = filter;
    const reach = model.isChain ? this.context.random.integer(LONGEST_WINDOW) : 0;
    for (let side = 0; side < 2; side++) {
      for (let at = 0; at < size; at++) {
        path[sites[at]] = labels[Math.abs(at - anchors[side]) <= reach ? side : 1 - side];
      }
      this.restart(labels[side], labels[side]);
    }
    this.context.proposal.focus(labels[0], labels[1]);
    // Counts for the first scan: stretches for a chain, and so sticky; halves for a mixture.
    for (let at = 0; at < size; at++) path[sites[at]] = labels[Math.floor(at / (reach + 1)) % 2];
    for (let scan = 0; scan <= LAUNCH_SCANS; scan++) {
      model.score(labels[0], sites, size, filter.scores[0]);
      model.score(labels[1], sites, size, filter.scores[1]);
      if (scan === LAUNCH_SCANS) return;
      filter.sample(this.set.count);
      this.update();
    }
  }

  private restart(first: number, second: number): void {
    const { proposal } = this.context;
    proposal.focus(first, second);
    this.model.drawFromPrior(first);
    if (second !== first) this.model.drawFromPrior(second);
    proposal.isFresh = true;
    this.update();
    proposal.isFresh = false;
    this.update();
  }

  /** Draws the parameters, or moves them to `target`, and returns the log density of doing so. */
  private update(target?: SavedPair): number {
    const { proposal } = this.context;
    proposal.begin(target ? "score" : "draw");
    for (let step = 0; step < this.fields.length; step++) {
      target?.restoreParameters(this.filter.labels, this.fields[step]);
      this.model.updates[step].run();
    }
    return proposal.logDensity;
  }

  private save(pair: SavedPair): void {
    const { labels, sites, size } = this.filter;
    pair.saveParameters(labels);
    for (let at = 0; at < size; at++) pair.sides[at] = Number(this.path[sites[at]] === labels[1]);
    for (let side = 0; side < 2; side++) pair.logWeights[side] = this.weights.logOf(labels[side]);
  }

  private restore(pair: SavedPair): void {
    const { labels, sites, size } = this.filter;
    pair.restoreParameters(labels);
    for (let at = 0; at < size; at++) this.path[sites[at]] = labels[pair.sides[at]];
    for (let side = 0; side < 2; side++) this.weights.set(labels[side], pair.logWeights[side]);
  }
}
