import type { Context, Tunable } from "../../../context.js";
import type { Rows } from "../../../rows.js";
import type { KeyCounts } from "./key-counts.js";

/** A sweep offers this many moves for each label that a row could take instead, and at most one to two rows. */
const MOVES_A_LABEL = 10;
/** The sweeps of a warm-up in which states are merged: once they fit their rows, and before keys tell duplicates apart. */
const MERGING = { from: 15, to: 45 };

/**
 * Gives another label to all the rows that drew one label under one key. Sparse weights make such
 * rows hold each other in place, so that draws of single rows would hardly ever empty a state that
 * duplicates another.
 */
export class GroupMoves implements Tunable {
  private sweepsSinceStart: number = MERGING.to;
  private readonly group: Int32Array;
  private readonly after: Int32Array;
  private readonly scores = new Float64Array(2);

  /** `densityAt` is the log density of all else that reads the path at a row. */
  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly counts: KeyCounts,
    private readonly reach: Int32Array,
    private readonly densityAt: (row: number) => number,
  ) {
    this.group = new Int32Array(rows.count);
    this.after = new Int32Array(rows.count);
    context.tunables.push(this);
  }

  /** Every fourth chain keeps all its states, so that chains which agree did not all start alike. */
  start(chain: number): void {
    this.sweepsSinceStart = chain % 4 === 3 ? MERGING.to : 0;
  }

  saveTuning(): number[] {
    return [this.sweepsSinceStart];
  }

  restoreTuning([sweeps]: number[]): void {
    this.sweepsSinceStart = sweeps;
  }

  sample(path: Int32Array): void {
    const { context, rows } = this;
    const { random } = context;
    if (!context.adapting) this.sweepsSinceStart = MERGING.to;
    if (this.sweepsSinceStart < MERGING.to && this.sweepsSinceStart++ >= MERGING.from)
      this.mergeBest(path);
    const labels = this.counts.mass.length;
    const moves = Math.min(MOVES_A_LABEL * (labels - 1), Math.ceil(rows.count / 2));
    for (let move = 0; move < moves; move++) {
      const row = random.integer(rows.count);
      if (rows.place[row] < rows.lag) continue;
      this.move(path, row, (path[row] + 1 + random.integer(labels - 1)) % labels);
    }
  }

  /** The cheap part of the ratio is tested first (Christen and Fox 2005). */
  private move(path: Int32Array, row: number, label: number): void {
    const { counts, group } = this;
    const { random } = this.context;
    const old = path[row];
    const length = counts.rowsLike(row, group);
    let isKept = Math.log(random.uniform()) < this.relabel(path, length, label);
    if (isKept) {
      isKept = Math.log(random.uniform()) < this.recount(length) && this.isGroup(row, length);
      counts.settle(Number(isKept));
    }
    for (let at = 0; at < length && !isKept; at++) path[group[at]] = old;
  }

  /** Not a valid move: it only chooses where a chain starts. */
  private mergeBest(path: Int32Array): void {
    const labels = this.counts.mass.length;
    let best = { gain: 0, from: 0, to: 0 };
    for (let from = 0; from < labels; from++) {
      for (let to = 0; to < labels; to++) {
        const gain = from !== to && path.includes(to) ? this.merge(path, from, to, false) : 0;
        if (gain > best.gain) best = { gain, from, to };
      }
    }
    if (best.gain > 0) this.merge(path, best.from, best.to, true);
  }

  private merge(path: Int32Array, from: number, to: number, isKept: boolean): number {
    const { group, rows } = this;
    let length = 0;
    for (let row = 0; row < rows.count; row++)
      if (path[row] === from && rows.place[row] >= rows.lag) group[length++] = row;
    if (length === 0) return 0;
    const gain = this.relabel(path, length, to) + this.recount(length);
    this.counts.settle(Number(isKept));
    for (let at = 0; at < length && !isKept; at++) path[group[at]] = from;
    return gain;
  }

  /** Gives the group a label, and returns the change in the log density of all but the keyed draws. */
  private relabel(path: Int32Array, length: number, label: number): number {
    const { group } = this;
    let change = 0;
    // The reverse move retraces these steps, so an impossible path on the way stops both alike.
    const isRising = label > path[group[0]];
    for (let at = 0; at < length; at++) {
      const row = group[isRising ? at : length - 1 - at];
      change -= this.densityAt(row);
      path[row] = label;
      change += this.densityAt(row);
    }
    return change;
  }

  /** The change in that of the keyed draws. */
  private recount(length: number): number {
    const { counts, scores } = this;
    counts.watchAfterEach(this.group, length, this.reach);
    counts.record(1);
    counts.score(scores.fill(0), 0);
    return scores[1] - scores[0];
  }

  /** The move can be undone only if the same rows are still a group. */
  private isGroup(row: number, length: number): boolean {
    const { group, after } = this;
    if (this.counts.rowsLike(row, after) !== length) return false;
    for (let at = 0; at < length; at++) if (after[at] !== group[at]) return false;
    return true;
  }
}
