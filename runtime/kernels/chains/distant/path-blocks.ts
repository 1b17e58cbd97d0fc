import type { Context, Tunable } from "../../../context.js";
import type { Rows } from "../../../rows.js";
import { rescaled } from "../../acceptance.js";
import { type ChainMoves, START } from "./chain-moves.js";
import { type RowModel, SurrogateFilter } from "./surrogate-filter.js";

/** Of the mean length of a block, which the warm-up tunes to this rate of acceptance. */
const LENGTH = { first: 10, least: 1, most: 100 };
const TARGET_ACCEPTANCE = 0.6;
/** The share of sweeps that take shorter blocks, which free a path that the filter seldom proposes. */
const SHORTER_SHARE = 0.25;

/** How many rows past its block a change is followed. */
interface Horizons {
  /** Here it is judged a first time, so that most rejections are cheap (Christen and Fox 2005). */
  screen: number;
  /** Here it is refused, if it has not died out, */
  limit: number;
  /** except in this many blocks a sweep, on average, which are followed to the end. */
  unlimited: number;
}

const HORIZONS: Horizons = { screen: 64, limit: 4096, unlimited: 8 };

/**
 * Metropolis moves on blocks of a path of labels, proposed by a `SurrogateFilter`. The true density
 * is taken past the block until the old and new recursions are equal to the last bit, after which
 * no row can differ. Whether that happens within the limit is the same for a move and its reverse,
 * so refusing the others leaves the posterior as it is and the sweep linear in the rows.
 */
export class PathBlocks implements Tunable {
  private readonly filter: SurrogateFilter;
  /** The state as last accepted, while the model's own arrays hold the candidate. */
  private readonly keptPath: Int32Array;
  private readonly keptRecursions: Float64Array[];
  private readonly keptDensity: Float64Array;
  private readonly density: Float64Array;
  private length: number = LENGTH.first;
  private lessons: number = 0;
  private first: number = 0;
  private last: number = 0;
  /** The first row that the candidate has not touched. */
  private reached: number = 0;

  constructor(
    private readonly context: Context,
    private readonly rows: Rows,
    private readonly moves: ChainMoves,
    private readonly model: RowModel,
    private readonly horizons: Horizons = HORIZONS,
  ) {
    this.filter = new SurrogateFilter(model, moves);
    this.keptPath = new Int32Array(rows.count);
    this.keptRecursions = model.recursions.map(() => new Float64Array(rows.count));
    this.keptDensity = new Float64Array(rows.count);
    this.density = new Float64Array(rows.count);
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return [this.length, this.lessons];
  }

  restoreTuning([length, lessons]: number[]): void {
    this.length = length;
    this.lessons = lessons;
  }

  sample(): void {
    const { context, rows } = this;
    const { random } = context;
    const isShorter = random.uniform() < SHORTER_SHARE;
    const mean = isShorter ? this.length ** random.uniform() : this.length;
    this.moves.listExits();
    let tried = 0;
    let accepted = 0;
    for (let sequence = 0; sequence < rows.sequences; sequence++) {
      this.first = rows.bounds[sequence] + rows.lag;
      this.last = rows.bounds[sequence + 1] - 1;
      for (let row = this.first; row <= this.last; row++) this.weigh(row);
      this.reached = this.last + 1;
      this.keep(this.first);
      for (let start = this.first; start <= this.last; tried++) {
        const end = Math.min(start + 1 + Math.floor(2 * mean * random.uniform()), this.last + 1);
        if (this.move(start, end)) accepted++;
        start = end;
      }
    }
    if (!context.adapting || isShorter) return;
    const step = (accepted / tried - TARGET_ACCEPTANCE) / Math.sqrt(++this.lessons);
    // Past the length of a sequence nothing would change, but that the shorter blocks grew too.
    const most = Math.min(LENGTH.most, rows.count / rows.sequences / 2);
    this.length = rescaled(this.length, step, LENGTH.least, most);
  }

