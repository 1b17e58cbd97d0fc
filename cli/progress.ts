import type { Progress } from "../workflow/run/types.js";
import { ProgressLine } from "./progress-line.js";

/** How far the chains of a fit have come. */
export class ProgressDisplay {
  private readonly sweeps = new Map<number, number>();
  private readonly line = new ProgressLine("Sampling");

  get hasBegun(): boolean {
    return this.sweeps.size > 0;
  }

  update({ chain, sweeps, chains, hasTarget, totalSweeps, ess, rhat }: Progress): void {
    this.sweeps.set(chain, sweeps);
    const done = [...this.sweeps.values()].reduce((sum, each) => sum + each, 0);
    const remarks =
      ess === undefined || rhat === undefined
        ? []
        : [`ESS ${Math.floor(ess)}`, `R-hat ${rhat < 10 ? rhat.toFixed(3) : "over 10"}`];
    const until = hasTarget && ess === undefined ? "to the first check" : "left";
    this.line.show(done / (chains * totalSweeps), remarks, until);
  }

  finish(): void {
    this.line.clear();
  }
}
