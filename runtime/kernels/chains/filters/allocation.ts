import type { Context } from "../../../context.js";
import type { Rows } from "../../../rows.js";
import { createKernels } from "../../../simd/index.js";
import { type Arrays, type Kernels, SITE_BLOCK } from "../../../simd/kernels.js";
import { noLabelError } from "../../errors.js";

/** Draws labels that are independent of each other, as a mixture's are given its components. */
export class Allocation {
  /** Log weights at `[k * sites + i]`. */
  score: Float64Array = new Float64Array(0);

  private sites: number = 0;
  private states: number = 0;
  private siteCapacity: number = 0;
  private stateCapacity: number = 0;
  private arrays: Arrays<"score" | "uniforms" | "running", "drawn">;

  constructor(
    private readonly context: Context,
    private readonly name: string,
    private readonly kernels: Kernels = createKernels(),
  ) {
    this.arrays = this.reserve();
  }

  prepare(sites: number, states: number): void {
    this.sites = sites;
    this.states = states;
    if (sites <= this.siteCapacity && states <= this.stateCapacity) return;
    if (sites > this.siteCapacity) this.siteCapacity = Math.max(sites, 2 * this.siteCapacity);
    if (states > this.stateCapacity) this.stateCapacity = Math.max(states, 2 * this.stateCapacity);
    this.arrays = this.reserve();
    this.score = this.arrays.score;
  }

  /** With `rows`, the sites are rows, and lag rows keep their labels. */
  sample(labels: Int32Array, rows?: Rows): void {
    const { context, sites, states } = this;
    const { score, uniforms, running, drawn } = this.arrays;
    for (let site = 0; site < sites; site++) uniforms[site] = context.random.uniform();
    this.kernels.allocate(score, uniforms, running, drawn, sites, states);
    const lag = rows?.lag ?? 0;
    for (let site = 0; site < sites; site++) {
      if (lag > 0 && rows!.place[site] < lag) continue;
      const label = drawn[site];
      if (label === states) throw noLabelError(this.name, this.peakAt(site), rows && site);
      if (context.auditing)
        context.claimed += this.scoreAt(site, label) - this.scoreAt(site, labels[site]);
      labels[site] = label;
    }
  }

  private reserve(): Allocation["arrays"] {
    const sites = this.siteCapacity;
    const states = this.stateCapacity;
    return this.kernels.reserve(
      { score: sites * states, uniforms: sites + 1, running: states * SITE_BLOCK },
      { drawn: sites + 1 },
    );
  }

  private scoreAt(site: number, label: number): number {
    const score = this.score[label * this.sites + site];
    return score > -Infinity ? score : -Infinity;
  }

  private peakAt(site: number): number {
    let peak = -Infinity;
    for (let k = 0; k < this.states; k++) peak = Math.max(peak, this.scoreAt(site, k));
    return peak;
  }
}