  private weigh(row: number): void {
    const log = this.model.logDensityAt(row);
    this.density[row] = Number.isFinite(log) ? log : -Infinity;
  }

  private move(start: number, end: number): boolean {
    const { filter, keptPath, context } = this;
    const after = end > this.last ? undefined : keptPath[end];
    this.reached = Math.min(end, this.last) + 1;
    if (!filter.forward(start, end, start > this.first ? keptPath[start - 1] : START, after)) {
      this.restore(start);
      return false;
    }
    const proposalOdds = filter.drawBackward(context.random, end, after, keptPath);
    const { path } = this.model;
    let changedUpTo = end;
    while (changedUpTo > start && path[changedUpTo - 1] === keptPath[changedUpTo - 1])
      changedUpTo--;
    const isSame = changedUpTo === start;
    const isTaken = !isSame && this.judge(start, end, changedUpTo, proposalOdds);
    if (isTaken) this.keep(start);
    else this.restore(start);
    return isSame || isTaken;
  }

  private judge(start: number, end: number, changedUpTo: number, proposalOdds: number): boolean {
    const { context, horizons, density, keptDensity, last } = this;
    const { random } = context;
    const { labelLags, recursionLags } = this.model;
    const isUnlimited = random.uniform() * this.rows.count < horizons.unlimited * (end - start);
    const limit = isUnlimited ? Infinity : end + horizons.limit;
    // The filter has written over the recursions as far as the row after the block.
    const surelyUpTo = Math.max(this.reached, changedUpTo + labelLags);
    let change = this.changeInMoves(start, this.reached);
    let judged = proposalOdds;
    let equalRows = 0;
    for (let row = start; row <= last && (row < surelyUpTo || equalRows < recursionLags); row++) {
      if (row >= limit) return false;
      if (row === end + horizons.screen) {
        if (!this.accepts(change - judged)) return false;
        judged = change;
      }
      this.weigh(row);
      if (row >= this.reached) this.reached = row + 1;
      if (density[row] === -Infinity && keptDensity[row] > -Infinity) return false;
      if (density[row] !== keptDensity[row]) change += density[row] - keptDensity[row];
      equalRows = this.isUnchanged(row) ? equalRows + 1 : 0;
    }
    // A start may be impossible, and then anything possible is better.
    if (change !== Infinity && !this.accepts(change - judged)) return false;
    if (context.auditing) context.claimed += change;
    return true;
  }

  private accepts(logRatio: number): boolean {
    return logRatio >= 0 || Math.log(this.context.random.uniform()) < logRatio;
  }

  private changeInMoves(start: number, end: number): number {
    const { moves, keptPath, first } = this;
    const { path } = this.model;
    let change = 0;
    for (let row = start; row < end; row++) {
      const from = row > first ? path[row - 1] : START;
      const keptFrom = row > first ? keptPath[row - 1] : START;
      if (from === keptFrom && path[row] === keptPath[row]) continue;
      change +=
        Math.log(moves.weight(row, from, path[row])) -
        Math.log(moves.weight(row, keptFrom, keptPath[row]));
    }
    return change;
  }

  private isUnchanged(row: number): boolean {
    const { recursions } = this.model;
    for (let one = 0; one < recursions.length; one++)
      if (!Object.is(recursions[one][row], this.keptRecursions[one][row])) return false;
    return true;
  }

  private keep(start: number): void {
    const { path, recursions } = this.model;
    for (let row = start; row < this.reached; row++) {
      this.keptPath[row] = path[row];
      this.keptDensity[row] = this.density[row];
      for (let one = 0; one < recursions.length; one++)
        this.keptRecursions[one][row] = recursions[one][row];
    }
  }

  private restore(start: number): void {
    const { path, recursions } = this.model;
    for (let row = start; row < this.reached; row++) {
      path[row] = this.keptPath[row];
      for (let one = 0; one < recursions.length; one++)
        recursions[one][row] = this.keptRecursions[one][row];
    }
  }
}
