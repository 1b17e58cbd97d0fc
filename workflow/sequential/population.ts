import type { Tuning } from "../../runtime/context.js";
import type { Random } from "../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule, Snapshot } from "../../runtime/sampler.js";
import { SamplingError } from "../../runtime/sampling-error.js";
import type { Stepper } from "../../runtime/methods/sequential/stepper.js";
import { isSamplingError } from "../data/sampling-errors.js";
import { select, wholeCoverage, type Coverage, type Selection } from "./coverage.js";
import { earlyEnlargement, longestGap } from "./late-breaks.js";
import { drawOf, Particles, type Bench, type Draw, type ParticlesCheckpoint } from "./particles.js";
import { logMeanExp } from "./weights.js";

/** Parents are drawn afresh once their weights are less even than this. */
const LEAST_DIVERSITY = 0.4;
/** Or once this many rows have been added, which bounds the memory that they take. */
const MOST_ROWS_ADDED = 500;
/** Particles a parent, where a row has latent values to differ in. An enlarged population has fewer. */
const CHILDREN = 4;
/** When one row wiped out most parents, the next may too, so up to this many times as many are drawn. */
const MOST_ENLARGEMENT = 32;
/** Enlargement stops at this many rows in all the parents together. */
const ROWS_WORTH_ENLARGING = 400_000;
/** Numbers that the parents may hold in all. A very long series gets fewer of them. */
export const MOST_NUMBERS = 5e7;
export const FEWEST_PARENTS = 8;
const TUNING_SWEEPS = 10;

export interface PopulationSize {
  /** Sweeps, each of which leaves a parent, every time that the population is rejuvenated. */
  parents: number;
  /** Sweeps that a chain from a fresh start throws away. */
  warmup: number;
}

/** A population as plain data. Without `weights`, its states count equally. */
export interface SavedPopulation {
  states: Snapshot[];
  weights?: number[];
  tuning?: Tuning;
}

/** All that a population's later draws depend on. Unlike `save`, taking it draws nothing. */
export interface PopulationCheckpoint {
  coverage: Coverage;
  sweeps: number;
  random: number[];
  /** Typed, since MessagePack drops the sign of a plain zero. */
  tuning?: Float64Array[];
  /** Every slice of the bench, of which a visit writes only those that the particle has. */
  bench: Float64Array;
  particles?: ParticlesCheckpoint;
}

/** Called with each state that becomes a parent, in the order of `particles.parents`. */
type ParentListener = (sampler: Sampler, parent: number, fitted: Selection) => void;

/**
 * Draws from a model's posterior that follow the data row by row: sequential Monte Carlo whose
 * move is the model's own sweep. Every sweep is kept as a parent (Dau and Chopin 2022). Each sampler
 * that sweeps is bound to the rows taken in so far, and so cannot see a later one.
 */
export class Population {
  particles!: Particles;
  /** Holds the rows taken in and those to come. */
  bench!: Bench;
  /** The rows taken in so far. */
  coverage: { from: number; to: number }[];
  sweeps: number = 0;
  onParent?: ParentListener;
  private readonly whole: Coverage;
  private readonly lagRows: number;
  private readonly reach: number;
  private tuning?: Tuning;
  private benchStarts: string = "";

  /** `data` should have its `summaries` fixed. One of the `start` methods comes first. */
  constructor(
    private readonly module: SamplerModule,
    private readonly data: ModelData,
    private readonly size: PopulationSize,
    readonly random: Random,
  ) {
    this.lagRows = module.description.lagRows;
    this.reach = module.description.rowOrder.reach ?? Infinity;
    this.whole = wholeCoverage(data, this.lagRows);
    this.coverage = this.whole.map(({ from }) => ({ from, to: from }));
  }

  /** With no row taken in. Returns the log of the draws' mean weight, which is 0 outside the support. */
  startFromPrior(): number {
    const { stepper } = this.prepareBench();
    const count = this.size.parents * MOST_ENLARGEMENT;
    const parents: Draw[] = [];
    const logWeights: number[] = [];
    for (let draw = 0; draw < count; draw++) {
      const logWeight = stepper.drawParameters() ? stepper.weighParameters() : -Infinity;
      if (logWeight === -Infinity) continue;
      logWeights.push(logWeight);
      parents.push({ parameters: stepper.saveParameters(), slices: new Float64Array(0) });
    }
    if (parents.length === 0) {
      throw new SamplingError(
        `None of ${count} draws from the prior was valid.`,
        "A prior has an invalid parameter, such as a negative variance: restrict what it depends on.",
      );
    }
    this.adopt(parents, { placeOf: new Int32Array(this.data.rows).fill(-1), modelled: [] });
    const logMean = logMeanExp(logWeights);
    this.particles.weighParents(logWeights.map((logWeight) => Math.exp(logWeight - logMean)));
    return logMean + Math.log(parents.length / count);
  }

