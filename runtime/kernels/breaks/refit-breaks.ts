import type { Context } from "../../context.js";
import { drawIndex } from "../../distributions/category.js";
import { SamplingError } from "../../sampling-error.js";
import type { Axis } from "../../state/axes.js";
import type { Field } from "../../state/field.js";
import type { Store } from "../../state/store.js";
import type { Splittable } from "../chains/split-merge/split-merge.js";

type Refittable = Pick<Splittable, "labels" | "updates" | "drawFromPrior" | "score" | "logDensity">;

const LAUNCH_SCANS = 1;
/** The share of breaks that are proposed anywhere, so that a break in a poor place can be undone. */
const UNIFORM_SHARE = 0.1;

/**
 * Metropolis moves that add a break to a finite left-to-right chain, remove one, or do both. As in
 * Jain and Neal (2007), the break and the parameters on either side are proposed by the model's own
 * Gibbs steps, from a launch that forgets their current values. A birth takes the first element not
 * yet reached, and a death hands it back.
 */
export class RefitBreaks {
  private readonly path: Int32Array;
  private readonly formerPath: Int32Array;
  private readonly sites: Int32Array;
  private readonly scores: Float64Array[];
  /** For each update, what it draws, with room for the values before the move and before a launch. */
  private readonly fields: { field: Field; former: Float64Array; target: Float64Array }[][];
  /** The rows in hand: from `start` up to, not including, `end`. */
  private start: number = 0;
  private end: number = 0;

  constructor(
    private readonly context: Context,
    private readonly store: Store,
    private readonly set: Axis,
    private readonly model: Refittable,
  ) {
    this.path = store.drawn.get(model.labels)?.values as Int32Array;
    const { length } = this.path;
    [this.formerPath, this.sites] = [0, 1].map(() => new Int32Array(length));
    this.scores = [0, 1].map(() => new Float64Array(length));
    this.fields = model.updates.map(({ writes }) =>
      writes.map((name) => {
        const field = store.drawn.get(name) as Field;
        const [former, target] = [0, 1].map(() => new Float64Array(field.values.length));
        return { field, former, target };
      }),
    );
  }

  sample(): void {
    const { random, proposal } = this.context;
    // No move changes the first row's label, so a path that starts later on may be passed over.
    if (this.path[this.store.rows.lag] !== 0) return;
    // A birth, a death, or half the time a death and then a birth.
    const choice = random.integer(4);
    const [removes, adds] = [choice !== 0, choice !== 1];
    if (removes ? this.regimes === 1 : this.regimes === this.set.count) return;
    this.formerPath.set(this.path);
    for (const fields of this.fields) for (const one of fields) one.former.set(one.field.values);
    let accepted = false;
    try {
      // A birth picks one of n regimes, and the death that undoes it one of n breaks.
      let logRatio = -this.model.logDensity();
      if (removes) logRatio += this.death();
      if (adds) logRatio += this.birth();
      proposal.mode = "off";
      logRatio += this.model.logDensity();
      accepted = logRatio < Infinity && Math.log(random.uniform()) < logRatio;
    } catch (error) {
      // A launch from a vague prior may overflow, which only loses this try.
      if (!(error instanceof SamplingError)) throw error;
    }
    proposal.mode = "off";
    if (accepted) return;
    this.path.set(this.formerPath);
    for (const fields of this.fields) for (const one of fields) one.field.values.set(one.former);
  }

  private get regimes(): number {
    return this.path[this.path.length - 1] + 1;
  }

  /** This and `birth` return the log density of proposing the way back, less that of the move. */
  private death(): number {
    const { path, regimes } = this;
    const label = this.context.random.integer(regimes - 1);
    this.takeRows(label, label + 1);
    const cut = path.indexOf(label + 1, this.start);
    const logBack = this.split(label, cut);
    this.store.renumberer.move(this.set, label + 1, regimes - 1);
    for (let row = cut; row < path.length; row++) path[row]--;
    return logBack - this.whole(label, regimes - 1, true);
  }

  private birth(): number {
    const { path, regimes } = this;
    const label = this.context.random.integer(regimes);
    this.takeRows(label, label);
    if (this.end - this.start < 2) return -Infinity;
    const logBack = this.whole(label, regimes, false);
    this.store.renumberer.move(this.set, regimes, label + 1);
    for (let row = this.end; row < path.length; row++) path[row]++;
    return logBack - this.split(label);
  }

  private takeRows(first: number, last: number): void {
    this.start = this.path.indexOf(first, this.store.rows.lag);
    this.end = this.path.lastIndexOf(last) + 1;
    for (let row = this.start; row < this.end; row++) this.sites[row - this.start] = row;
  }

  /** The log density of proposing one regime for the rows and a spare element: new ones, or these. */
  private whole(label: number, spare: number, isNew: boolean): number {
    this.launch(label, spare);
    return this.update(isNew);
  }

  /** The same for two regimes and the break between them, which is new unless it is given. */
  private split(label: number, current?: number): number {
    const { random } = this.context;
    const { start } = this;
    const places = this.end - start - 1;
    const [chances] = this.scores;
    const drawCut = (): number => start + 1 + drawIndex(random, chances, 0, places);
    this.cutAt(label, start + 1 + random.integer(places));
    this.launch(label, label + 1);
    for (let scan = 0; scan < LAUNCH_SCANS; scan++) {
      this.weighCuts(label);
      this.cutAt(label, drawCut());
      this.update(true);
    }
    this.weighCuts(label);
    const cut = current ?? drawCut();
    this.cutAt(label, cut);
    this.update(true);
    return Math.log(chances[cut - start - 1]) + this.update(current === undefined);
  }

  private cutAt(label: number, cut: number): void {
    this.path.fill(label, this.start, cut).fill(label + 1, cut, this.end);
  }

  /** Leaves in the first scores the chance of a break after each row, given both regimes. */
  private weighCuts(label: number): void {
    const [left, right] = this.scores;
    const places = this.end - this.start - 1;
    this.model.score(label, this.sites, places, left);
    this.model.score(label + 1, this.sites, places, right);
    let sum = 0;
    let peak = -Infinity;
    for (let at = 0; at < places; at++) {
      left[at] = sum += left[at] - right[at];
      peak = Math.max(peak, sum);
    }
    let total = 0;
    for (let at = 0; at < places; at++)
      total += left[at] = Number.isFinite(peak) ? Math.exp(left[at] - peak) : 1;
    for (let at = 0; at < places; at++)
      left[at] = ((1 - UNIFORM_SHARE) * left[at]) / total + UNIFORM_SHARE / places;
  }

  private launch(first: number, second: number): void {
    for (const fields of this.fields) for (const one of fields) one.target.set(one.field.values);
    this.context.proposal.focus(first, second);
    this.model.drawFromPrior(first);
    this.model.drawFromPrior(second);
    this.update(true);
  }

  /** Draws the pair's parameters, or returns them to where the launch found them. */
  private update(isNew: boolean): number {
    const { proposal } = this.context;
    proposal.begin(isNew ? "draw" : "score");
    for (let step = 0; step < this.fields.length; step++) {
      if (!isNew) for (const one of this.fields[step]) one.field.values.set(one.target);
      this.model.updates[step].run();
    }
    return proposal.logDensity;
  }
}
