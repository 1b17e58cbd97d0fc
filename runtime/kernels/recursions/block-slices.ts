import type { Context } from "../../context.js";
import { Slice } from "../generic/slice.js";
import type { BlockDensity } from "./block-density.js";

/** Slices through some coordinates of a block. They need no fit, so they rescue a chain that is far out. */
export class BlockSlices {
  private readonly slice: Slice;
  private from: number = 0;
  private to: number = 0;
  private isOnPrior: boolean = false;
  private last: number = NaN;

  constructor(
    context: Context,
    name: string,
    private readonly block: BlockDensity,
  ) {
    this.slice = new Slice(context, name, () => {
      for (let at = this.from; at < this.to; at++)
        block.values[at] = this.slice.take(-Infinity, Infinity);
      return (this.last = this.isOnPrior ? block.logPrior() : block.logDensity());
    });
  }

  /** Moves the coordinates from `from` up to `to`. Calls with one `tuning` share what is learned. */
  move(from: number, to: number, tuning: number): void {
    this.isOnPrior = false;
    this.run(from, to, tuning);
    this.block.accept(this.last);
  }

  /** A move that is reversible under the prior alone, and that the caller must still correct. */
  moveOnPrior(coordinate: number, tuning: number): void {
    this.isOnPrior = true;
    this.run(coordinate, coordinate + 1, tuning);
  }

  private run(from: number, to: number, tuning: number): void {
    this.from = from;
    this.to = to;
    for (let at = from; at < to; at++) this.slice.put(this.block.values[at], -Infinity, Infinity);
    this.slice.update(tuning);
  }
}
