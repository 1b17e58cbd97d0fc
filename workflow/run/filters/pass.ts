import type { Random } from "../../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule, Snapshot } from "../../../runtime/sampler.js";
import { Layout } from "../layout.js";
import type { PassSummary } from "../types.js";
import { modelledRows, withSummariesOf } from "../../sequential/coverage.js";
import { populationSize } from "../../sequential/effort.js";
import { resample } from "../../sequential/weights.js";
import { LearningFilter } from "./learning-filter.js";
import { PopulationFilter } from "./population-filter.js";
import { Tally, type SetRecord } from "./tally.js";

const LEARNING_PARTICLES = 2000;

/** What one filter made of some rows. It survives `structuredClone`. */
export interface FilterRecord {
  /** In the order in which the rows were taken in. */
  logDensities: number[];
  /** In the order of the description's `labelSets`. */
  sets: SetRecord[];
}

export interface PassRecord extends FilterRecord, Pick<PassSummary, "algorithm" | "size"> {}

/** One independent pass from the prior through every modelled row, in the order of the data. */
export class Pass {
  readonly record: PassRecord;
  private readonly rows: number[];
  private readonly sampler: Sampler;
  private readonly filter: LearningFilter | PopulationFilter;
  /** The log of the share of the prior's draws that were valid. It counts with the first row. */
  private logStart: number = 0;

  constructor(
    module: SamplerModule,
    given: ModelData,
    effort: number,
    private readonly random: Random,
  ) {
    const { description } = module;
    const data = withSummariesOf(module, given);
    this.rows = modelledRows(data, description.lagRows);
    this.sampler = module.createSampler(data, random);
    const layout = new Layout(description, this.sampler);
    const tallies = description.labelSets.map((set) => new Tally(set, layout, data.rows));
    const found = { logDensities: [], sets: tallies.map(({ record }) => record) };

    const learner = this.sampler.learner?.(Math.ceil(effort * LEARNING_PARTICLES));
    if (learner) {
      const owns = ({ tracks }: Tally): boolean => tracks[0]?.variable === learner.variable;
      this.filter = new LearningFilter(learner, tallies.find(owns) as Tally);
      this.record = { ...found, algorithm: "particle learning", size: learner.size };
    } else {
      const size = populationSize(data.rows, effort);
      this.filter = new PopulationFilter(module, data, size, random, tallies);
      this.logStart = this.filter.population.startFromPrior();
      this.record = { ...found, algorithm: "population", size: size.parents };
    }
  }

  get isDone(): boolean {
    return this.record.logDensities.length === this.rows.length;
  }

  step(): void {
    const { logDensities } = this.record;
    const done = logDensities.length;
    if (done > 0) this.filter.renew();
    logDensities.push(this.filter.absorb(this.rows[done]) + (done === 0 ? this.logStart : 0));
  }

  /** Equally weighted states given all the rows. Relatives lie side by side. */
  finalStates(count: number): Snapshot[] {
    const { filter, sampler } = this;
    if (filter instanceof LearningFilter) {
      const even = new Float64Array(filter.learner.size).fill(1);
      return Array.from(resample(even, count, this.random), (particle) => {
        filter.learner.place(particle);
        return sampler.save();
      });
    }
    const states: Snapshot[] = [];
    filter.population.renew();
    filter.population.eachState(count, (placed) => states.push(placed.save()));
    return states;
  }
}
