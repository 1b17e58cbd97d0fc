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
interface RegimeCounts {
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

/** A path's regime at one row is kept as 4 times its label, plus these. A lost path's is 0. */
const CHANGED = 1;
const NEW = 2;

/** Simulates paths from the states of one chain after another. Rows are sequence by sequence. */
export class Paths {
  /** By element and by row, a value a path. */
  values: Float64Array[][];
  /** Equally weighted draws of all the missing cells. */
  readonly missing: Float64Array[] = [];
  /** Where cells of the first step are given, the log of their density on each path. */
  readonly logWeights: Float64Array;
  states: number = 0;
  /** By label path and by row, a code a path. */
  private regimes: Int32Array[][];
  /** By sequence, how many steps each path lasted. */
  private lasted: Int32Array[];
  private drawn: number = 0;

  /** With `hasGiven`, the first step keeps the cells that `extended` has values for. */
  constructor(
    private readonly module: SamplerModule,
    private readonly extended: Extended,
    private readonly subjects: Subjects,
    private readonly count: number,
    private readonly hasGiven: boolean = false,
  ) {
    const byRow = <Item>(make: () => Item): Item[] =>
      Array.from({ length: extended.fitted.length * extended.horizon }, make);
    this.values = subjects.elements.map(() => byRow(() => new Float64Array(count).fill(NaN)));
    this.regimes = subjects.labels.map(() => byRow(() => new Int32Array(count)));
    this.lasted = extended.fitted.map(() => new Int32Array(count));
    this.logWeights = new Float64Array(count).fill(-Infinity);
  }

  /** Keeps these paths, each as often as it is named. */
  keep(picks: Int32Array): void {
    const picked = (row: Int32Array): Int32Array => picks.map((path) => row[path]);
    this.values = this.values.map((rows) =>
      rows.map((row) => Float64Array.from(picks, (path) => row[path])),
    );
    this.regimes = this.regimes.map((rows) => rows.map(picked));
    this.lasted = this.lasted.map(picked);
  }

  survivorsAt(row: number): number {
    const { horizon } = this.extended;
    return this.lasted[Math.floor(row / horizon)].filter((steps) => steps > row % horizon).length;
  }

  regimesAt(path: number, row: number): RegimeCounts {
    const { size = 0 } = this.subjects.labels[path];
    const counts = { changed: 0, new: 0, byLabel: Array(size).fill(0) };
    for (const code of this.regimes[path][row]) {
      if (code & CHANGED) counts.changed++;
      if (code & NEW) counts.new++;
      if (size && code > 0) counts.byLabel[(code >> 2) - 1]++;
    }
    return counts;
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
      for (const { name } of set.labels) {
        const path = sampler.read(name);
        // Labels come in runs, and a comparison is far cheaper than a look-up.
        for (let at = 0; at < path.length; at++)
          if (at === 0 || path[at] !== path[at - 1]) seen.add(path[at]);
      }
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
      const isGiven = this.hasGiven && step === 0;
      if (isGiven) this.logWeights[this.drawn] = stepper.absorb(place);
      if (isGiven ? this.logWeights[this.drawn] === -Infinity : !stepper.draw(place)) return;
      const values = elements.map(({ series, position }) =>
        stepper.valueAt(series, place, position),
      );
      if (!values.every(Number.isFinite)) return;
      const row = sequence * horizon + step;
      this.lasted[sequence][this.drawn]++;
      values.forEach((value, element) => (this.values[element][row][this.drawn] = value));
      labels.forEach(({ variable, position, set, isBreaks }, path) => {
        const label = stepper.valueAt(variable, place, position);
        const hasChanged = label !== start.lastLabels[path][sequence];
        const isNew = isBreaks ? hasChanged : !start.occupied.get(set)?.has(label);
        this.regimes[path][row][this.drawn] =
          4 * label + (hasChanged ? CHANGED : 0) + (isNew ? NEW : 0);
      });
    }
  }
}

/** As many from each chain, so that they count equally. */
function statesToPool(chains: readonly SavedPopulation[]): number {
  return Math.max(FEWEST_STATES / chains.length, ...chains.map(({ states }) => states.length));
}
