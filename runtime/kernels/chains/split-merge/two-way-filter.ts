import type { Random } from "../../../random.js";
import type { Rows } from "../../../rows.js";
import { Scratch } from "../../../math/scratch.js";

/** Added to each count of moves, so that no move is ruled out. */
const PSEUDO_COUNT = 0.3;

/** Deals some sites out between two labels, by forward filtering with weights from their counts. */
export class TwoWayFilter {
  /** The sites, in order. The two at `anchors` are held to the first and the second label. */
  readonly sites: Int32Array;
  size: number = 0;
  readonly anchors: Int32Array = new Int32Array(2);
  readonly labels: Int32Array = new Int32Array(2);
  /** For each of the two labels, the log likelihood of each site. */
  readonly scores: [Float64Array, Float64Array];
  /** The filtered probabilities of the two labels. */
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  private readonly table = new Scratch();
  private moves: Float64Array = new Float64Array(0);
  private states: number = 0;

  /** `rows` is given for a chain; without it the sites are independent. */
  constructor(
    private readonly random: Random,
    private readonly path: Int32Array,
    private readonly rows?: Rows,
  ) {
    const array = (): Float64Array => new Float64Array(path.length);
    this.sites = new Int32Array(path.length);
    this.scores = [array(), array()];
    this.first = array();
    this.second = array();
  }

  /** Draws the labels, or sets them to `target` (0 or 1 a site). Returns the log of their chance. */
  sample(states: number, target?: Uint8Array): number {
    this.count(states);
    this.forward();
    const { sites, path, labels, moves } = this;
    let logChance = 0;
    let chance = 1;
    for (let at = this.size - 1; at >= 0; at--) {
      const site = sites[at];
      const next = this.isLinked(site + 1) ? path[site + 1] : -1;
      const first = this.first[at] * (next < 0 ? 1 : moves[labels[0] * states + next]);
      const second = this.second[at] * (next < 0 ? 1 : moves[labels[1] * states + next]);
      const side = target ? target[at] : Number(this.random.uniform() * (first + second) < second);
      path[site] = labels[side];
      chance *= (side === 0 ? first : second) / (first + second);
      if (chance < 1e-100) {
        logChance += Math.log(chance);
        chance = 1;
      }
    }
    return logChance + Math.log(chance);
  }

  /** About how many times the top-level weights chose each of the two labels. */
  entries(states: number, side: number): number {
    const { path, sites } = this;
    const label = this.labels[side];
    const isSeen = this.table.take(states + 1).fill(0, 0, states + 1);
    let entries = 0;
    for (let at = 0; at < this.size; at++) {
      const from = this.isLinked(sites[at]) ? path[sites[at] - 1] : states;
      if (path[sites[at]] !== label || isSeen[from]) continue;
      entries++;
      if (this.rows) isSeen[from] = 1;
    }
    return entries;
  }

  private isLinked(site: number): boolean {
    return (
      this.rows !== undefined && site < this.rows.count && this.rows.place[site] > this.rows.lag
    );
  }

  /** The last row of the table is for sites that follow no other. */
  private count(states: number): void {
    const { path } = this;
    const moves = (this.moves = this.table
      .take((states + 1) * states)
      .fill(PSEUDO_COUNT, 0, (states + 1) * states));
    this.states = states;
    for (let site = 0; site < path.length; site++) {
      if (path[site] >= 0)
        moves[(this.isLinked(site) ? path[site - 1] : states) * states + path[site]]++;
    }
    for (let start = 0; start <= states * states; start += states) {
      let total = 0;
      for (let to = 0; to < states; to++) total += moves[start + to];
      for (let to = 0; to < states; to++) moves[start + to] /= total;
    }
  }

  private forward(): void {
    const { sites, path, moves, states, anchors } = this;
    const [a, b] = this.labels;
    for (let at = 0; at < this.size; at++) {
      const site = sites[at];
      let first: number;
      let second: number;
      if (at > 0 && sites[at - 1] === site - 1 && this.isLinked(site)) {
        first =
          this.first[at - 1] * moves[a * states + a] + this.second[at - 1] * moves[b * states + a];
        second =
          this.first[at - 1] * moves[a * states + b] + this.second[at - 1] * moves[b * states + b];
      } else {
        const from = (this.isLinked(site) ? path[site - 1] : states) * states;
        first = moves[from + a];
        second = moves[from + b];
      }
      const gap =
        at === anchors[0]
          ? Infinity
          : at === anchors[1]
            ? -Infinity
            : this.scores[0][at] - this.scores[1][at];
      if (gap > 0) second *= Math.exp(-gap);
      else if (gap < 0) first *= Math.exp(gap);
      this.first[at] = first / (first + second);
      this.second[at] = second / (first + second);
    }
  }
}
