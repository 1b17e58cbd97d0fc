import type { Context } from "../../../context.js";
import { drawIndex } from "../../../distributions/category.js";
import type { Unbounded } from "../../../state/axes.js";
import type { Store } from "../../../state/store.js";
import type { Coordinates } from "../../generic/coordinates.js";
import { Laplace } from "./laplace.js";
import { Stretches } from "./stretches.js";

/** What the compiler writes. A segment is the rows from `start` up to, not including, `end`. */
interface SegmentModel {
  /** Move an element's parameters into `point`, and out. Absent if some are not real numbers. */
  put?(element: number): void;
  take?(element: number): void;
  drawFromPrior(element: number): void;
  /** With all its constants, and without the requirements. */
  logPrior(element: number): number;
  /** Whether an element meets the requirements on it, if there are any. */
  holds?(element: number): boolean;
  /** Of the segment's rows, and of its length if its parameters set the hazard. */
  logSegment(element: number, start: number, end: number): number;
  /** Otherwise, of its lasting so long and of the break that ends it. */
  logLength?(element: number, start: number, end: number): number;
  /** The log density of each row alone, at `out[row]`. */
  scoreRows(element: number, start: number, end: number, out: Float64Array): void;
}

/** The shares of moves that add a break and that add two. As many remove them; the rest move one. */
const BIRTHS = 0.35;
const INSERTIONS = 0.08;
/** A sweep tries this many moves, and one more for each segment that the warm-up saw. */
const FEWEST_TRIES = 3;
/** A fit that takes more differences than this makes the moves rarer in proportion. */
const CHEAP_DIFFERENCES = 10;
const MEMORY = 0.9;

/**
 * Reversible jumps (Green 1995) that replace up to three neighbouring segments by others over the
 * same rows. Each new segment's parameters are drawn from a fit to its own rows, so a move is
 * accepted nearly as if they were integrated out, and it reads no other row.
 */
export class LocalBreaks {
  private readonly laplace: Laplace = new Laplace(() => this.logPosterior());
  readonly point: Coordinates = this.laplace;
  private readonly segments: Stretches;
  /** By element, its log importance weight in this sweep; NaN until that is needed. */
  private readonly weights: number[] = [];
  private readonly cuts: Int32Array = new Int32Array(4);
  private readonly made: Int32Array = new Int32Array(3);
  private readonly left: Float64Array;
  private readonly right: Float64Array;
  /** The segment that is being fitted. */
  private element: number = 0;
  private start: number = 0;
  private end: number = 0;
  /** Learned in the warm-up: the usual number of segments, and the point at which fits begin. */
  private usual: number = 1;
  private origin: number[] = [];

  constructor(
    private readonly context: Context,
    private readonly store: Store,
    set: Unbounded,
    private readonly model: SegmentModel,
  ) {
    this.segments = new Stretches(store, set);
    [this.left, this.right] = [0, 1].map(() => new Float64Array(store.rows.count));
    context.tunables.push(this);
  }

  saveTuning(): number[] {
    return [this.usual, ...this.origin];
  }

  restoreTuning(saved: number[]): void {
    [this.usual, ...this.origin] = saved;
  }

  sample(path: Int32Array): void {
    const { segments, context } = this;
    const { count, lag } = this.store.rows;
    const places = count - lag - 1;
    if (places === 0) return;
    segments.read(path);
    if (context.adapting) this.learn();
    for (let at = 0; at < segments.count; at++) this.weights[segments.elements[at]] = NaN;
    const size = this.hold(segments.elements[0]).length;
    const share = Math.min(1, CHEAP_DIFFERENCES / ((size * (size + 3)) / 2));
    const tries = Math.floor((FEWEST_TRIES + this.usual) * share + context.random.uniform());
    for (let move = 0; move < tries; move++) {
      const choice = context.random.uniform();
      if (choice < BIRTHS) this.birth(places);
      else if (choice < 2 * BIRTHS) this.death(places);
      else if (choice < 2 * BIRTHS + INSERTIONS) this.insert(places);
      else if (choice < 2 * (BIRTHS + INSERTIONS)) this.remove(places);
      else this.recut();
    }
    for (let at = 1; at < segments.count; at++) this.shift(at);
    segments.write(path);
  }

  private learn(): void {
    const { count, bounds, elements } = this.segments;
    this.usual = MEMORY * this.usual + (1 - MEMORY) * count;
    this.origin.fill(0);
    for (let at = 0; at < count; at++) {
      const share = (bounds[at + 1] - bounds[at]) / (bounds[count] - bounds[0]);
      const point = this.hold(elements[at]);
      for (let axis = 0; axis < point.length; axis++)
        this.origin[axis] = (this.origin[axis] ?? 0) + share * point[axis];
    }
  }

  private birth(places: number): void {
    const { bounds, count } = this.segments;
    const cut = bounds[0] + 1 + this.context.random.integer(places);
    const at = this.segments.find(cut);
    this.cuts[1] = cut;
    if (cut > bounds[at]) this.replace(at, 1, 2, places / count);
  }

  private death(places: number): void {
    const breaks = this.segments.count - 1;
    if (breaks > 0) this.replace(this.context.random.integer(breaks), 2, 1, breaks / places);
  }

  /** A short stretch inside a segment may fit well where neither of its two breaks would alone. */
  private insert(places: number): void {
    const { bounds, count } = this.segments;
    const cut = bounds[0] + 1 + this.context.random.integer(places);
    const length = this.drawLength(places);
    const at = this.segments.find(cut);
    this.cuts[1] = cut;
    this.cuts[2] = cut + length;
    if (cut > bounds[at] && cut + length < bounds[at + 1])
      this.replace(at, 1, 3, places / chanceOfLength(length, places) / count);
  }

