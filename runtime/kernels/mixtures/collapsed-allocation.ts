import type { Context } from "../../context.js";
import { QuickMath } from "../../math/quick-math.js";
import { lengthened } from "../../math/scratch.js";
import type { Rows } from "../../rows.js";
import type { Axis } from "../../state/axes.js";
import { numericalFailure } from "../errors.js";
import type { Candidates, Clusters } from "./clusters.js";
import { SequentialSplit } from "./sequential-split.js";

/** Several scans share the cost of setting up, but in large data the plain step gains more a second. */
const MOST_SCANS = 4;
const VISITS_A_SWEEP = 1000;
/** A try at a split or merge costs about half a scan. */
const TRIES_A_SCAN = 2;

/**
 * Draws each label of a mixture given the others, with the weights and every cluster's parameters
 * integrated out (Neal 2000, algorithm 3). Under a Dirichlet process it also splits and merges.
 */
export class CollapsedAllocation {
  protected readonly math = new QuickMath();
  private readonly pair: SequentialSplit;
  /** The sites that have labels to draw, out of so many. */
  protected drawn: Int32Array = new Int32Array(0);
  private sites: number = 0;
  protected masses?: Float64Array;
  protected concentration: number = NaN;
  private scans: number = 0;
  protected sizes: Int32Array = new Int32Array(0);
  protected readonly clusters: Candidates = {
    count: 0,
    own: -1,
    weights: new Float64Array(0),
    scores: new Float64Array(0),
  };

  /** With `rows`, the sites are rows, and lag rows have no labels to draw. */
  constructor(
    protected readonly context: Context,
    protected readonly name: string,
    protected readonly set: Axis,
    protected readonly groups: readonly Clusters[],
    private readonly rows?: Rows,
  ) {
    this.pair = new SequentialSplit(context.random, groups);
  }

  /** Settles how many scans the next sample makes, whatever the state. False if none. */
  isDue(sites: number): boolean {
    const mean = Math.min(MOST_SCANS, VISITS_A_SWEEP / sites);
    this.scans = Math.floor(mean + this.context.random.uniform());
    return this.scans > 0;
  }

  /** Under Dirichlet weights with these masses. */
  sampleFinite(labels: Int32Array, masses: Float64Array): void {
    this.masses = masses;
    this.sample(labels, 0);
  }

  /** Under a Dirichlet process. `grow` makes an element for each new cluster; prune afterwards. */
  sampleUnbounded(
    labels: Int32Array,
    concentration: number,
    grow: () => void,
    splits: boolean,
  ): void {
    this.concentration = concentration;
    this.sample(labels, splits ? TRIES_A_SCAN : 0);
    while (this.clusters.count > 0 && this.sizes[this.clusters.count - 1] === 0)
      this.clusters.count--;
    while (this.set.count < this.clusters.count) grow();
  }

  /** Opens a cluster for each element and, if `isSeated`, puts every site in its own. */
  protected load(labels: Int32Array, isSeated: boolean = true): void {
    for (const group of this.groups) group.start();
    this.clusters.count = 0;
    while (this.clusters.count < this.set.count) this.open();
    const drawn = this.drawnSites(labels);
    for (let at = 0; isSeated && at < drawn.length; at++)
      this.join(labels, drawn[at], labels[drawn[at]]);
  }

  protected sample(labels: Int32Array, tries: number): void {
    this.load(labels);
    const { drawn } = this;
    for (let scan = 0; scan < this.scans; scan++) {
      for (let move = 0; move < tries && drawn.length > 1; move++) this.splitOrMerge(labels, drawn);
      for (let at = 0; at < drawn.length; at++) this.update(labels, drawn[at]);
    }
  }

  /** Picks two sites. If they share a cluster it tries to part them, and if not to join theirs. */
  protected splitOrMerge(labels: Int32Array, drawn: Int32Array): void {
    const { pair, clusters } = this;
    const { random } = this.context;
    const place = random.integer(drawn.length);
    const first = drawn[place];
    const second = drawn[(place + 1 + random.integer(drawn.length - 1)) % drawn.length];
    const isSplit = labels[first] === labels[second];
    pair.gather(labels, drawn, first, second);
    const logOdds = Math.log(this.concentration) + pair.logOdds(clusters.count, isSplit);
    if (!(Math.log(random.uniform()) < (isSplit ? logOdds : -logOdds))) return;
    const target = isSplit ? this.emptyCluster() : labels[first];
    this.moveSecondSide(labels, pair, target);
  }

