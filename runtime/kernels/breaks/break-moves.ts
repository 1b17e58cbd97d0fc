import type { Context } from "../../context.js";
import type { Axis } from "../../state/axes.js";
import type { Store } from "../../state/store.js";

const MOVES_A_SWEEP = 8;

/**
 * Metropolis moves on a left-to-right chain. A birth takes the parameters of the first regime not
 * yet reached, and a death hands them back, so each move only permutes the elements of the set and
 * is judged by the joint density, whatever the priors.
 */
export class BreakMoves {
  private first: number = 0;
  private end: number = 0;

  /** `logDensity` also refreshes recursions. The first `fixed` elements never move. A finite set has no `grow`. */
  constructor(
    private readonly context: Context,
    private readonly store: Store,
    private readonly set: Axis,
    private readonly fixed: number,
    private readonly logDensity: () => number,
    private readonly grow?: () => void,
  ) {}

  sample(path: Int32Array, moves: number = MOVES_A_SWEEP): void {
    const { random } = this.context;
    const { rows } = this.store;
    for (let move = 0; move < moves; move++) {
      const sequence = random.integer(rows.sequences);
      this.first = rows.bounds[sequence] + rows.lag;
      this.end = rows.bounds[sequence + 1];
      const choice = random.uniform();
      if (choice < 0.4) this.birth(path);
      else if (this.breaks(path) === 0) continue;
      else if (choice < 0.8) this.death(path);
      else this.shift(path);
      // A birth and the death that undoes it must see the same elements.
      if (this.grow) this.store.prune();
    }
  }

  private birth(path: Int32Array): void {
    const { random } = this.context;
    const places = this.end - this.first - 1;
    const row = this.first + 1 + random.integer(Math.max(1, places));
    const spare = path[this.end - 1] + 1;
    if (places === 0 || path[row] !== path[row - 1]) return;
    if (spare === this.set.count) this.grow?.();
    if (spare === this.set.count) return;
    const position = path[row] + random.integer(2);
    this.tryChange(path, row, 1, spare, position, places / (this.breaks(path) + 1));
  }

  private death(path: Int32Array): void {
    const row = this.pickBreak(path);
    const position = path[row] - this.context.random.integer(2);
    this.tryChange(
      path,
      row,
      -1,
      position,
      path[this.end - 1],
      this.breaks(path) / (this.end - this.first - 1),
    );
  }

  private tryChange(
    path: Int32Array,
    row: number,
    by: number,
    from: number,
    to: number,
    proposalOdds: number,
  ): void {
    if (from !== to && Math.min(from, to) < this.fixed) return;
    const before = this.logDensity();
    this.store.renumberer.move(this.set, from, to);
    for (let at = row; at < this.end; at++) path[at] += by;
    if (this.accepts(before, proposalOdds)) return;
    this.store.renumberer.move(this.set, to, from);
    for (let at = row; at < this.end; at++) path[at] -= by;
  }

  private shift(path: Int32Array): void {
    const row = this.pickBreak(path);
    const label = path[row];
    const start = path.indexOf(label - 1, this.first);
    const end = path.lastIndexOf(label, this.end - 1) + 1;
    const moved = start + 1 + this.context.random.integer(end - start - 1);
    const before = this.logDensity();
    path.fill(label - 1, start, moved).fill(label, moved, end);
    if (!this.accepts(before, 1)) path.fill(label - 1, start, row).fill(label, row, end);
  }

  private accepts(before: number, proposalOdds: number): boolean {
    const change = this.logDensity() - before;
    const accepted =
      Math.log(this.context.random.uniform() / proposalOdds) < change && change < Infinity;
    if (accepted && this.context.auditing) this.context.claimed += change;
    return accepted;
  }

  private breaks(path: Int32Array): number {
    return path[this.end - 1] - path[this.first];
  }

  private pickBreak(path: Int32Array): number {
    return path.indexOf(
      path[this.first] + 1 + this.context.random.integer(this.breaks(path)),
      this.first,
    );
  }
}
