import type { Context } from "../../context.js";
import type { Rows } from "../../rows.js";
import { numericalFailure } from "../errors.js";
import type { BlockDensity } from "./block-density.js";
import { BlockSlices } from "./block-slices.js";
import { LearnedMoves } from "./learned-moves.js";
import { RegimeMoves } from "./regime-moves.js";

/** Moves the parameters of a recursion together. Every value tried costs a pass over the rows. */
export class RecursionBlock {
  private readonly learned: LearnedMoves;
  private readonly byRegime: RegimeMoves;

  constructor(
    private readonly context: Context,
    rows: Rows,
    private readonly name: string,
    private readonly block: BlockDensity,
  ) {
    const slices = new BlockSlices(context, name, block);
    this.learned = new LearnedMoves(context, rows, block, slices);
    this.byRegime = new RegimeMoves(context, rows, block, slices);
  }

  /** Counts one label, before `update`. */
  use(regime: number): void {
    this.byRegime.use(regime);
  }

  /** Leaves the variables and their recursions at a new point. */
  update(hasRegimes: boolean): void {
    const { block, context } = this;
    const { claimed } = context;
    block.load();
    block.accept(block.logDensity());
    const before = block.current - block.currentJacobian;
    if (hasRegimes) this.byRegime.move();
    else if (block.length > 0) this.learned.move();
    if (block.logDensity() === -Infinity) throw numericalFailure(this.name, "block move");
    if (context.auditing)
      context.claimed = claimed + block.current - block.currentJacobian - before;
  }
}
