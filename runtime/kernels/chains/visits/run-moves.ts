import type { Context } from "../../../context.js";
import type { Axis } from "../../../state/axes.js";
import type { Store } from "../../../state/store.js";

const MOVES_A_SWEEP = 24;
/** Zeros in a transition matrix can rule out every single exchange, so some moves make several. */
const CHANCE_OF_ANOTHER = 0.4;

/** Two states trade places between two edges. Edge t lies just before row t. */
interface Exchange {
  edges: [number, number];
  states: [number, number];
  /** At each edge: 1 if the run that comes or goes is the later of the two that meet there. */
  sides: [number, number];
  /** Which edge is mended first. */
  leading: number;
}

/**
 * Metropolis moves on a chain and its runs, for any model. A new run takes the parameters of the
 * first run not yet reached and one that goes hands them back, so a move only permutes the elements
 * of the set and is judged by the joint density. Each costs two passes over the rows.
 */
export class RunMoves {
  private path: Int32Array = new Int32Array(0);
  private runs: Int32Array = new Int32Array(0);
  private readonly first: number;
  private readonly end: number;
  /** The most runs that there have been at any point of the move in hand. */
  private most: number = 0;

  constructor(
    private readonly context: Context,
    private readonly store: Store,
    private readonly states: number,
    private readonly set: Axis,
    private readonly grow: () => void,
    private readonly logDensity: () => number,
    private readonly refresh?: () => void,
  ) {
    this.first = store.rows.lag;
    this.end = store.rows.count;
  }

  sample(path: Int32Array, runs: Int32Array): void {
    this.path = path;
    this.runs = runs;
    for (let move = 0; this.states > 1 && move < MOVES_A_SWEEP; move++) {
      this.tryMove();
      this.store.prune();
    }
  }

  private get count(): number {
    return this.runs[this.end - 1] + 1;
  }

  private tryMove(): void {
    const { random } = this.context;
    // A rehearsal on the labels finds the proposal's odds, and the elements that it and its reverse use.
    const exchanges: Exchange[] = [];
    this.most = this.count;
    // Each exchange starts at the edge where the last one ended. The reverse retraces the steps.
    let edge =
      random.uniform() < 0.5
        ? this.first + random.integer(this.end - this.first + 1)
        : this.startOf(random.integer(this.count + 1));
    let odds = 1 / this.chanceOfEdge(edge);
    do {
      const exchange = this.propose(edge);
      if (!exchange) return this.undo(exchanges, false);
      const [, next] = exchange.edges;
      odds /= this.chanceOfStep(edge, next);
      this.apply(exchange, exchange.leading, false);
      odds *= this.chanceOfStep(next, edge);
      exchanges.push(exchange);
      edge = next;
    } while (random.uniform() < CHANCE_OF_ANOTHER);
    odds *= this.chanceOfEdge(edge);
    this.undo(exchanges, false);
    while (this.set.count < this.most) this.grow();

    const before = this.logDensity();
    for (const exchange of exchanges) this.apply(exchange, exchange.leading, true);
    this.refresh?.();
    const change = this.logDensity() - before;
    if (Math.log(random.uniform() / odds) < change && change < Infinity) return;
    this.undo(exchanges, true);
    this.refresh?.();
  }

  /** With even odds it ends where the next run does. Undefined if it falls outside the rows. */
  private propose(anchor: number): Exchange | undefined {
    const { random } = this.context;
    const { first, end, runs } = this;
    const isForward = random.uniform() < 0.5;
    if (anchor === (isForward ? end : first)) return undefined;
    const length = Math.floor((end - first + 1) ** random.uniform());
    let other = anchor + (isForward ? length : -length);
    if (random.uniform() < 0.5)
      other = this.startOf(isForward ? runs[anchor] + 1 : runs[anchor - 1]);
    if (other < first || other > end) return undefined;
    const state = random.integer(this.states);
    return {
      edges: [anchor, other],
      states: [state, (state + 1 + random.integer(this.states - 1)) % this.states],
      sides: [random.integer(2), random.integer(2)],
      leading: random.integer(2),
    };
  }

  /** This and the next are up to a factor that does not depend on the path. */
  private chanceOfEdge(edge: number): number {
    return 1 / (this.end - this.first + 1) + Number(this.isBetweenRuns(edge)) / (this.count + 1);
  }

  private chanceOfStep(anchor: number, other: number): number {
    const { first, end, runs } = this;
    const length = Math.abs(other - anchor);
    const from = Math.min(anchor, other);
    const isNext = this.isBetweenRuns(other) && runs[from] === runs[from + length - 1];
    return Math.log1p(1 / length) / Math.log(end - first + 1) + Number(isNext);
  }

  private startOf(run: number): number {
    return run === this.count ? this.end : this.runs.indexOf(run, this.first);
  }

  private isBetweenRuns(edge: number): boolean {
    return edge === this.first || edge === this.end || this.runs[edge] !== this.runs[edge - 1];
  }

  private undo(exchanges: readonly Exchange[], movesElements: boolean): void {
    for (const exchange of exchanges.toReversed())
      this.apply(exchange, 1 - exchange.leading, movesElements);
  }

  /** It is its own inverse, with the edges taken in the other order. */
  private apply({ edges, states, sides }: Exchange, leading: number, movesElements: boolean): void {
    const { path } = this;
    for (let row = Math.min(...edges), to = Math.max(...edges); row < to; row++) {
      if (path[row] === states[0]) path[row] = states[1];
      else if (path[row] === states[1]) path[row] = states[0];
    }
    this.mend(edges[leading], sides[leading], movesElements);
    this.mend(edges[1 - leading], sides[1 - leading], movesElements);
  }

  /** Splits or joins the runs at an edge, to agree with the path. */
  private mend(edge: number, side: number, movesElements: boolean): void {
    const { path, runs, count, end, set } = this;
    if (edge === this.first || edge === end) return;
    const change = Number(path[edge] !== path[edge - 1]) - (runs[edge] - runs[edge - 1]);
    if (change === 0) return;
    const place = runs[edge - 1] + side;
    if (movesElements && change > 0) this.store.renumberer.move(set, count, place);
    else if (movesElements) this.store.renumberer.move(set, place, count - 1);
    for (let row = edge; row < end; row++) runs[row] += change;
    this.most = Math.max(this.most, count + change);
  }
}