  protected moveSecondSide(labels: Int32Array, pair: SequentialSplit, target: number): void {
    for (let at = 0; at < pair.size; at++) {
      if (pair.sides[at] === 0) continue;
      this.leave(labels, pair.sites[at]);
      this.join(labels, pair.sites[at], target);
    }
  }

  protected emptyCluster(): number {
    for (let k = 0; k < this.clusters.count; k++) if (this.sizes[k] === 0) return k;
    this.open();
    return this.clusters.count - 1;
  }

  /** Most sites stay where they are, so one is taken out of its cluster only if it has to be. */
  protected update(labels: Int32Array, site: number): void {
    const own = labels[site];
    let label = this.sizes[own] > 1 ? this.draw(site, own) : -1;
    if (label === own) return;
    this.leave(labels, site);
    if (label < 0) label = this.draw(site, -1);
    if (label < 0) throw numericalFailure(this.name, "collapsed step");
    this.join(labels, site, label);
  }

  private drawnSites(labels: Int32Array): Int32Array {
    if (labels.length === this.sites) return this.drawn;
    const { rows } = this;
    const all = labels.map((_, site) => site);
    this.sites = labels.length;
    return (this.drawn = all.filter((site) => !rows || rows.place[site] >= rows.lag));
  }

  /** Appends an empty cluster. */
  protected open(): void {
    if (this.sizes.length === this.clusters.count) {
      const capacity = 2 * this.sizes.length + 16;
      this.sizes = lengthened(this.sizes, capacity);
      this.clusters.weights = new Float64Array(capacity);
      this.clusters.scores = new Float64Array(capacity);
    }
    for (const group of this.groups) group.empty(this.clusters.count);
    this.sizes[this.clusters.count++] = 0;
  }

  protected join(labels: Int32Array, site: number, cluster: number): void {
    labels[site] = cluster;
    this.sizes[cluster]++;
    for (const group of this.groups) group.add(cluster, site);
  }

  protected leave(labels: Int32Array, site: number): void {
    const { drawn } = this;
    const cluster = labels[site];
    const left = --this.sizes[cluster];
    for (const group of this.groups) {
      if (left > 0 && group.remove(cluster, site)) continue;
      group.empty(cluster);
      for (let at = 0; left > 0 && at < drawn.length; at++)
        if (labels[drawn[at]] === cluster && drawn[at] !== site) group.add(cluster, drawn[at]);
    }
  }

  /** Each cluster's prior weight given the other labels. One empty cluster stands for all new ones. */
  protected weigh(own: number): void {
    const { masses, sizes, clusters } = this;
    const { count, weights, scores } = clusters;
    let spare = -1;
    for (let k = 0; k < count; k++) {
      const size = k === own ? sizes[k] - 1 : sizes[k];
      if (masses) weights[k] = size + masses[k];
      else if (size > 0 || spare >= 0) weights[k] = size;
      else weights[(spare = k)] = this.concentration;
      scores[k] = weights[k] > 0 ? 0 : -Infinity;
    }
    clusters.own = own;
    if (masses || spare >= 0) return;
    this.open();
    this.weigh(own);
  }

  /** -1 if the scores are not all known. */
  private draw(site: number, own: number): number {
    const { clusters, groups, math } = this;
    this.weigh(own);
    for (let at = 0; at < groups.length; at++) groups[at].score(site, clusters, 0);
    const { count, weights, scores } = clusters;
    let peak = -Infinity;
    for (let k = 0; k < count; k++) if (scores[k] > peak) peak = scores[k];
    let total = 0;
    for (let k = 0; k < count; k++) scores[k] = total += weights[k] * math.exp(scores[k] - peak);
    if (!(total > 0)) return -1;
    const target = this.context.random.uniform() * total;
    let label = 0;
    while (scores[label] < target) label++;
    return label;
  }
}
