import type { Random } from "../../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule } from "../../../runtime/sampler.js";
import type { Partition } from "../labels/partition.js";
import { Layout } from "../layout.js";
import type { Selection } from "../../sequential/coverage.js";
import { Population, type PopulationSize } from "../../sequential/population.js";
import type { Tally } from "./tally.js";
import { runsOf, tracksOf } from "./tracks.js";

/** A particle must bring its last two rows to the bench, for a change to be seen. */
const ROWS_READ = 2;

/** A population whose labels are tallied at each row that it takes in. */
export class PopulationFilter {
  readonly population: Population;
  /** By tally, the paths of the parents that have not been named yet. */
  private readonly unnamed = new Map<Tally, Partition[]>();

  /** The caller starts the `population`. */
  constructor(
    private readonly module: SamplerModule,
    data: ModelData,
    size: PopulationSize,
    random: Random,
    private readonly tallies: readonly Tally[],
  ) {
    const { description } = module;
    const { reach } = description.rowOrder;
    const rowOrder = {
      ...description.rowOrder,
      reach: reach === null ? null : Math.max(reach, ROWS_READ),
    };
    const reaching = { ...module, description: { ...description, rowOrder } };
    this.population = new Population(reaching, data, size, random);
    this.population.onParent = (sampler, parent, fitted) => {
      for (const tally of tallies.filter(({ isNamed }) => isNamed)) {
        if (parent === 0) this.unnamed.set(tally, []);
        this.unnamed.get(tally)?.push(this.pathOf(sampler, fitted, tally));
      }
    };
  }

  /** Returns the log of the row's predictive density. */
  absorb(row: number): number {
    const { population, tallies, unnamed } = this;
    for (const [tally, paths] of unnamed) tally.name(paths);
    unnamed.clear();
    const logDensity = population.absorb(row);
    if (tallies.some(({ sites }) => sites > 0)) this.count(row);
    return logDensity;
  }

  renew(): void {
    if (this.tallies.some(({ isStale }) => isStale)) this.population.rejuvenate();
    else this.population.renew();
  }

  private count(row: number): void {
    const { population, tallies } = this;
    const { weights, parentOf } = population.particles;
    const { stepper } = population.bench;
    const begins = population.coverage.some(({ from }) => from === row);
    const living = [...weights.keys()].filter((particle) => weights[particle] > 0);
    population.visit(row + 1, living, (particle) => {
      const weight = weights[particle] / weights.length;
      for (const tally of tallies) {
        for (let track = 0; track < tally.tracks.length; track++) {
          const { variable, first, stride } = tally.tracks[track];
          // From row 0, a position reaches any cell, whichever axis the rows are.
          const cell = first + row * stride;
          const label = stepper.valueAt(variable, 0, cell) - 1;
          const before = begins ? -1 : stepper.valueAt(variable, 0, cell - stride) - 1;
          tally.add(track * tally.rows + row, weight, parentOf[particle], label, before);
        }
      }
    });
    for (const tally of tallies) tally.close(row);
  }

  private pathOf(sampler: Sampler, { modelled, placeOf }: Selection, tally: Tally): Partition {
    const labels = new Int32Array(tally.sites).fill(-1);
    const tracks = tracksOf(tally.set, new Layout(this.module.description, sampler));
    tracks.forEach(({ variable, first, stride }, track) => {
      const values = sampler.read(variable);
      const offset = track * tally.rows;
      for (const row of modelled) labels[offset + row] = values[first + placeOf[row] * stride] - 1;
    });
    return runsOf(labels);
  }
}
