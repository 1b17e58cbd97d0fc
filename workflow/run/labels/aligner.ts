import { quantile } from "../../diagnostics/estimates.js";
import { ThinnedStore, type Thinned } from "../record/thinned-store.js";
import { matchLabels, type Profile } from "./matching.js";
import { forEachRun, type Partition } from "./partition.js";
import type { LabelPlan } from "./plan.js";

/** A window of fewer draws than this is aligned differently from the start of a longer one. */
export const OPENING_DRAWS = 32;
const OPENING_PASSES = 4;
/** More than the opening, so that none of its draws is thinned out before it is matched again. */
const PROFILE_DRAWS = 2 * OPENING_DRAWS;
const REFRESH_EVERY = 32;
const OVERLAP_WEIGHT = 6;
/** With this many sites a regime, half of what they seem to explain is put down to chance. */
const FEW_SITES = 3;
const NORMAL_QUARTILE_RANGE = 1.349;

/** A finite set's labels over one chain, in that chain's own numbering of regimes. */
export interface Tally {
  /** By draw and then by regime, the label that the regime had. */
  orders: Int32Array;
  /** By regime and then by site, the number of draws. */
  counts: Uint32Array;
  profile: Profile;
}

/** What an aligner remembers besides its tally. */
export interface AlignerMemory {
  cumulative: Float64Array;
  earlier: Thinned<Float64Array>;
  opening: { partition: Partition; entries: Float64Array }[];
  runs: { lengths: number; squares: number };
}

/** Matches each draw of a finite set to the chain's earlier ones. It never touches the sampler. */
export class Aligner {
  readonly tally: Tally;
  /** By regime, the running sum over sites of its probability: a run's overlap is one subtraction. */
  private readonly cumulative: Float64Array;
  private readonly earlier = new ThinnedStore<Float64Array>(PROFILE_DRAWS);
  private readonly opening: AlignerMemory["opening"] = [];
  private readonly identity: Int32Array;
  /** Near 0 for a handful of sites, which some renumbering always makes agree. */
  private readonly credence: number;
  /** Sums over the runs of all draws so far. */
  private readonly runs = { lengths: 0, squares: 0 };

  constructor(
    private readonly plan: LabelPlan,
    private readonly size: number,
    private readonly draws: number,
  ) {
    this.identity = new Int32Array(size).map((_, label) => label);
    this.credence = plan.sites / (plan.sites + FEW_SITES * size);
    const cells = size * plan.values.length;
    this.tally = {
      orders: new Int32Array(0),
      counts: new Uint32Array(size * plan.sites),
      profile: {
        overlapWeight: 0,
        centres: new Float64Array(cells),
        scales: new Float64Array(cells),
      },
    };
    this.cumulative = new Float64Array(plan.set.exchangeable ? size * (plan.sites + 1) : 0);
  }

  save(): AlignerMemory {
    const { cumulative, earlier, opening, runs } = this;
    return { cumulative, earlier: earlier.kept, opening, runs };
  }

  restore(tally: Tally, { cumulative, earlier, opening, runs }: AlignerMemory): void {
    Object.assign(this.tally, tally);
    Object.assign(this.runs, runs);
    this.cumulative.set(cumulative);
    this.earlier.restore(earlier);
    this.opening.push(...opening);
  }

  record(draw: number, partition: Partition, entries: Float64Array): void {
    const { identity } = this;
    if (!this.plan.set.exchangeable) return this.adopt(draw, partition, identity);
    const order = draw > 0 ? this.match(partition, entries) : identity;
    this.adopt(draw, partition, order);
    this.earlier.offer(draw, () => this.values(entries, order));

    forEachRun(partition, (_, start, end) => {
      this.runs.lengths += end - start;
      this.runs.squares += (end - start) ** 2;
    });

    const seen = draw + 1;
    if (seen <= OPENING_DRAWS) {
      this.opening.push({ partition: partition.slice(), entries: entries.slice() });
    }
    const openingEnd = Math.min(OPENING_DRAWS, this.draws);
    if (seen === openingEnd && seen > 2) this.rematchOpening();
    if (seen <= OPENING_DRAWS || seen % REFRESH_EVERY === 0) {
      this.refreshProbabilities(seen);
      this.refreshProfile(seen);
    }
    // The opening leans on overlap, to find out how much the sites can explain.
    if (seen < openingEnd) this.tally.profile.overlapWeight = OVERLAP_WEIGHT * this.credence ** 2;
  }

