import type { Clusters } from "../../mixtures/clusters.js";
import type { Context } from "../../../context.js";
import type { Axis } from "../../../state/axes.js";
import { MOST_STARTS, type OpenRuns, RunFilter } from "./run-filter.js";
import type { RunWeights } from "./run-weights.js";

/** The filter with the runs' parameters integrated out. A site of a group is a row in a state. */
export class CollapsedRuns extends RunFilter {
  constructor(
    context: Context,
    name: string,
    weights: RunWeights,
    private readonly set: Axis,
    private readonly grow: () => void,
    private readonly groups: readonly Clusters[],
  ) {
    super(context, name, weights);
  }

  /** The groups must have their entries. The parameters are left to be drawn again. */
  sample(path: Int32Array, runs: Int32Array): void {
    if (this.holds()) return;
    for (const group of this.groups) group.start();
    const count = this.drawPath(path, runs);
    while (this.set.count < count) this.grow();
  }

  protected empty(slot: number): void {
    const { groups } = this;
    for (let group = 0; group < groups.length; group++) groups[group].empty(slot);
  }

  protected duplicate(from: number, to: number): void {
    const { groups } = this;
    for (let group = 0; group < groups.length; group++) groups[group].duplicate(from, to);
  }

  protected absorb(row: number, state: number, list: OpenRuns): number {
    const { groups } = this;
    const site = row * this.weights.states + state;
    let shared = 0;
    for (let group = 0; group < groups.length; group++) {
      groups[group].absorb(site, list, state * MOST_STARTS);
      shared += groups[group].logConstant(site);
    }
    return shared;
  }
}