  /** From one chain on these rows, started as chain number `chain` of a fit would be. */
  startFromChain(coverage: Coverage, chain: number): void {
    const { sampler, fitted } = this.samplerOn(coverage);
    this.warmUp(sampler, fitted, chain);
    const count = this.parentCount(sampler, fitted, this.size.parents);
    const thin = Math.max(1, Math.round(this.size.warmup / count));
    const parents: Draw[] = [];
    while (parents.length < count) {
      this.sweep(sampler, thin);
      this.keep(sampler, fitted, parents);
    }
    this.adopt(parents, fitted);
  }

  /** From states that a sampler on these rows saved. */
  startFromStates(coverage: Coverage, { states, weights, tuning }: SavedPopulation): void {
    this.tuning = tuning;
    const { sampler, fitted } = this.samplerOn(coverage);
    const parents: Draw[] = [];
    for (const state of states) {
      sampler.restore(state);
      sampler.refresh();
      this.keep(sampler, fitted, parents);
    }
    this.adopt(parents, fitted);
    if (weights) this.particles.weighParents(weights);
  }

  /** Goes on exactly as the population that gave the checkpoint would. */
  startFromCheckpoint(saved: PopulationCheckpoint): void {
    this.coverage = saved.coverage.map((span) => ({ ...span }));
    this.sweeps = saved.sweeps;
    this.tuning = saved.tuning?.map((numbers) => Array.from(numbers));
    const { slices } = this.prepareBench().stepper;
    for (let row = 0; row * slices.width < saved.bench.length; row++)
      slices.write(row, saved.bench, row * slices.width);
    if (saved.particles)
      this.particles = Particles.resume(saved.particles, this.reach, this.random);
    this.random.restoreState(saved.random);
  }

  /** The particles are not needed if `startFromChain` comes next. */
  checkpoint(withParticles: boolean = true): PopulationCheckpoint {
    return {
      coverage: this.coverage.map((span) => ({ ...span })),
      sweeps: this.sweeps,
      random: this.random.saveState(),
      tuning: this.tuning?.map((numbers) => Float64Array.from(numbers)),
      bench: this.bench.stepper.slices.readAll(),
      particles: withParticles ? this.particles.checkpoint() : undefined,
    };
  }

  /** Takes in the next row of a sequence, and returns the log of its predictive density. */
  absorb(row: number): number {
    const logDensity = this.within(this.bench, () => this.particles.absorb(this.bench, row));
    if (logDensity === -Infinity) {
      throw new SamplingError(
        "The model gives this row no density, in any draw made from the rows before it.",
        "The value may be outside its distribution's support, or the rows before may make a variance or rate zero or negative. Leave the row out, or change the model.",
        row,
      );
    }
    this.coverage[this.whole.findIndex(({ to }) => row < to)].to = row + 1;
    return logDensity;
  }

  /** Follows `absorb`: resamples, or rejuvenates, as far as the weights need it. */
  renew(): void {
    const { diversity, rowsAdded, parents } = this.particles;
    const rows = this.rowsTakenIn();
    const gap = longestGap(this.module.description, this.data.rows, rows);
    if (diversity >= LEAST_DIVERSITY && rowsAdded < Math.min(MOST_ROWS_ADDED, gap)) {
      const isOversized =
        parents.length > 2 * this.usualParents() && rowsAdded >= 2 * MOST_ENLARGEMENT;
      if (!isOversized) return this.particles.resampleIfUneven();
    }
    const collapse = LEAST_DIVERSITY / diversity ** (1 / rowsAdded);
    const affordable = Math.min(MOST_ENLARGEMENT, ROWS_WORTH_ENLARGING / this.size.parents / rows);
    const enlarged = this.size.parents * Math.min(2 * collapse, affordable);
    this.rejuvenate(Math.max(this.usualParents(), enlarged));
  }

  /** Draws new parents by sweeping from a few particles, or from as many as `chains`. */
  rejuvenate(wanted: number = this.usualParents(), chains?: number): void {
    this.move(this.coverage, wanted, 0, chains);
  }

  /**
   * Goes to a coverage that starts later. No weight can undo a row, so each chain first makes
   * `burnIn` sweeps that are thrown away.
   */
  slide(coverage: Coverage, burnIn: number): void {
    this.move(coverage, this.size.parents, burnIn);
  }

  /** Visits particles on the bench as it stands before `row`. */
  visit(row: number, particles: Iterable<number>, step: (particle: number) => void): void {
    this.within(this.bench, () => this.particles.visit(this.bench, row, particles, step));
  }

  /** Equally weighted states of a sampler on the rows taken in, which is the one passed to `use`. */
  eachState(count: number, use: (sampler: Sampler) => void): void {
    const { sampler, fitted } = this.samplerOn(this.coverage);
    for (const particle of this.particles.pick(count)) {
      this.particles.place(particle, sampler.stepper as Stepper, fitted);
      use(sampler);
    }
  }

