import { Scratch } from "../../math/scratch.js";

/** How a reassignment departs from the model's own conditional mode. */
export interface Reassignment {
  /** A label that no site may take. */
  without?: number;
  /** Takes the place of the labels' own law: a chain pays this much for each change. */
  changeCost?: number;
}

/**
 * The likeliest labels given all else: each site's best for a mixture, and the Viterbi path for a
 * chain. Generated code fills the tables.
 */
export class LabelTables {
  /** By label and then by site: what the site's children say. */
  score: Float64Array = new Float64Array(0);
  /** A mixture's log weights, laid out alike, or a chain's at its first row, by label. */
  logPrior: Float64Array = new Float64Array(0);
  /** By the label before and then the label. If they vary, by row before that. */
  logMove: Float64Array = new Float64Array(0);
  private sites: number = 0;
  private states: number = 0;
  private readonly memory = [new Scratch(), new Scratch(), new Scratch()];
  private cameFrom: Int32Array = new Int32Array(0);

  constructor(readonly kind: "mixture" | "chain" | "varying chain") {}

  prepare(sites: number, states: number): void {
    const { kind } = this;
    this.sites = sites;
    this.states = states;
    const lengths = [
      states * sites,
      states * (kind === "mixture" ? sites : 1),
      kind === "mixture" ? 0 : states * states * (kind === "chain" ? 1 : sites),
    ];
    [this.score, this.logPrior, this.logMove] = lengths.map((length, at) =>
      this.memory[at].take(length).fill(0, 0, length),
    );
  }

  /** Labels the sites from `first` up to `end`, which for a chain are one sequence. */
  assign(labels: Int32Array, first: number, end: number, how: Reassignment): void {
    const { sites, score } = this;
    if (how.without !== undefined)
      score.fill(-Infinity, how.without * sites + first, how.without * sites + end);
    if (this.kind === "mixture") this.assignEach(labels, first, end, how.changeCost === undefined);
    else this.assignPath(labels, first, end, how.changeCost);
  }

  private assignEach(labels: Int32Array, first: number, end: number, weighs: boolean): void {
    const { sites, states, score, logPrior } = this;
    for (let site = first; site < end; site++) {
      let best = -Infinity;
      for (let label = 0, cell = site; label < states; label++, cell += sites) {
        const value = score[cell] + (weighs ? logPrior[cell] : 0);
        if (!(value > best)) continue;
        best = value;
        labels[site] = label;
      }
    }
  }

  private assignPath(labels: Int32Array, first: number, end: number, changeCost?: number): void {
    const { sites, states, score, logPrior } = this;
    const isOwn = changeCost === undefined;
    const logMove = isOwn
      ? this.logMove
      : new Float64Array(states * states).map((_, at) => (at % (states + 1) ? -changeCost : 0));
    const rowStride = isOwn && this.kind === "varying chain" ? states * states : 0;
    if (this.cameFrom.length < sites * states) this.cameFrom = new Int32Array(2 * sites * states);
    const { cameFrom } = this;
    let now = new Float64Array(states).map(
      (_, label) => score[label * sites + first] + (isOwn ? logPrior[label] : 0),
    );
    let next = new Float64Array(states);
    for (let row = first + 1; row < end; row++) {
      for (let label = 0; label < states; label++) {
        let best = -Infinity;
        let origin = 0;
        for (let from = 0, at = row * rowStride + label; from < states; from++, at += states) {
          const value = now[from] + logMove[at];
          if (!(value > best)) continue;
          best = value;
          origin = from;
        }
        next[label] = best + score[label * sites + row];
        cameFrom[row * states + label] = origin;
      }
      const spent = now;
      now = next;
      next = spent;
    }
    let label = -1;
    for (let last = 0; last < states; last++)
      if (now[last] > (label < 0 ? -Infinity : now[label])) label = last;
    // If every path is impossible, the labels stay.
    for (let row = end - 1; label >= 0 && row >= first; row--) {
      labels[row] = label;
      label = cameFrom[row * states + label];
    }
  }
}
