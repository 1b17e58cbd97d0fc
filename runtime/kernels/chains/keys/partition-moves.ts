import type { Context } from "../../../context.js";

/**
 * Metropolis moves of a partition with numbered blocks. Each renumbers at most one block, so that
 * whatever the numbers select stays where it is. A move that cannot be made leaves the partition.
 */
export class PartitionMoves {
  private readonly before: Float64Array;
  private readonly proposed: Float64Array;
  /** By the number of a block. */
  private readonly sizes: Int32Array;
  private blocks: number = 0;
  private offset: number = 0;
  /** The log of the chance of the reverse move over that of the move. */
  private logRatio: number = 0;

  constructor(
    private readonly context: Context,
    private readonly size: number,
  ) {
    this.before = new Float64Array(size);
    this.proposed = new Float64Array(size);
    this.sizes = new Int32Array(size + 2);
  }

  /** Chooses a move of the partition at `offset`, without making it. False if there is none. */
  propose(blockOf: Float64Array, offset: number): boolean {
    const { before, proposed, size } = this;
    this.offset = offset;
    for (let at = 0; at < size; at++) proposed[at] = before[at] = blockOf[offset + at];
    this.count();
    const kind = this.context.random.integer(3);
    return kind === 0 ? this.split() : kind === 1 ? this.merge() : this.reassign();
  }

  apply(blockOf: Float64Array): void {
    blockOf.set(this.proposed, this.offset);
  }

  /** Keeps the move or undoes it, given the log densities before and after. */
  decide(blockOf: Float64Array, before: number, after: number): boolean {
    const { context } = this;
    const isKept = Math.log(context.random.uniform()) < after - before + this.logRatio;
    if (!isKept) blockOf.set(this.before, this.offset);
    else if (context.auditing) context.claimed += after - before;
    return isKept;
  }

  /** A block, a part of it, and that part's number. The block that had the number takes the next. */
  private split(): boolean {
    const { before, proposed, size, sizes, blocks } = this;
    const { random } = this.context;
    const splittable = this.splittable();
    if (splittable === 0) return false;
    let block = 0;
    for (let skip = random.integer(splittable); skip >= 0;) if (sizes[++block] > 1) skip--;
    const number = 1 + random.integer(blocks + 1);
    for (let moved = 0; moved === 0 || moved === sizes[block];) {
      moved = 0;
      for (let at = 0; at < size; at++) {
        const moves = before[at] === block && random.uniform() < 0.5;
        proposed[at] = moves ? number : before[at] === number ? blocks + 1 : before[at];
        moved += Number(moves);
      }
    }
    this.logRatio = logSplits(splittable, sizes[block]) - Math.log(blocks);
    return true;
  }

  /** One block joins another, and the last takes the number that it leaves. */
  private merge(): boolean {
    const { proposed, size, sizes, blocks } = this;
    if (blocks === 1) return false;
    const joining = 1 + this.context.random.integer(blocks);
    const host = this.otherThan(joining);
    const merged = sizes[joining] + sizes[host];
    for (let at = 0; at < size; at++) {
      if (proposed[at] === joining) proposed[at] = host;
      if (proposed[at] === blocks) proposed[at] = joining;
    }
    this.count();
    this.logRatio = Math.log(this.blocks) - logSplits(this.splittable(), merged);
    return true;
  }

  private reassign(): boolean {
    const element = this.context.random.integer(this.size);
    const block = this.before[element];
    if (this.blocks === 1 || this.sizes[block] === 1) return false;
    this.proposed[element] = this.otherThan(block);
    this.logRatio = 0;
    return true;
  }

  private otherThan(block: number): number {
    return 1 + ((block + this.context.random.integer(this.blocks - 1)) % this.blocks);
  }

  private count(): void {
    const { proposed, size, sizes } = this;
    sizes.fill(0);
    this.blocks = 0;
    for (let at = 0; at < size; at++) if (sizes[proposed[at]]++ === 0) this.blocks++;
  }

  private splittable(): number {
    let count = 0;
    for (let block = 1; block <= this.blocks; block++) count += Number(this.sizes[block] > 1);
    return count;
  }
}

/** The log of the number of choices of a block, times the 2^n - 2 parts of the one chosen. */
function logSplits(splittable: number, members: number): number {
  return Math.log(splittable) + members * Math.LN2 + Math.log1p(-(2 ** (1 - members)));
}
