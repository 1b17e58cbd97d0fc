import { numericalFailure } from "../../kernels/errors.js";
import type { Candidates } from "../../kernels/mixtures/clusters.js";
import { CollapsedAllocation } from "../../kernels/mixtures/collapsed-allocation.js";
import { logGamma, logRising } from "../../math/index.js";

type Filter = (cluster: number) => boolean;

/** A move must gain more than rounding could. */
const LEAST_GAIN = 1e-9;
const SPLIT_TRIES = 2;
const SCANS_OF_A_SPLIT = 3;

/**
 * Moves each label of a mixture to its mode given the others, with the weights and every cluster's
 * parameters integrated out (Raykov, Boukouvalas and Little 2016). Where no single label gains, it
 * tries to merge, split and dissolve clusters. No move lowers the partition's probability.
 */
export class CollapsedSearch extends CollapsedAllocation {
  /** Has the next sweep forget the labels. Sites seated together rely on splits to part them. */
  seats?: "one by one" | "together";
  /** Whether the last sweep changed the partition. */
  hasMoved: boolean = false;
  /** The log weight and score of the cluster that `best` last chose. */
  private peak: number = NaN;
  private order: Int32Array = new Int32Array(0);
  private readonly single: Candidates = {
    count: 1,
    own: -1,
    weights: Float64Array.of(1),
    scores: Float64Array.of(0),
  };

  protected override sample(labels: Int32Array, tries: number): void {
    this.hasMoved = true;
    if (this.seats) return this.seat(labels, this.seats === "together" && tries > 0);
    this.load(labels);
    this.hasMoved = this.scan(labels, this.order.length > 0 ? this.order : this.drawn);
    if (this.hasMoved || (tries === 0 && !this.masses)) return;
    const members = Array.from({ length: this.clusters.count }, (): number[] => []);
    for (const site of this.drawn) members[labels[site]].push(site);
    const worths = members.map((sites, cluster) => this.rebuild(labels, cluster, sites));
    this.hasMoved =
      this.merge(labels, members, worths) ||
      this.split(labels, members, worths) ||
      this.dissolve(labels);
  }

  private seat(labels: Int32Array, isTogether: boolean): void {
    this.seats = undefined;
    this.load(labels, false);
    this.order = this.shuffled(this.drawn.slice());
    for (const site of this.order) this.join(labels, site, isTogether ? 0 : this.best(site, -1));
  }

  private shuffled<Sites extends Int32Array | number[]>(sites: Sites): Sites {
    for (let at = sites.length - 1; at > 0; at--) {
      const other = this.context.random.integer(at + 1);
      [sites[at], sites[other]] = [sites[other], sites[at]];
    }
    return sites;
  }

  /** With `pair`, sites choose between those two clusters, and neither is emptied. */
  private scan(labels: Int32Array, sites: ArrayLike<number>, pair?: Filter): boolean {
    let hasMoved = false;
    for (let at = 0; at < sites.length; at++) {
      const site = sites[at];
      const own = labels[site];
      const isAlone = this.sizes[own] === 1;
      if (isAlone && pair) continue;
      let label = isAlone ? -1 : this.best(site, own, own, pair);
      if (label === own) continue;
      this.leave(labels, site);
      // Under a Dirichlet process the first empty cluster stands for them all.
      const stay = isAlone && !this.masses ? this.sizes.indexOf(0) : own;
      if (label < 0) label = this.best(site, -1, stay, pair);
      this.join(labels, site, label === stay ? own : label);
      hasMoved ||= label !== stay;
    }
    return hasMoved;
  }

  /** `stay` wins ties. -1 if the score of `own`, which still has the site in it, is not known. */
  private best(site: number, own: number, stay: number = -1, allows?: Filter): number {
    const { clusters, groups, math } = this;
    this.weigh(own);
    const { count, weights, scores } = clusters;
    for (let k = 0; allows && k < count; k++) if (!allows(k)) weights[k] = 0;
    for (let at = 0; at < groups.length; at++) groups[at].score(site, clusters, 0);
    if (own >= 0 && Number.isNaN(scores[own])) return -1;
    let label = -1;
    let peak = -Infinity;
    for (let k = 0; k < count; k++) {
      if (weights[k] === 0) continue;
      const score = scores[k] + math.log(weights[k]) + (k === stay ? LEAST_GAIN : 0);
      if (!(score > peak)) continue;
      peak = score;
      label = k;
    }
    if (label < 0) throw numericalFailure(this.name, "collapsed step");
    this.peak = peak;
    return label;
  }

