import type { LabelSetDescription } from "../../../runtime/description.js";
import { forEachRun, labelCount, type Partition } from "../labels/partition.js";
import { isMatched } from "../labels/plan.js";
import type { Layout } from "../layout.js";
import { nameAndLearn, namePaths, OTHER, type Reference } from "./reference.js";
import { tracksOf, type Track } from "./tracks.js";

/** After this many rows in regimes that their particles had not used, the names are stale. */
const MOST_FRESH_ROWS = 3;

/** What a filter found for one label set, by site. It survives `structuredClone`. */
export interface SetRecord {
  filtered: Reference;
  changes: Float64Array;
  /** What the names stand for, where the filter made them up as it went. */
  reference?: Reference;
}

/** Sums the particles' labels at each row under names that they all share. */
export class Tally {
  readonly tracks: Track[];
  readonly sites: number;
  readonly record: SetRecord;
  /** False for a set that keeps its labels. */
  readonly isNamed: boolean;
  /** By path and then by label. */
  private names: Int32Array[] = [];
  private used: Uint8Array[] = [];
  private freshShare: number = 0;
  private freshRows: number = 0;

  /** Without a `fixed` reference, it learns one from the rows so far. */
  constructor(
    readonly set: LabelSetDescription,
    layout: Layout,
    readonly rows: number,
    private readonly fixed?: Reference,
  ) {
    this.tracks = tracksOf(set, layout);
    this.sites = this.tracks.length * rows;
    this.isNamed = isMatched(set) && this.sites > 0;
    const column = (): Float64Array => new Float64Array(this.sites);
    const empty = (): Reference =>
      set.unbounded
        ? { regimes: [], other: column() }
        : { regimes: Array.from({ length: layout.shape(set.dimensions)[0] }, column) };
    this.record = { filtered: empty(), changes: column() };
    if (this.isNamed && !fixed) this.record.reference = empty();
  }

  /** Whether regimes have appeared that the paths last named knew nothing of. */
  get isStale(): boolean {
    return !this.fixed && this.freshRows >= MOST_FRESH_ROWS;
  }

  /** Names the labels of the paths that particles will descend from. */
  name(paths: readonly Partition[]): void {
    this.names = this.fixed
      ? namePaths(paths, this.fixed)
      : nameAndLearn(paths, this.record.reference as Reference);
    this.used = paths.map((path) => {
      const used = new Uint8Array(labelCount(path));
      forEachRun(path, (label) => (used[label] = 1));
      return used;
    });
    this.freshRows = 0;
  }

  /** Counts a particle that descends from `path`. `before` is -1 where a sequence begins. */
  add(site: number, weight: number, path: number, label: number, before: number): void {
    const { filtered, changes } = this.record;
    let name = label;
    if (this.isNamed) {
      name = this.names[path]?.[label] ?? (this.set.unbounded ? OTHER : label);
      if (!this.used[path]?.[label]) this.freshShare += weight;
    }
    while (name >= filtered.regimes.length) filtered.regimes.push(new Float64Array(this.sites));
    (name === OTHER ? (filtered.other as Float64Array) : filtered.regimes[name])[site] += weight;
    if (before >= 0 && before !== label) changes[site] += weight;
  }

  /** Follows the last `add` of a row. */
  close(row: number): void {
    if (this.freshShare > 0.5) this.freshRows++;
    this.freshShare = 0;
    const { filtered, reference } = this.record;
    for (let site = row; reference && site < this.sites; site += this.rows) {
      filtered.regimes.forEach((column, name) => (reference.regimes[name][site] = column[site]));
      if (reference.other && filtered.other) reference.other[site] = filtered.other[site];
    }
  }
}
