import type { Partition } from "../labels/partition.js";
import type { PackedState } from "./states.js";

/** What is kept of a draw that is as long as the rows, and so is not left in memory. */
export interface SpooledDraw {
  /** Saved paths that need not wait for the labels' alignment, as `read` gave them. */
  values: PackedState;
  /** What the quantities that do wait are computed from. */
  inputs?: PackedState;
  /** By label set; `null` unless it is unbounded and every draw of it must be named. */
  partitions: (Partition | null)[];
}

/** The thinning tells a chain's windows apart. */
export interface SpoolItem {
  thin: number;
  draw: SpooledDraw;
}

/** Lists of draws, by chain and window, that are only added to and read from the start. */
export interface Spool {
  append(chain: number, items: readonly SpoolItem[]): void;
  read(chain: number, thin: number): Iterable<SpooledDraw>;
}

/** For a run that has no folder. */
export class MemorySpool implements Spool {
  private readonly chains: SpoolItem[][] = [];

  append(chain: number, items: readonly SpoolItem[]): void {
    for (const item of items) (this.chains[chain] ??= []).push(item);
  }

  read(chain: number, thin: number): SpooledDraw[] {
    return this.chains[chain].filter((item) => item.thin === thin).map(({ draw }) => draw);
  }
}
