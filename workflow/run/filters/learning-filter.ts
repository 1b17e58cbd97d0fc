import type { Learner } from "../../../runtime/methods/sequential/learner.js";
import type { Tally } from "./tally.js";
import { runsOf } from "./tracks.js";

/** Naming reads every particle's whole path, so it waits until the rows have grown this much. */
const GROWTH = 1.5;

/** Particle learning, with its labels tallied at each row that it takes in. */
export class LearningFilter {
  /** For each particle, which of the paths last named it descends from. */
  private origins: Int32Array;
  private rows: number = 0;
  private namedAt: number = 0;

  constructor(
    readonly learner: Learner,
    private readonly tally: Tally,
  ) {
    this.origins = new Int32Array(learner.size);
  }

  /** Returns the log of the row's predictive density. */
  absorb(row: number): number {
    const { learner, tally, origins } = this;
    const logDensity = learner.absorb(row);
    this.origins = learner.ancestorsAt(row).map((ancestor) => origins[ancestor]);
    const labels = learner.labelsAt(row);
    const before = learner.labelsBefore(row);
    for (let particle = 0; particle < learner.size; particle++)
      tally.add(row, 1 / learner.size, this.origins[particle], labels[particle], before[particle]);
    tally.close(row);
    this.rows++;
    return logDensity;
  }

  renew(): void {
    const { learner, tally } = this;
    if (!tally.isNamed || (!tally.isStale && this.rows < GROWTH * this.namedAt)) return;
    this.origins = Int32Array.from(this.origins.keys());
    tally.name(Array.from(this.origins, (particle) => runsOf(learner.pathOf(particle))));
    this.namedAt = this.rows;
  }
}