  /** Adds sites to a cluster's records, and returns their log predictive density in it. */
  private absorb(cluster: number, sites: readonly number[]): number {
    const { single, groups } = this;
    single.scores[0] = 0;
    for (const site of sites) {
      for (let at = 0; at < groups.length; at++) {
        groups[at].score(site, single, cluster);
        groups[at].add(cluster, site);
      }
    }
    return single.scores[0];
  }

  /** A cluster's factor in the prior of the partition. */
  private logPrior(cluster: number, size: number): number {
    if (size === 0) return 0;
    if (this.masses) return logRising(this.masses[cluster], size);
    return Math.log(this.concentration) + logGamma(size);
  }

  /** Makes a cluster of just these sites, and returns what it adds to the log probability. */
  private rebuild(labels: Int32Array, cluster: number, sites: readonly number[]): number {
    for (const group of this.groups) group.empty(cluster);
    for (const site of sites) labels[site] = cluster;
    this.sizes[cluster] = sites.length;
    return this.absorb(cluster, sites) + this.logPrior(cluster, sites.length);
  }

  /** Makes the merges that gain, the best first, each cluster taking part in one at most. */
  private merge(labels: Int32Array, members: number[][], worths: number[]): boolean {
    const spare = this.clusters.count;
    const bySize = [...members.keys()]
      .filter((cluster) => members[cluster].length > 0)
      .sort((a, b) => members[b].length - members[a].length);
    const merges = bySize.flatMap((into, rank) =>
      bySize.slice(rank + 1).map((from) => {
        const [kept, added] = [members[into].length, members[from].length];
        for (const group of this.groups) group.duplicate(into, spare);
        const prior = this.logPrior(into, kept + added) - this.logPrior(into, kept);
        return { into, from, gain: this.absorb(spare, members[from]) + prior - worths[from] };
      }),
    );
    const taken = new Set<number>();
    for (const { into, from, gain } of merges.sort((a, b) => b.gain - a.gain)) {
      if (!(gain > LEAST_GAIN) || taken.has(into) || taken.has(from)) continue;
      taken.add(into).add(from);
      this.rebuild(labels, from, []);
      for (const site of members[from]) this.join(labels, site, into);
    }
    return taken.size > 0;
  }

  private split(labels: Int32Array, members: number[][], worths: number[]): boolean {
    let hasSplit = false;
    members.forEach((sites, cluster) => {
      for (let tries = 0; tries < SPLIT_TRIES && sites.length > 1; tries++) {
        if (!this.trySplit(labels, cluster, this.shuffled(sites), worths[cluster])) continue;
        hasSplit = true;
        break;
      }
    });
    return hasSplit;
  }

  /** Tries to seat each cluster's sites in the others that are in use. */
  private dissolve(labels: Int32Array): boolean {
    let hasDissolved = false;
    for (let cluster = 0; cluster < this.clusters.count; cluster++) {
      if (this.sizes[cluster] < 2 || this.sizes[cluster] === this.drawn.length) continue;
      const sites = [...this.drawn.filter((site) => labels[site] === cluster)];
      let gain = -this.rebuild(labels, cluster, sites);
      this.rebuild(labels, cluster, []);
      for (const site of sites) {
        this.join(
          labels,
          site,
          this.best(site, -1, -1, (k) => this.sizes[k] > 0),
        );
        gain += this.peak;
      }
      if (gain > LEAST_GAIN) hasDissolved = true;
      else {
        for (const site of sites) {
          this.leave(labels, site);
          this.join(labels, site, cluster);
        }
      }
    }
    return hasDissolved;
  }

  /** The first two sites found the sides, and the others are seated on them and then scanned. */
  private trySplit(labels: Int32Array, cluster: number, sites: number[], worth: number): boolean {
    const { masses, sizes } = this;
    const other = masses
      ? sizes.findIndex((size, k) => size === 0 && k < this.set.count && masses[k] > 0)
      : this.emptyCluster();
    if (other < 0) return false;
    const both = [cluster, other];
    const pair: Filter = (k) => k === cluster || k === other;
    both.forEach((side, at) => this.rebuild(labels, side, [sites[at]]));
    for (const site of sites.slice(2)) this.join(labels, site, this.best(site, -1, -1, pair));
    for (let scan = 0; scan < SCANS_OF_A_SPLIT; scan++) if (!this.scan(labels, sites, pair)) break;
    const sides = both.map((side) => sites.filter((site) => labels[site] === side));
    const parted = this.rebuild(labels, cluster, sides[0]) + this.rebuild(labels, other, sides[1]);
    if (parted > worth + LEAST_GAIN) return true;
    this.rebuild(labels, other, []);
    this.rebuild(labels, cluster, sites);
    return false;
  }
}