  /** One weighted state for each parent that still has weight, which loses none of them. */
  save(): SavedPopulation {
    const { sampler, fitted } = this.samplerOn(this.coverage);
    const heirs = this.particles.heirs();
    const states = heirs.map(({ particle }) => {
      this.particles.place(particle, sampler.stepper as Stepper, fitted);
      return sampler.save();
    });
    return { states, weights: heirs.map(({ weight }) => weight), tuning: this.tuning };
  }

  private rowsTakenIn(): number {
    return this.coverage.reduce((sum, { from, to }) => sum + to - from, 0);
  }

  /** How many parents are drawn when no row has wiped them out. */
  private usualParents(): number {
    const { module, data, size } = this;
    return size.parents * earlyEnlargement(module.description, data.rows, this.rowsTakenIn());
  }

  private move(coverage: Coverage, wanted: number, burnIn: number, starts?: number): void {
    const { sampler, fitted } = this.samplerOn(coverage);
    const count = this.parentCount(sampler, fitted, wanted);
    const chains = starts ?? Math.ceil(Math.sqrt(count * (wanted / this.size.parents)) / 2);
    const place = (particle: number): void =>
      this.particles.place(particle, sampler.stepper as Stepper, fitted);
    const isPossible = (): boolean => burnIn === 0 || sampler.logDensity("quick") > -Infinity;
    const parents: Draw[] = [];
    this.within(fitted, () => {
      // Kernels are tuned on a chain that is thrown away, so those that count stay invariant.
      place(this.particles.pick(1)[0]);
      if (isPossible()) this.sweep(sampler, burnIn > 0 ? 1 : TUNING_SWEEPS, true);
      for (const particle of this.particles.pick(chains)) {
        place(particle);
        // A path may not suit a later start, as when a break has just left the window.
        if (!isPossible()) this.warmUp(sampler, fitted, particle);
        this.sweep(sampler, burnIn);
        for (let step = 0; step < count / chains; step++) {
          this.sweep(sampler, 1);
          this.keep(sampler, fitted, parents);
        }
      }
    });
    this.tuning = sampler.saveTuning();
    this.adopt(parents, fitted);
  }

  private samplerOn(coverage: Coverage): { sampler: Sampler; fitted: Selection } {
    this.coverage = coverage.map((span) => ({ ...span }));
    const fitted = select(this.data, coverage, this.lagRows);
    const sampler = this.within(fitted, () => this.module.createSampler(fitted.data, this.random));
    if (this.tuning) sampler.restoreTuning(this.tuning);
    return { sampler, fitted };
  }

  private warmUp(sampler: Sampler, fitted: Selection, chain: number): void {
    this.within(fitted, () => {
      sampler.initialise(chain);
      this.sweep(sampler, this.size.warmup, true);
    });
    this.tuning = sampler.saveTuning();
  }

  private sweep(sampler: Sampler, times: number, adapting: boolean = false): void {
    for (let sweep = 0; sweep < times; sweep++) sampler.sweep(adapting);
    this.sweeps += times;
  }

  private keep(sampler: Sampler, fitted: Selection, parents: Draw[]): void {
    this.onParent?.(sampler, parents.length, fitted);
    parents.push(drawOf(sampler.stepper as Stepper));
  }

  private parentCount({ stepper }: Sampler, { data }: Selection, wanted: number): number {
    const numbers = data.rows * (stepper as Stepper).slices.width;
    return Math.ceil(Math.min(wanted, Math.max(FEWEST_PARENTS, MOST_NUMBERS / numbers)));
  }

  private adopt(parents: Draw[], fitted: Pick<Selection, "placeOf" | "modelled">): void {
    const { quantities, dimensions } = this.module.description;
    const rows = dimensions.find(({ kind }) => kind === "rows")?.name ?? "";
    const hasPaths = quantities.some(({ role, axes }) => role === "drawn" && axes.includes(rows));
    this.prepareBench();
    const children = hasPaths ? Math.ceil((CHILDREN * this.usualParents()) / parents.length) : 1;
    this.particles = new Particles(
      parents,
      Math.min(CHILDREN, children),
      fitted,
      this.reach,
      this.random,
    );
  }

  /** The bench starts where the coverage does, so that both agree on which row is the first. */
  private prepareBench(): Bench {
    const starts = this.coverage.map(({ from }) => from).join();
    if (starts === this.benchStarts) return this.bench;
    this.benchStarts = starts;
    const ahead = this.coverage.map(({ from }, sequence) => ({
      from,
      to: this.whole[sequence].to,
    }));
    const rows = select(this.data, ahead, this.lagRows);
    const { stepper } = this.within(rows, () => this.module.createSampler(rows.data, this.random));
    return (this.bench = { stepper: stepper as Stepper, placeOf: rows.placeOf });
  }

  /** Has an error name its row among the whole data, not among some of them. */
  private within<Result>({ placeOf }: { placeOf: Int32Array }, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if (!isSamplingError(error) || error instanceof Placed || error.row === undefined)
        throw error;
      throw new Placed(error.message, error.hint, placeOf.indexOf(error.row));
    }
  }
}

class Placed extends SamplingError {}
