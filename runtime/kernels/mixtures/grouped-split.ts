import { SequentialSplit, UNION } from "./sequential-split.js";

/** Deals out the sites of two clusters that groups share, each group with weights of its own. */
export class GroupedSplit extends SequentialSplit {
  /** For each group, how many of its sites each side has been dealt. */
  private dealt: Int32Array = new Int32Array(0);

  /**
   * The log of the posterior ratio of `sides` to their union, over the chance of dealing them so,
   * given the sides' shares of the parent's weights. With `isNew` the sides are drawn.
   */
  logOddsGiven(
    shares: Float64Array,
    groupOf: Int32Array,
    masses: Float64Array,
    spare: number,
    isNew: boolean,
  ): number {
    const { sites, sides, size, groups, math, built, random } = this;
    const { scores } = built;
    if (this.dealt.length < 2 * masses.length) this.dealt = new Int32Array(2 * masses.length);
    const { dealt } = this;
    for (let at = 0; at < size; at++)
      dealt[2 * groupOf[sites[at]]] = dealt[2 * groupOf[sites[at]] + 1] = 0;
    for (const family of groups) for (let k = 0; k <= UNION; k++) family.empty(spare + k);
    let logOdds = 0;
    for (let at = 0; at < size; at++) {
      const site = sites[at];
      const group = groupOf[site];
      scores[0] = scores[1] = scores[UNION] = 0;
      for (let family = 0; family < groups.length; family++)
        groups[family].score(site, built, spare);
      const first = dealt[2 * group] + masses[group] * shares[0];
      const second = dealt[2 * group + 1] + masses[group] * shares[1];
      if (at < 2) {
        sides[at] = at;
        const chance = (at === 0 ? first : second) / (first + second);
        logOdds += Math.log(chance) + scores[at] - scores[UNION];
      } else {
        const gap = scores[1] - scores[0];
        const lesser = math.exp(-Math.abs(gap));
        const toFirst = first * (gap > 0 ? lesser : 1);
        const total = toFirst + second * (gap > 0 ? 1 : lesser);
        logOdds += math.log(total / (first + second)) + scores[gap > 0 ? 1 : 0] - scores[UNION];
        if (isNew) sides[at] = random.uniform() * total < toFirst ? 0 : 1;
      }
      dealt[2 * group + sides[at]]++;
      for (let family = 0; family < groups.length; family++) {
        groups[family].add(spare + sides[at], site);
        groups[family].add(spare + UNION, site);
      }
    }
    return logOdds;
  }
}
