import { logAddExp, logComplement } from "../../math/elementary.js";
import { lengthened } from "../../math/scratch.js";
import { CollapsedAllocation } from "./collapsed-allocation.js";
import { GroupedSplit } from "./grouped-split.js";

/**
 * Draws the labels of a hierarchical Dirichlet process mixture, with each group's weights and every
 * cluster's parameters integrated out: the direct assignment of Teh, Jordan, Beal and Blei (2006).
 * The parent's weights stay. A new cluster breaks its share off their rest, and a split parts one.
 */
export class GroupedAllocation extends CollapsedAllocation {
  /** For the caller to fill: each site's group, and each group's concentration. */
  groupOf: Int32Array = new Int32Array(0);
  groupMasses: Float64Array = new Float64Array(0);
  private readonly split = new GroupedSplit(this.context.random, this.groups);
  private readonly pairShares = new Float64Array(2);
  /** The sites of each group in each cluster, a cluster at a time. */
  private seated: Int32Array = new Int32Array(0);
  private shares: Float64Array = new Float64Array(0);
  private logShares: Float64Array = new Float64Array(0);
  private logRest: number = 0;
  /** The group of the site in hand. */
  private group: number = 0;

  lay(sites: number, groups: number): void {
    if (this.groupOf.length !== sites) this.groupOf = new Int32Array(sites);
    if (this.groupMasses.length !== groups) this.groupMasses = new Float64Array(groups);
  }

  takeParent(logWeights: Float64Array): void {
    const { count } = this.set;
    this.reserve(count);
    this.seated.fill(0);
    this.logShares.fill(-Infinity);
    for (let k = 0; k < count; k++) this.setShare(k, logWeights[k]);
    this.logRest = logWeights[count];
  }

  /** To follow `sampleUnbounded`, which may have moved the arrays. Empty clusters get no weight. */
  giveParent(weights: Float64Array, logWeights: Float64Array): void {
    const { count } = this.set;
    for (let k = 0; k <= count; k++) {
      logWeights[k] = k < count ? this.logShares[k] : this.logRest;
      weights[k] = Math.exp(logWeights[k]);
    }
  }

  protected override load(labels: Int32Array): void {
    super.load(labels);
    for (let k = 0; k < this.clusters.count; k++) if (this.sizes[k] === 0) this.release(k);
  }

  protected override open(): void {
    super.open();
    this.reserve(this.clusters.count);
  }

  protected override update(labels: Int32Array, site: number): void {
    this.group = this.groupOf[site];
    super.update(labels, site);
  }

  protected override join(labels: Int32Array, site: number, cluster: number): void {
    if (this.logShares[cluster] === -Infinity) {
      const logKept = Math.log(this.context.random.uniform()) / this.concentration;
      this.setShare(cluster, this.logRest + logComplement(logKept));
      this.logRest += logKept;
    }
    this.seated[cluster * this.groupMasses.length + this.groupOf[site]]++;
    super.join(labels, site, cluster);
  }

  protected override leave(labels: Int32Array, site: number): void {
    const cluster = labels[site];
    this.seated[cluster * this.groupMasses.length + this.groupOf[site]]--;
    super.leave(labels, site);
    if (this.sizes[cluster] === 0) this.release(cluster);
  }

  protected override weigh(own: number): void {
    const spare = this.emptyCluster();
    const { sizes, seated, shares, group, groupMasses, clusters } = this;
    const { count, weights, scores } = clusters;
    const mass = groupMasses[group];
    for (let k = 0; k < count; k++) {
      const others = seated[k * groupMasses.length + group] - (k === own ? 1 : 0);
      if (sizes[k] > 0) weights[k] = others + mass * shares[k];
      else weights[k] = k === spare ? mass * Math.exp(this.logRest) : 0;
      scores[k] = weights[k] > 0 ? 0 : -Infinity;
    }
    clusters.own = own;
  }

  /**
   * A split gives one side a uniform fraction u of the share. The weights in use have the intensity
   * concentration / weight each, which with the Jacobian leaves concentration / (u (1 - u)).
   */
  protected override splitOrMerge(labels: Int32Array, drawn: Int32Array): void {
    const { split, pairShares, groupOf, groupMasses, clusters } = this;
    const { random } = this.context;
    const place = random.integer(drawn.length);
    const first = drawn[place];
    const second = drawn[(place + 1 + random.integer(drawn.length - 1)) % drawn.length];
    const [kept, other] = [labels[first], labels[second]];
    const isSplit = kept === other;
    const fraction = isSplit ? random.uniform() : NaN;
    const logFirst = this.logShares[kept] + (isSplit ? Math.log(fraction) : 0);
    const logSecond = this.logShares[other] + (isSplit ? Math.log1p(-fraction) : 0);
    const logWhole = logAddExp(logFirst, logSecond);
    pairShares[0] = Math.exp(logFirst);
    pairShares[1] = Math.exp(logSecond);
    split.gather(labels, drawn, first, second);
    const logOdds =
      Math.log(this.concentration) +
      (2 * logWhole - logFirst - logSecond) +
      split.logOddsGiven(pairShares, groupOf, groupMasses, clusters.count, isSplit);
    if (!(Math.log(random.uniform()) < (isSplit ? logOdds : -logOdds))) return;
    const target = isSplit ? this.emptyCluster() : kept;
    this.setShare(kept, isSplit ? logFirst : logWhole);
    this.setShare(isSplit ? target : other, isSplit ? logSecond : -Infinity);
    this.moveSecondSide(labels, split, target);
  }

  private setShare(cluster: number, logShare: number): void {
    this.logShares[cluster] = logShare;
    this.shares[cluster] = Math.exp(logShare);
  }

  private release(cluster: number): void {
    this.logRest = logAddExp(this.logRest, this.logShares[cluster]);
    this.setShare(cluster, -Infinity);
  }

  private reserve(clusters: number): void {
    if (this.shares.length >= clusters) return;
    const { seated, shares, logShares } = this;
    const capacity = 2 * clusters + 16;
    this.seated = lengthened(seated, capacity * this.groupMasses.length);
    this.shares = lengthened(shares, capacity);
    (this.logShares = new Float64Array(capacity).fill(-Infinity)).set(logShares);
  }
}
