import type { Context } from "../../context.js";
import { BreakMoves } from "../breaks/break-moves.js";
import type { Axis } from "../../state/axes.js";
import type { Store } from "../../state/store.js";
import type { BlockDensity } from "./block-density.js";
import { BreakJumps } from "./break-jumps.js";

const SHIFTS_A_BREAK = 3;
const MOST_SHIFTS = 60;
/** Beside the fitted jumps, plain moves are only for priors that no fit suits. */
const FEW_PLAIN_MOVES = 2;
/** Tries a sweep to add or remove a short episode, such as the days around a crash. */
const ROWS_AN_EPISODE = 200;
const MOST_EPISODES = 4;

/** Moves a left-to-right chain that feeds a recursion. Each try costs some passes over the rows. */
export class RecursionBreaks {
  private readonly plain: BreakMoves;
  private readonly jumps?: BreakJumps;

  /** The first `fixed` elements never move. A finite set has no `grow`. */
  constructor(
    private readonly context: Context,
    private readonly store: Store,
    set: Axis,
    fixed: number,
    private readonly block: BlockDensity,
    hasJumps: boolean,
    private readonly grow?: () => void,
  ) {
    this.plain = new BreakMoves(context, store, set, fixed, () => this.refresh(), grow);
    if (hasJumps) this.jumps = new BreakJumps(context.random, store, set, block, grow);
  }

  sample(path: Int32Array): void {
    const { context, jumps } = this;
    const { claimed } = context;
    const before = context.auditing ? this.refresh() : 0;
    const episodes = Math.min(MOST_EPISODES, Math.ceil(this.store.rows.count / ROWS_AN_EPISODE));
    for (let tries = 0; jumps && tries <= episodes; tries++) {
      jumps.attempt(path, tries > 0);
      if (this.grow) this.store.prune();
    }
    this.plain.sample(path, jumps && FEW_PLAIN_MOVES);
    this.shiftBreaks(path);
    if (context.auditing) context.claimed = claimed + this.refresh() - before;
  }

  /** Runs the recursions, and returns the log density of the variables as they stand. */
  private refresh(): number {
    const { block } = this;
    block.load();
    block.accept(block.logDensity());
    return block.current - block.currentJacobian;
  }

  /** Distances are uniform on a log scale, since a date may be known to a row or to a thousand. */
  private shiftBreaks(path: Int32Array): void {
    const { block } = this;
    const { random } = this.context;
    const { bounds, lag, sequences } = this.store.rows;
    let breaks = 0;
    for (let sequence = 0; sequence < sequences; sequence++)
      breaks += path[bounds[sequence + 1] - 1];
    this.refresh();
    let isAstray = false;
    for (let tries = Math.min(MOST_SHIFTS, SHIFTS_A_BREAK * breaks); tries > 0; tries--) {
      let [sequence, label] = [0, 1 + random.integer(breaks)];
      while (label > path[bounds[sequence + 1] - 1]) label -= path[bounds[++sequence] - 1];
      const start = path.indexOf(label - 1, bounds[sequence] + lag);
      const date = path.indexOf(label, start);
      const end = path.lastIndexOf(label, bounds[sequence + 1] - 1) + 1;
      const distance = Math.floor((end - start) ** random.uniform());
      const moved = date + (random.uniform() < 0.5 ? distance : -distance);
      if (moved <= start || moved >= end) continue;
      path.fill(label - 1, date, moved).fill(label, moved, date);
      const density = block.logDensity();
      isAstray = !(Math.log(random.uniform()) < density - block.current);
      if (isAstray) path.fill(label - 1, moved, date).fill(label, date, moved);
      else block.accept(density);
    }
    if (isAstray) block.logDensity();
  }
}