  private remove(places: number): void {
    const { bounds, count } = this.segments;
    if (count < 3) return;
    const at = this.context.random.integer(count - 2);
    const length = bounds[at + 2] - bounds[at + 1];
    this.replace(at, 3, 1, ((count - 2) * chanceOfLength(length, places)) / places);
  }

  private recut(): void {
    const { random } = this.context;
    const { bounds, count } = this.segments;
    if (count < 2) return;
    const at = random.integer(count - 1);
    const distance = this.drawLength(bounds[at + 2] - bounds[at]);
    const cut = (this.cuts[1] = bounds[at + 1] + (random.uniform() < 0.5 ? distance : -distance));
    if (cut > bounds[at] && cut < bounds[at + 2]) this.replace(at, 2, 2, 1);
  }

  /** From 1 to `most`, evenly on a log scale. */
  private drawLength(most: number): number {
    return Math.floor((most + 1) ** this.context.random.uniform());
  }

  /** The inner bounds are in `cuts`. `odds` is the chance of choosing the reverse move over this one's. */
  private replace(at: number, removed: number, added: number, odds: number): void {
    const { segments, cuts, made, weights } = this;
    // Requirements divide each prior by an unknown chance; losing a segment only with that chance cancels it.
    for (let lost = added; lost < removed; lost++) if (!this.priorDrawHolds()) return;
    cuts[0] = segments.bounds[at];
    cuts[added] = segments.bounds[at + removed];
    let logRatio = Math.log(odds);
    for (let old = at; old < at + removed; old++) logRatio -= this.weightOf(old);
    for (let part = 0; part < added; part++) {
      made[part] = segments.borrow();
      logRatio += weights[made[part]] = this.propose(made[part], cuts[part], cuts[part + 1]);
    }
    if (Math.log(this.context.random.uniform()) < logRatio)
      return segments.splice(at, removed, added, cuts, made);
    for (let part = 0; part < added; part++) segments.release(made[part]);
  }

  private priorDrawHolds(): boolean {
    const { model, segments } = this;
    if (!model.holds) return true;
    const element = segments.borrow();
    model.drawFromPrior(element);
    segments.release(element);
    return model.holds(element);
  }

  /** Gives an element parameters for these rows, and returns their log importance weight. */
  private propose(element: number, start: number, end: number): number {
    const { model } = this;
    const isFitted = this.fit(element, start, end);
    if (!isFitted) model.drawFromPrior(element);
    const ofRows = isFitted
      ? this.laplace.weighDraw(this.context.random)
      : model.logSegment(element, start, end);
    const weight = ofRows + (model.logLength?.(element, start, end) ?? 0);
    return weight < Infinity && (model.holds?.(element) ?? true) ? weight : -Infinity;
  }

  /** The weight that a segment's parameters would have had, had `propose` drawn them. */
  private weightOf(at: number): number {
    const { segments, weights } = this;
    const { bounds } = segments;
    const element = segments.elements[at];
    if (!Number.isNaN(weights[element])) return weights[element];
    const scratch = segments.borrow();
    this.hold(element);
    weights[element] = this.fit(scratch, bounds[at], bounds[at + 1])
      ? this.laplace.weighHeld()
      : this.model.logSegment(element, bounds[at], bounds[at + 1]);
    segments.release(scratch);
    return (weights[element] += this.model.logLength?.(element, bounds[at], bounds[at + 1]) ?? 0);
  }

  private hold(element: number): Float64Array {
    this.laplace.clear();
    this.model.put?.(element);
    return this.laplace.hold();
  }

  /** False where there is no fit, and the prior has to serve. */
  private fit(element: number, start: number, end: number): boolean {
    this.element = element;
    this.start = start;
    this.end = end;
    return this.model.take !== undefined && this.laplace.fit(this.origin);
  }

  private logPosterior(): number {
    const { model, element } = this;
    model.take?.(element);
    return model.logPrior(element) + model.logSegment(element, this.start, this.end);
  }

  /** Redraws the break before a segment from the rows' densities; a test makes up for the hazards. */
  private shift(at: number): void {
    const { model, left, right } = this;
    const { random } = this.context;
    const { bounds, elements } = this.segments;
    const start = bounds[at - 1];
    const end = bounds[at + 1];
    model.scoreRows(elements[at - 1], start, end, left);
    model.scoreRows(elements[at], start, end, right);
    for (let row = start + 1; row < end; row++) left[row] += left[row - 1];
    let after = 0;
    let peak = -Infinity;
    for (let cut = end - 1; cut > start; cut--) {
      after += right[cut];
      const score = left[cut - 1] + after;
      right[cut] = score < Infinity ? score : -Infinity;
      if (right[cut] > peak) peak = right[cut];
    }
    if (peak === -Infinity) return;
    for (let cut = start + 1; cut < end; cut++) left[cut] = Math.exp(right[cut] - peak);
    const cut = start + 1 + drawIndex(random, left, start + 1, end - start - 1);
    if (cut === bounds[at]) return;
    const logRatio =
      this.logPair(at, cut) - right[cut] - this.logPair(at, bounds[at]) + right[bounds[at]];
    if (Math.log(random.uniform()) < logRatio) bounds[at] = cut;
  }

  private logPair(at: number, cut: number): number {
    const { bounds, elements } = this.segments;
    return (
      this.logWhole(elements[at - 1], bounds[at - 1], cut) +
      this.logWhole(elements[at], cut, bounds[at + 1])
    );
  }

  private logWhole(element: number, start: number, end: number): number {
    const { model } = this;
    return model.logSegment(element, start, end) + (model.logLength?.(element, start, end) ?? 0);
  }
}

function chanceOfLength(length: number, most: number): number {
  return Math.log1p(1 / length) / Math.log(most + 1);
}
