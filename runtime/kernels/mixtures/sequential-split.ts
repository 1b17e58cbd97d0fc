import type { Random } from "../../random.js";
import type { Candidates, Clusters } from "./clusters.js";
import { QuickMath } from "../../math/quick-math.js";

/** The three clusters that a try builds: two sides, and their union. */
export const UNION = 2;

/**
 * Weighs two clusters of a Dirichlet process against their union, by dealing out their sites one
 * at a time, each given those before it (Dahl 2003).
 */
export class SequentialSplit {
  /** The sites of the pair. The first two are the anchors, which found the sides. */
  sites: Int32Array = new Int32Array(0);
  /** For each of those, 0 or 1. */
  sides: Uint8Array = new Uint8Array(0);
  size: number = 0;
  protected readonly math = new QuickMath();
  protected readonly built: Candidates = {
    count: 3,
    own: -1,
    weights: Float64Array.of(1, 1, 1),
    scores: new Float64Array(3),
  };

  constructor(
    protected readonly random: Random,
    protected readonly groups: readonly Clusters[],
  ) {}

  /** Lists the sites that share a label with either anchor, in a random order. */
  gather(labels: Int32Array, drawn: Int32Array, first: number, second: number): void {
    if (this.sites.length < drawn.length) {
      this.sites = new Int32Array(drawn.length);
      this.sides = new Uint8Array(drawn.length);
    }
    const { sites, sides, random } = this;
    sites[0] = first;
    sites[1] = second;
    let size = 2;
    for (let at = 0; at < drawn.length; at++) {
      const site = drawn[at];
      if (labels[site] !== labels[first] && labels[site] !== labels[second]) continue;
      if (site === first || site === second) continue;
      const place = 2 + random.integer(size - 1);
      sites[size++] = sites[place];
      sites[place] = site;
    }
    for (let at = 0; at < size; at++) sides[at] = labels[sites[at]] === labels[first] ? 0 : 1;
    this.size = size;
  }

  /**
   * The log Metropolis-Hastings ratio of going from the union to `sides`, under a concentration of
   * 1. With `isNew` the sides are drawn. The three clusters from `spare` on are overwritten.
   */
  logOdds(spare: number, isNew: boolean): number {
    const { sites, sides, size, groups, math, built, random } = this;
    const { scores } = built;
    for (const group of groups) for (let k = 0; k <= UNION; k++) group.empty(spare + k);
    let logOdds = 0;
    let seconds = 0;
    for (let at = 0; at < size; at++) {
      const site = sites[at];
      scores[0] = scores[1] = scores[UNION] = 0;
      for (let group = 0; group < groups.length; group++) groups[group].score(site, built, spare);
      if (at < 2) logOdds += scores[(sides[at] = at)] - scores[UNION];
      else {
        // The chosen side's own factor cancels between the posterior and the proposal.
        const gap = scores[1] - scores[0];
        const lesser = math.exp(-Math.abs(gap));
        const first = (at - seconds) * (gap > 0 ? lesser : 1);
        const total = first + seconds * (gap > 0 ? 1 : lesser);
        logOdds += math.log(total / at) + scores[gap > 0 ? 1 : 0] - scores[UNION];
        if (isNew) sides[at] = random.uniform() * total < first ? 0 : 1;
      }
      seconds += sides[at];
      for (let group = 0; group < groups.length; group++) {
        groups[group].add(spare + sides[at], site);
        groups[group].add(spare + UNION, site);
      }
    }
    return logOdds;
  }
}
