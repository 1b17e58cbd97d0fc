import { QuickMath } from "../../math/quick-math.js";
import { lengthened } from "../../math/scratch.js";
import { Entries } from "./entries.js";

/** A sum that subtraction has brought down to this share of itself has lost too many digits. */
export const SMALLEST_SHARE = 1e-6;

/** The clusters that a site may join. */
export interface Candidates {
  count: number;
  /**
   * The cluster whose records still have the site in them, or -1. It is scored as if they had not,
   * and gets NaN if that cannot be done accurately.
   */
  own: number;
  /** Those of weight 0 need no score. */
  weights: Float64Array;
  scores: Float64Array;
}

/**
 * One conjugate group of a mixture's parameters, integrated out in every cluster.
 *
 * Generated code gives entries to owners: first the sites, whose labels are drawn, and after them
 * the priors, one for each cluster or one for all. A group may have independent replicas, as
 * `p[k, j]` has one for each `j`; entries go to the cell `owner * replicas + replica`. A cluster's
 * posterior is a record for each replica: the entries of its prior and of its sites, added up.
 */
export abstract class Clusters {
  protected readonly entries = new Entries();
  protected readonly math = new QuickMath();
  /** A spare record at 0, then those of the priors, then those of the clusters. */
  protected records: Float64Array = new Float64Array(0);
  protected width: number = 0;
  private sites: number = 0;
  private priors: number = 0;
  private replicas: number = 0;

  /** Adds an entry to the record at this offset. */
  protected abstract include(record: number, entry: number): void;

  /** Takes it out again. False if that spoilt the record. */
  protected abstract exclude(record: number, entry: number): boolean;

  /**
   * Adds to each candidate's score the log predictive density of the list that starts at `entry`,
   * less any term that is the same for all. Cluster k's record is at `start + k * stride`.
   */
  protected abstract scoreList(
    entry: number,
    start: number,
    stride: number,
    candidates: Candidates,
  ): void;

  /** With `logCarrier` of the generated code, what `score` leaves out of a site's log density. */
  logConstant(site: number): number {
    const { entries, replicas } = this;
    let sum = 0;
    for (let cell = site * replicas; cell < (site + 1) * replicas; cell++) {
      for (let entry = entries.first(cell); entry >= 0; entry = entries.next(entry))
        sum += this.logConstantOf(entry);
    }
    return sum;
  }

  protected abstract logConstantOf(entry: number): number;

  protected lay(
    sites: number,
    priors: number,
    replicas: number,
    entryWidth: number,
    recordWidth: number,
  ): void {
    this.sites = sites;
    this.priors = priors;
    this.replicas = replicas;
    this.width = recordWidth;
    this.entries.reset((sites + priors) * replicas, entryWidth);
  }

  /** Adds up the priors, once all entries are in. */
  start(): void {
    this.reserve(0);
    this.records.fill(0, 0, this.startOf(0));
    for (let prior = 0; prior < this.priors; prior++)
      this.add(prior - this.priors, this.sites + prior);
  }

  /** Sets a cluster to its prior. */
  empty(cluster: number): void {
    this.reserve(cluster + 1);
    const prior = (this.priors > 1 ? cluster : 0) - this.priors;
    this.copy(this.startOf(prior), this.startOf(cluster), this.replicas * this.width);
  }

  /** Sets one cluster to what another is. */
  duplicate(from: number, to: number): void {
    this.reserve(to + 1);
    this.copy(this.startOf(from), this.startOf(to), this.replicas * this.width);
  }

  add(cluster: number, site: number): void {
    const { entries, replicas, width } = this;
    const start = this.startOf(cluster);
    for (let replica = 0; replica < replicas; replica++) {
      const first = entries.first(site * replicas + replica);
      for (let entry = first; entry >= 0; entry = entries.next(entry))
        this.include(start + replica * width, entry);
    }
  }

  /** False if the cluster now has to be added up afresh. */
  remove(cluster: number, site: number): boolean {
    const { entries, replicas, width } = this;
    const start = this.startOf(cluster);
    for (let replica = 0; replica < replicas; replica++) {
      const first = entries.first(site * replicas + replica);
      for (let entry = first; entry >= 0; entry = entries.next(entry))
        if (!this.exclude(start + replica * width, entry)) return false;
    }
    return true;
  }

  /** The candidates are the clusters from `first` on. */
  score(site: number, candidates: Candidates, first: number): void {
    const { entries, replicas, width } = this;
    for (let replica = 0; replica < replicas; replica++) {
      const entry = entries.first(site * replicas + replica);
      if (entry >= 0)
        this.scoreList(entry, this.startOf(first) + replica * width, replicas * width, candidates);
    }
  }

  /** Scores a site as `score` does, and then adds it to every candidate. None may own it. */
  absorb(site: number, candidates: Candidates, first: number = 0): void {
    const { entries, replicas, width } = this;
    for (let replica = 0; replica < replicas; replica++) {
      const entry = entries.first(site * replicas + replica);
      if (entry >= 0)
        this.absorbList(entry, this.startOf(first) + replica * width, replicas * width, candidates);
    }
  }

  /** A family overrides this where one pass can do both. */
  protected absorbList(first: number, start: number, stride: number, candidates: Candidates): void {
    const { entries } = this;
    this.scoreList(first, start, stride, candidates);
    for (let entry = first; entry >= 0; entry = entries.next(entry))
      for (let k = 0; k < candidates.count; k++) this.include(start + k * stride, entry);
  }

  protected copy(from: number, to: number, length: number): void {
    const { records } = this;
    for (let at = 0; at < length; at++) records[to + at] = records[from + at];
  }

  /** The priors stand just before cluster 0. */
  private startOf(cluster: number): number {
    return (1 + (this.priors + cluster) * this.replicas) * this.width;
  }

  private reserve(clusters: number): void {
    if (this.records.length >= this.startOf(clusters)) return;
    this.records = lengthened(this.records, 2 * this.startOf(clusters));
  }
}
