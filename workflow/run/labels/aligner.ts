import { quantile } from "../../diagnostics/estimates.js";
import { ThinnedStore } from "../record/thinned-store.js";
import { matchLabels, type Profile } from "./matching.js";
import { forEachRun, type Partition } from "./partition.js";
import type { LabelPlan } from "./plan.js";

const PROFILE_DRAWS = 64;
const REFRESH_EVERY = 32;
const NORMAL_QUARTILE_RANGE = 1.349;

/** A finite set's labels over one chain, in that chain's own numbering of regimes. */
export interface Tally {
  /** By draw and then by regime, the label that the regime had. */
  orders: Int32Array;
  /** By regime and then by site, the number of draws. */
  counts: Uint32Array;
  profile: Profile;
}

/** Matches each draw of a finite set to the chain's earlier ones. It never touches the sampler. */
export class Aligner {
  readonly tally: Tally;
  /** By regime, the running sum over sites of its probability: a run's overlap is one subtraction. */
  private readonly cumulative: Float64Array;
  private readonly earlier = new ThinnedStore<Float64Array>(PROFILE_DRAWS);

  constructor(
    private readonly plan: LabelPlan,
    private readonly size: number,
    draws: number,
  ) {
    const cells = size * plan.values.length;
    this.tally = {
      orders: new Int32Array(draws * size),
      counts: new Uint32Array(size * plan.sites),
      profile: { centres: new Float64Array(cells), scales: new Float64Array(cells) },
    };
    this.cumulative = new Float64Array(plan.set.exchangeable ? size * (plan.sites + 1) : 0);
  }

  record(draw: number, partition: Partition, entries: Float64Array): void {
    const { size, plan, tally } = this;
    const identity = new Int32Array(size).map((_, label) => label);
    const matches = plan.set.exchangeable && draw > 0;
    const order = matches ? this.match(partition, this.values(entries, identity)) : identity;
    tally.orders.set(order, draw * size);

    const { counts } = tally;
    const offsets = identity.map((label) => order.indexOf(label) * plan.sites);
    forEachRun(partition, (label, start, end) => {
      const offset = offsets[label];
      for (let cell = offset + start; cell < offset + end; cell++) counts[cell]++;
    });

    if (!plan.set.exchangeable) return;
    this.earlier.offer(draw, () => this.values(entries, order));
    if (draw < REFRESH_EVERY || (draw + 1) % REFRESH_EVERY === 0) {
      this.refreshProbabilities(draw + 1);
      this.refreshProfile(draw + 1);
    }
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

  private match(partition: Partition, values: Float64Array): Int32Array {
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
    return matchLabels({ sites, overlap, values }, this.tally.profile);
  }

  private refreshProbabilities(draws: number): void {
    const { sites } = this.plan;
    const { counts } = this.tally;
    for (let regime = 0; regime < this.size; regime++) {
      let total = 0;
      for (let site = 0; site < sites; site++) {
        total += counts[regime * sites + site];
        this.cumulative[regime * (sites + 1) + site + 1] = total / draws;
      }
    }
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
      for (let cell = value; cell < scales.length; cell += width) scales[cell] += gap / draws;
    }
  }
}