  /** The first draws had little to go by, so each is matched again, to all the others. */
  private rematchOpening(): void {
    const { size, tally } = this;
    const opening = this.opening.splice(0);
    for (let pass = 0; pass < OPENING_PASSES; pass++) {
      this.refreshProfile(opening.length);
      opening.forEach(({ partition, entries }, draw) => {
        this.count(partition, tally.orders.subarray(draw * size, (draw + 1) * size), -1);
        this.refreshProbabilities(opening.length - 1);
        const order = this.match(partition, entries);
        this.adopt(draw, partition, order);
        this.earlier.kept.items[draw] = this.values(entries, order);
      });
    }
  }

  private adopt(draw: number, partition: Partition, order: Int32Array): void {
    const { tally, size } = this;
    if (tally.orders.length <= draw * size) {
      const larger = new Int32Array(2 * (draw + 1) * size);
      larger.set(tally.orders);
      tally.orders = larger;
    }
    tally.orders.set(order, draw * size);
    this.count(partition, order, 1);
  }

  private count(partition: Partition, order: Int32Array, change: number): void {
    const { counts } = this.tally;
    const offsets = this.identity.map((label) => order.indexOf(label) * this.plan.sites);
    forEachRun(partition, (label, start, end) => {
      const offset = offsets[label];
      for (let cell = offset + start; cell < offset + end; cell++) counts[cell] += change;
    });
  }

  private values(entries: Float64Array, order: Int32Array): Float64Array {
    const width = this.plan.values.length;
    const values = new Float64Array(this.size * width);
    for (let regime = 0; regime < this.size; regime++) {
      const entry = order[regime] * this.plan.entryWidth;
      for (let i = 0; i < width; i++) values[regime * width + i] = entries[entry + i];
    }
    return values;
  }

  private match(partition: Partition, entries: Float64Array): Int32Array {
    const { size, cumulative } = this;
    const step = this.plan.sites + 1;
    const sites = new Float64Array(size);
    const overlap = new Float64Array(size * size);
    forEachRun(partition, (label, start, end) => {
      sites[label] += end - start;
      for (let regime = 0, offset = 0; regime < size; regime++, offset += step) {
        overlap[label * size + regime] += cumulative[offset + end] - cumulative[offset + start];
      }
    });
    const values = this.values(entries, this.identity);
    return matchLabels({ sites, overlap, values }, this.tally.profile);
  }

  /**
   * Matching on overlap finds some pattern even in noise, and would then keep to it. So overlap
   * counts only as far as the sites explain the labels, and a run counts as one observation.
   */
  private refreshProbabilities(draws: number): void {
    const { cumulative, runs } = this;
    const { sites } = this.plan;
    const { counts, profile } = this.tally;
    let modelled = 0;
    let agreement = 0;
    let squaredTotals = 0;
    for (let regime = 0; regime < this.size; regime++) {
      let total = 0;
      for (let site = 0; site < sites; site++) {
        const probability = counts[regime * sites + site] / draws;
        total += probability;
        agreement += probability * probability;
        cumulative[regime * (sites + 1) + site + 1] = total;
      }
      modelled += total;
      squaredTotals += total * total;
    }
    const chance = squaredTotals / modelled;
    const apparent = modelled > chance ? (agreement - chance) / (modelled - chance) : 0;
    const explained = this.credence * apparent;
    const odds = explained / (1 - explained + 1 / draws);
    profile.overlapWeight = OVERLAP_WEIGHT * odds * Math.sqrt(runs.lengths / runs.squares);
  }

  /** Medians and quartiles, which a few wild draws from a vague prior do not move. */
  private refreshProfile(draws: number): void {
    const { centres, scales } = this.tally.profile;
    const { items } = this.earlier.kept;
    const sorted = new Float64Array(items.length);
    for (let cell = 0; cell < centres.length; cell++) {
      for (let i = 0; i < items.length; i++) sorted[i] = items[i][cell];
      sorted.sort();
      centres[cell] = quantile(sorted, 0.5);
      scales[cell] = (quantile(sorted, 0.75) - quantile(sorted, 0.25)) / NORMAL_QUARTILE_RANGE;
    }
    // The first few draws understate the spread, so the gaps between regimes stand in for it.
    const width = this.plan.values.length;
    for (let value = 0; value < width; value++) {
      const across = centres.filter((_, cell) => cell % width === value).sort();
      const gap = quantile(across, 0.75) - quantile(across, 0.25) || across.at(-1)! - across[0];
      for (let cell = value; cell < scales.length; cell += width) scales[cell] += gap / (2 * draws);
    }
  }
}
