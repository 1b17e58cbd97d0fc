import { Random } from "../../runtime/random.js";
import type { Sampler, SamplerModule } from "../../runtime/sampler.js";
import { Population, type SavedPopulation } from "../sequential/population.js";
import type { Extended } from "./extend.js";
import type { Subjects } from "./subjects.js";

/** With fewer posterior draws than this in all, more are made by sweeping. */
const FEWEST_STATES = 400;
/** Far from the streams of a fit's chains, which may have the same seed. */
const FIRST_STREAM = 1000;

/** How many of the surviving paths are, at one row, in each sort of regime. */
export interface RegimeCounts {
  changed: number;
  new: number;
  byLabel: number[];
}

/** What is needed of one posterior draw once its sampler has moved on. */
interface Start {
  /** By label set, the labels that any fitted row has. */
  occupied: Map<string, Set<number>>;
  /** By label path and then by sequence. */
  lastLabels: number[][];
  missing: Float64Array;
}

/** Simulates paths from the states of one chain after another. Rows are sequence by sequence. */
export class Paths {
  /** By element and by row, a value a path. */
  readonly values: Float64Array[][];
  /** By row. */
  readonly survivors: number[];
  /** By label path and by row. */
  readonly regimes: RegimeCounts[][];
  /** Equally weighted draws of all the missing cells. */
  readonly missing: Float64Array[] = [];
  states: number = 0;
  private drawn: number = 0;

  constructor(
    private readonly module: SamplerModule,
    private readonly extended: Extended,
    private readonly subjects: Subjects,
    private readonly count: number,
  ) {
    const byRow = <Item>(make: () => Item): Item[] =>
      Array.from({ length: extended.fitted.length * extended.horizon }, make);
    this.values = subjects.elements.map(() => byRow(() => new Float64Array(count).fill(NaN)));
    this.survivors = byRow(() => 0);
    this.regimes = subjects.labels.map(({ size = 0 }) =>
      byRow(() => ({ changed: 0, new: 0, byLabel: Array(size).fill(0) })),
    );
  }

  simulate(chains: readonly SavedPopulation[], seed: number, fewest: number = FEWEST_STATES): void {
    chains.forEach((chain, index) => {
      const random = new Random(seed, FIRST_STREAM + index);
      const { population, starts } = this.revive(chain, fewest / chains.length, random);
      const { particles } = population;
      const { length } = particles.parents;
      this.states += length;
      for (const particle of particles.pick(Math.ceil(statesToPool(chains))))
        this.missing.push(starts[particles.parentOf[particle]].missing);
      const share = Math.round(((index + 1) * this.count) / chains.length) - this.drawn;
      this.drawFrom(population, starts, particles.pick(share));
    });
  }

  private revive(
    chain: SavedPopulation,
    fewest: number,
    random: Random,
  ): { population: Population; starts: Start[] } {
    const { dataset, fitted } = this.extended;
    const stored = chain.states.length;
    const size = { parents: stored, warmup: 0 };
    const population = new Population(this.module, dataset.data, size, random);
    const starts: Start[] = [];
    population.onParent = (sampler, parent) => (starts[parent] = this.startOf(sampler));
    population.startFromStates(fitted, chain);
    if (stored * population.particles.diversity < fewest - 1)
      population.rejuvenate(Math.max(fewest, stored), stored);
    return { population, starts };
  }

  private startOf(sampler: Sampler): Start {
    const { labels, missing, elements } = this.subjects;
    const { fitted, horizon } = this.extended;
    const occupied = new Map<string, Set<number>>();
    for (const set of this.module.description.labelSets) {
      const seen = new Set<number>();
      for (const { name } of set.labels) sampler.read(name).forEach((label) => seen.add(label));
      occupied.set(set.name, seen);
    }
    const lastLabels = labels.map(({ variable, position, width }) => {
      const path = sampler.read(variable);
      return fitted.map(
        ({ to }, sequence) => path[(to - sequence * horizon - 1) * width + position],
      );
    });
    const names = new Set(missing.length > 0 ? elements.map(({ series }) => series) : []);
    const filled = new Map([...names].map((name) => [name, sampler.read(name)]));
    return {
      occupied,
      lastLabels,
      missing: Float64Array.from(
        missing,
        ({ row, element }) => filled.get(element.series)![row * element.width + element.position],
      ),
    };
  }

  /** A path takes in every sequence, since they share any regime that it makes. */
  private drawFrom(population: Population, starts: Start[], picks: Int32Array): void {
    const [first, ...others] = this.extended.fitted;
    const { parentOf } = population.particles;
    let onBench = -1;
    population.visit(first.to, picks, (particle) => {
      const parent = parentOf[particle];
      if (parent !== onBench)
        for (const { to } of others) population.visit(to, [particle], () => {});
      onBench = parent;
      for (let sequence = 0; sequence <= others.length; sequence++)
        this.drawSequence(population, sequence, starts[parent]);
      this.drawn++;
    });
  }

  private drawSequence({ bench }: Population, sequence: number, start: Start): void {
    const { stepper, placeOf } = bench;
    const { fitted, horizon } = this.extended;
    const { elements, labels } = this.subjects;
    for (let step = 0; step < horizon; step++) {
      const place = placeOf[fitted[sequence].to + step];
      if (!stepper.draw(place)) return;
      const values = elements.map(({ series, position }) =>
        stepper.valueAt(series, place, position),
      );
      if (!values.every(Number.isFinite)) return;
      const row = sequence * horizon + step;
      this.survivors[row]++;
      values.forEach((value, element) => (this.values[element][row][this.drawn] = value));
      labels.forEach(({ variable, position, set, isBreaks, size }, path) => {
        const label = stepper.valueAt(variable, place, position);
        const counts = this.regimes[path][row];
        const hasChanged = label !== start.lastLabels[path][sequence];
        if (hasChanged) counts.changed++;
        if (isBreaks ? hasChanged : !start.occupied.get(set)?.has(label)) counts.new++;
        if (size) counts.byLabel[label - 1]++;
      });
    }
  }
}

/** As many from each chain, so that they count equally. */
function statesToPool(chains: readonly SavedPopulation[]): number {
  return Math.max(FEWEST_STATES / chains.length, ...chains.map(({ states }) => states.length));
}
