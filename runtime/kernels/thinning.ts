import { QuickMath } from "../math/quick-math.js";
import type { Random } from "../random.js";

/** The c at which the min(1, weight / c) add up to `kept`; 0 if no more than that are positive. */
function thresholdOf(weights: Float64Array, count: number, kept: number): number {
  let threshold = Infinity;
  for (let certain = -1; ;) {
    let above = 0;
    let rest = 0;
    for (let k = 0; k < count; k++) {
      if (weights[k] >= threshold) above++;
      else rest += weights[k];
    }
    if (above <= certain || above >= kept) return threshold;
    certain = above;
    threshold = rest / (kept - above);
    if (threshold === 0) return 0;
  }
}

/** Drops the candidates from `from` up to `end` that no tooth falls on. The first is `gap` away. */
function comb(
  logWeights: Float64Array,
  chances: Float64Array,
  from: number,
  end: number,
  gap: number,
): void {
  for (let k = from; k !== end; k += from < end ? 1 : -1) {
    gap -= chances[k];
    if (gap <= 0) gap++;
    else logWeights[k] = -Infinity;
  }
}

/** Weights below this share of the largest are thinned even where there is room for them. */
const LEAST_THRESHOLD = 1e-30;

/**
 * Keeps about `kept` of the first `count` candidates, each with probability min(1, weight / c), and
 * divides the survivors' weights by that (Fearnhead and Liu 2007). The others get minus infinity.
 * The draw is stratified, and is conditional on the survival of `held` if that is among them.
 */
export function thin(
  random: Random,
  logWeights: Float64Array,
  count: number,
  kept: number,
  held: number,
  work: Float64Array,
): void {
  let top = -Infinity;
  for (let k = 0; k < count; k++) if (logWeights[k] > top) top = logWeights[k];
  if (top === -Infinity) return;
  for (let k = 0; k < count; k++) work[k] = Math.exp(logWeights[k] - top) || 0;
  const threshold = Math.max(LEAST_THRESHOLD, thresholdOf(work, count, kept));
  for (let k = 0; k < count; k++) work[k] = Math.min(1, work[k] / threshold);

  // The chances lie end to end, under a comb of unit spacing with one tooth on the held one.
  const share = random.uniform();
  if (held >= 0 && held < count) {
    comb(logWeights, work, held - 1, -1, 1 - share * work[held]);
    comb(logWeights, work, held + 1, count, 1 - (1 - share) * work[held]);
  } else comb(logWeights, work, 0, count, 1 - share);
  const least = top + Math.log(threshold);
  for (let k = 0; k < count; k++)
    if (logWeights[k] < least && logWeights[k] > -Infinity) logWeights[k] = least;
}

/**
 * A survivor's raised weight gives it a chance at each later break, so a long and poor segment of
 * the current path would be slow to go. Starts older than the best are therefore thinned as if
 * they weighed more, by the ratio of the ages to this power.
 */
const FAVOUR = 3;

/** The segments that may be under way, oldest first. Their scores are their log weights. */
export interface OpenSegments {
  count: number;
  scores: Float64Array;
  starts: Int32Array;
}

/** Thins the starts that a filter follows: it spares the `young` latest, and about `kept` others remain. */
export class StartThinner {
  private readonly math = new QuickMath();
  private readonly work: Float64Array;

  /** `duplicate` sets what the filter holds in one slot to what it holds in another. */
  constructor(
    private readonly random: Random,
    private readonly breadth: { most: number; young: number; kept: number },
    private readonly duplicate: (from: number, to: number) => void,
  ) {
    this.work = new Float64Array(breadth.most);
  }

  /** `held` is the start of the current path's segment, or -1. The list's slots begin at `first`. */
  thin(list: OpenSegments, row: number, held: number, first: number): void {
    const { count, scores, starts } = list;
    const { young, kept } = this.breadth;
    let best = 0;
    for (let k = 1; k < count; k++) if (scores[k] > scores[best]) best = k;
    this.favour(list, row, best, FAVOUR);
    thin(this.random, scores, count - young, kept, starts.indexOf(held), this.work);
    this.favour(list, row, best, -FAVOUR);
    list.count = 0;
    for (let k = 0; k < count; k++) {
      if (!(scores[k] > -Infinity)) continue;
      const to = list.count++;
      if (to === k) continue;
      scores[to] = scores[k];
      starts[to] = starts[k];
      this.duplicate(first + k, first + to);
    }
  }

  private favour({ scores, starts }: OpenSegments, row: number, best: number, power: number): void {
    for (let k = 0; k < best; k++)
      scores[k] += power * this.math.log((row - starts[k]) / (row - starts[best]));
  }
}
