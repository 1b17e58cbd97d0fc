import type { Random } from "../../runtime/random.js";
import type { Stepper } from "../../runtime/methods/sequential/stepper.js";
import type { Selection } from "./coverage.js";
import { evenness, logMeanExp, resample } from "./weights.js";

const LEAST_EVENNESS = 0.5;

/** A whole state of a sampler. */
export interface Draw {
  parameters: Float64Array;
  /** The slice of each of its rows. */
  slices: Float64Array;
}

/** A stepper, with the place in its rows of each row of the whole data. */
export interface Bench {
  stepper: Stepper;
  placeOf: Int32Array;
}

/** One row that was taken in. Entry i descends from entry `before[i]` of the generation before. */
interface Generation {
  row: number;
  slices: Float64Array;
  before: Int32Array;
}

/** Particles as plain data. What never changes is shared with them, not copied. */
export interface ParticlesCheckpoint {
  parents: readonly Draw[];
  fitted: Pick<Selection, "placeOf" | "modelled">;
  generations: Generation[];
  weights: Float64Array;
  parentOf: Int32Array;
  entries: Int32Array;
  /** The parameters of particles that have outgrown their parents', each once. */
  grown: Float64Array[];
  /** Each particle's place in `grown`, or -1. */
  grownOf: Int32Array;
}

export function drawOf(stepper: Stepper): Draw {
  return { parameters: stepper.saveParameters(), slices: stepper.slices.readAll() };
}

/**
 * Weighted draws, each a parent from a sweep and the rows added since. Particles share their
 * parents and their ancestors' rows, so a step costs the same however long the series is.
 */
export class Particles {
  /** Their mean is 1. */
  weights: Float64Array;
  parentOf: Int32Array;
  private parameters: Float64Array[];
  /** Each particle's entry in the newest generation. */
  private entries: Int32Array;
  private readonly generations: Generation[] = [];

  /** `fitted` is what the parents were drawn on; a parent from the prior has no rows. */
  constructor(
    readonly parents: readonly Draw[],
    children: number,
    private readonly fitted: Pick<Selection, "placeOf" | "modelled">,
    private readonly reach: number,
    private readonly random: Random,
  ) {
    const count = parents.length * children;
    this.weights = new Float64Array(count).fill(1);
    this.parentOf = Int32Array.from(this.weights, (_, at) => Math.floor(at / children));
    this.parameters = Array.from(this.parentOf, (parent) => parents[parent].parameters);
    this.entries = new Int32Array(count);
  }

  static resume(saved: ParticlesCheckpoint, reach: number, random: Random): Particles {
    const { parents, parentOf, grown } = saved;
    const particles = new Particles(parents, 0, saved.fitted, reach, random);
    particles.weights = saved.weights.slice();
    particles.parentOf = parentOf;
    particles.entries = saved.entries;
    particles.parameters = Array.from(saved.grownOf, (place, particle) =>
      place < 0 ? parents[parentOf[particle]].parameters : grown[place],
    );
    particles.generations.push(...saved.generations);
    return particles;
  }

  checkpoint(): ParticlesCheckpoint {
    const { parents, parentOf, entries } = this;
    const places = new Map<Float64Array, number>();
    const grownOf = Int32Array.from(this.parameters, (own, particle) => {
      if (own === parents[parentOf[particle]].parameters) return -1;
      if (!places.has(own)) places.set(own, places.size);
      return places.get(own) as number;
    });
    return {
      parents,
      fitted: { placeOf: this.fitted.placeOf, modelled: this.fitted.modelled },
      generations: [...this.generations],
      weights: this.weights.slice(),
      parentOf,
      entries,
      grown: [...places.keys()],
      grownOf,
    };
  }

  get rowsAdded(): number {
    return this.generations.length;
  }

  /** How evenly the weight is spread over the parents, from 1 down to one over their number. */
  get diversity(): number {
    const totals = new Float64Array(this.parents.length);
    this.weights.forEach((weight, at) => (totals[this.parentOf[at]] += weight));
    return evenness(totals);
  }

  weighParents(weights: readonly number[]): void {
    const mean = weights.reduce((sum, weight) => sum + weight) / weights.length;
    this.weights = this.weights.map((_, particle) => weights[this.parentOf[particle]] / mean);
  }

  /** For each parent, one of its particles drawn by weight, with the weight of them all. */
  heirs(): { particle: number; weight: number }[] {
    const heirs = this.parents.map(() => ({ particle: -1, weight: 0 }));
    this.weights.forEach((weight, particle) => {
      const heir = heirs[this.parentOf[particle]];
      heir.weight += weight;
      if (this.random.uniform() * heir.weight < weight) heir.particle = particle;
    });
    return heirs.filter(({ weight }) => weight > 0);
  }

  pick(count: number): Int32Array {
    return resample(this.weights, count, this.random);
  }

  /** Puts each of these particles on the bench in turn, ready for a step at `row`. */
  visit(
    { stepper, placeOf }: Bench,
    row: number,
    particles: Iterable<number>,
    step: (particle: number) => void,
  ): void {
    const { slices } = stepper;
    const earliest = Math.max(0, row - this.reach);
    const inherited: number[] = [];
    for (let past = earliest; past < row; past++)
      if (this.fitted.placeOf[past] >= 0 && placeOf[past] >= 0) inherited.push(past);
    const oldest = this.generations.findIndex((one) => one.row >= earliest && one.row < row);
    let parent = -1;
    let parameters: Float64Array | undefined;
    for (const particle of particles) {
      if (parameters !== this.parameters[particle] || stepper.hasGrown(parameters))
        stepper.loadParameters((parameters = this.parameters[particle]));
      if (parent !== this.parentOf[particle]) {
        parent = this.parentOf[particle];
        for (const past of inherited) {
          const offset = this.fitted.placeOf[past] * slices.width;
          slices.write(placeOf[past], this.parents[parent].slices, offset);
        }
      }
      if (oldest >= 0) this.writeAdded(stepper, placeOf, particle, oldest);
      step(particle);
    }
  }

  /** Takes in a row, and returns the log of its predictive density: minus infinity if none can. */
  absorb(bench: Bench, row: number): number {
    const { stepper } = bench;
    const { width } = stepper.slices;
    const place = bench.placeOf[row];
    const count = this.weights.length;
    const slices = new Float64Array(count * width);
    const logWeights = this.weights.map(Math.log);
    const living = [...this.weights.keys()].filter((particle) => this.weights[particle] > 0);
    const parameters = [...this.parameters];
    this.visit(bench, row, living, (particle) => {
      logWeights[particle] += stepper.absorb(place, true);
      stepper.slices.read(place, slices, particle * width);
      const own = parameters[particle];
      if (stepper.hasGrown(own) && stepper.outgrows(own, place))
        parameters[particle] = stepper.saveParameters();
    });
    const logDensity = logMeanExp(logWeights);
    if (logDensity === -Infinity) return logDensity;

    this.generations.push({ row, slices, before: this.entries });
    this.weights = logWeights.map((logWeight) => Math.exp(logWeight - logDensity));
    this.parameters = parameters;
    this.entries = Int32Array.from(this.weights.keys());
    return logDensity;
  }

  resampleIfUneven(): void {
    if (evenness(this.weights) >= LEAST_EVENNESS) return;
    const picks = this.pick(this.weights.length);
    this.parentOf = picks.map((particle) => this.parentOf[particle]);
    this.parameters = Array.from(picks, (particle) => this.parameters[particle]);
    this.entries = picks.map((particle) => this.entries[particle]);
    this.weights.fill(1);
  }

  /** Makes a particle the state of a sampler on `rows`, all of which it must have taken in. */
  place(particle: number, stepper: Stepper, rows: Selection): void {
    const { slices } = stepper;
    const parent = this.parents[this.parentOf[particle]];
    stepper.loadParameters(this.parameters[particle]);
    const modelledPlaces = new Int32Array(rows.placeOf.length).fill(-1);
    for (const row of rows.modelled) {
      modelledPlaces[row] = rows.placeOf[row];
      const own = this.fitted.placeOf[row];
      if (own >= 0) slices.write(rows.placeOf[row], parent.slices, own * slices.width);
    }
    this.writeAdded(stepper, modelledPlaces, particle, 0);
    stepper.settle();
  }

  private writeAdded(
    { slices }: Stepper,
    placeOf: Int32Array,
    particle: number,
    oldest: number,
  ): void {
    let entry = this.entries[particle];
    for (let age = this.generations.length - 1; age >= oldest; age--) {
      const generation = this.generations[age];
      const place = placeOf[generation.row];
      if (place >= 0) slices.write(place, generation.slices, entry * slices.width);
      entry = generation.before[entry];
    }
  }
}
