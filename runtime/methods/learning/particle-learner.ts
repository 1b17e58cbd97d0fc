import type { Clusters } from "../../kernels/mixtures/clusters.js";
import type { Random } from "../../random.js";
import { SamplingError } from "../../sampling-error.js";
import type { Learner } from "../sequential/learner.js";
import type { RowProgram } from "../sequential/stepper.js";
import { type Axis, Unbounded } from "../../state/axes.js";
import type { Field } from "../../state/field.js";
import { checkUnitSum } from "../../state/guards.js";
import type { Store } from "../../state/store.js";
import { Ancestry } from "./ancestry.js";
import { Carried } from "./carried.js";
import { Particle } from "./particle.js";
import { SharedStatistics } from "./shared-statistics.js";

/** A refresh costs as much as many rows, and is due when the rows have grown by this share. */
const GROWTH_BETWEEN_REFRESHES = 0.2;
const MOST_ROWS_BETWEEN_REFRESHES = 25;

/** What the compiler writes for particle learning. Each function reads the sampler's variables. */
export interface LearningProgram {
  variable: string;
  /** The variables that each particle has its own draw of. */
  carried: string[];
  groups: Clusters[];
  /** Gives the groups their entries. */
  tabulate(): void;
  /** The log of the factor of a row's density that the groups leave out. */
  logCarrier(row: number): number;
  /** The probabilities of a chain's first label. A mixture has none. */
  start?(out: Float64Array): void;
  /** The prior masses of the weights that a label is drawn from, after the label `from`. */
  masses(from: number, out: Float64Array): void;
  /** Draws the carried variables again, given a particle's counts. */
  refresh?(moves: Int32Array, stride: number, starts: Int32Array): void;
  /** Draws all that was integrated out, given the labels. */
  complete(): void;
  grow?(): void;
}

/**
 * Particle learning (Carvalho, Johannes, Lopes and Polson 2010): resample by the predictive density
 * of the row, draw each label given the row, and now and then redraw what is carried from counts.
 */
export class ParticleLearner implements Learner {
  readonly variable: string;
  private readonly path: Field;
  private readonly carried: Carried;
  private readonly statistics: SharedStatistics;
  private readonly ancestry = new Ancestry();
  private readonly particles: Particle[];
  private readonly weights: Float64Array;
  private readonly offspring: Int32Array;
  /** 1 if there is a slot for a new regime. */
  private readonly spare: number;
  private nextRow: number;
  private taken: number = 0;
  private refreshDue: number = 2;

  /** `onChange` is told when the sampler's state has been replaced. */
  constructor(
    private readonly store: Store,
    private readonly random: Random,
    private readonly program: LearningProgram & Pick<RowProgram, "drawParameters">,
    readonly size: number,
    private readonly onChange: () => void,
  ) {
    if (!(Number.isInteger(size) && size > 0))
      throw new RangeError(`Particle learning needs a whole number of particles, not ${size}.`);
    this.variable = program.variable;
    this.path = store.drawn.get(program.variable) as Field;
    const set = this.path.labelsOf as Axis;
    this.spare = Number(set instanceof Unbounded);
    this.carried = new Carried(store, program.carried, set);
    this.particles = Array.from({ length: size }, () => this.fromPrior(set));
    // Drawing one element is what finds an invalid parameter in an unbounded set's prior.
    program.grow?.();
    program.tabulate();
    this.statistics = new SharedStatistics(program.groups, this.spare || set.count);
    this.weights = new Float64Array(size);
    this.offspring = new Int32Array(size);
    this.nextRow = store.rows.lag;
  }

  absorb(row: number): number {
    const { particles, statistics, program, store } = this;
    if (row !== this.nextRow || row >= store.rows.count)
      throw new RangeError(`Row ${row} is not the next modelled row.`);
    const isStart = program.start !== undefined && this.isFirst(row);
    statistics.release();
    for (const particle of particles) this.predict(particle, isStart);
    const logUnit = statistics.score(row) + program.logCarrier(row);
    const total = this.weigh();
    const logDensity = logUnit + Math.log(total / this.size);
    if (!Number.isFinite(logDensity)) {
      throw new SamplingError(
        "The model gives this row no density, in any particle made from the rows before it.",
        "The value may be outside its distribution's support, or make a variance or rate zero or negative. Leave the row out, or change the model.",
        row,
      );
    }
    const parents = this.resample(total);
    const labels = new Int32Array(this.size);
    for (let at = 0; at < this.size; at++) labels[at] = this.advance(particles[at], row, isStart);
    this.ancestry.add(row, labels, parents);
    if (++this.taken >= this.refreshDue) this.refresh();
    this.nextRow = row + 1 + (store.rows.place[row + 1] === 0 ? store.rows.lag : 0);
    return logDensity;
  }

  labelsAt(row: number): Int32Array {
    return this.ancestry.labelsAt(row);
  }

  labelsBefore(row: number): Int32Array {
    if (this.isFirst(row)) return new Int32Array(this.size).fill(-1);
    return this.ancestry.parentLabelsAt(row);
  }

  ancestorsAt(row: number): Int32Array {
    return this.ancestry.parentsAt(row);
  }

  pathOf(particle: number): Int32Array {
    return this.ancestry.trace(particle, new Int32Array(this.store.rows.count));
  }

  place(particle: number): void {
    if (this.nextRow < this.store.rows.count)
      throw new RangeError("A particle can be placed only after the last row.");
    this.carried.load(this.particles[particle]);
    this.ancestry.trace(particle, this.path.values as Int32Array);
    this.program.complete();
    this.onChange();
  }

  private isFirst(row: number): boolean {
    return this.store.rows.place[row] === this.store.rows.lag;
  }

  private fromPrior(set: Axis): Particle {
    const particle = new Particle(this.program.start !== undefined);
    this.program.drawParameters();
    particle.resize(set.count);
    for (let label = 0; label < set.count; label++) particle.records[label] = label;
    this.carried.save(particle);
    return particle;
  }

  /** The probabilities of a particle's next label, with the weights integrated out. */
  private predict(particle: Particle, isStart: boolean): void {
    const { program, statistics } = this;
    const { shares, moves, records } = particle;
    const slots = particle.count + this.spare;
    const from = program.start ? particle.label : 0;
    this.carried.load(particle);
    if (isStart) program.start?.(shares);
    else program.masses(from, shares);
    let total = 0;
    for (let label = 0, cell = from * particle.stride; label < slots; label++, cell++)
      total += isStart ? shares[label] : (shares[label] += moves[cell]);
    if (isStart) checkUnitSum(total, this.variable);
    for (let label = 0; label < slots; label++) {
      shares[label] /= total;
      statistics.hold(records[label], shares[label] > 0);
    }
  }

  /** Gives each particle its predictive density of the row, and returns their sum. */
  private weigh(): number {
    const { densities } = this.statistics;
    let total = 0;
    for (let at = 0; at < this.size; at++) {
      const { shares, records, count } = this.particles[at];
      let sum = 0;
      for (let label = 0; label < count + this.spare; label++) {
        sum += shares[label] * densities[records[label]];
        shares[label] = sum;
      }
      total += this.weights[at] = sum > 0 ? sum : 0;
    }
    return total;
  }

  /** Systematic resampling. Survivors stay where they are, and their copies replace the others. */
  private resample(total: number): Int32Array {
    const { particles, weights, offspring, size } = this;
    const shift = this.random.uniform();
    let sum = 0;
    for (let at = 0, dealt = 0; at < size; at++) {
      sum += weights[at];
      const reached = Math.min(size, Math.floor((sum / total) * size + shift));
      offspring[at] = reached - dealt;
      dealt = reached;
    }
    const parents = new Int32Array(size);
    for (let at = 0, vacant = 0; at < size; at++) {
      if (offspring[at] > 0) parents[at] = at;
      for (let copy = 1; copy < offspring[at]; copy++) {
        while (offspring[vacant] > 0) vacant++;
        particles[vacant].become(particles[at]);
        parents[vacant++] = at;
      }
    }
    return parents;
  }

  /** Draws a particle's label given the row, and counts both. */
  private advance(particle: Particle, row: number, isStart: boolean): number {
    const { shares } = particle;
    const last = particle.count + this.spare - 1;
    const target = this.random.uniform() * shares[last];
    let label = 0;
    while (shares[label] <= target && shares[label] < shares[last]) label++;
    if (label === particle.count) this.open(particle);
    const { records, starts, moves, stride } = particle;
    if (isStart) starts[label]++;
    else moves[(this.program.start ? particle.label * stride : 0) + label]++;
    records[label] = this.statistics.extended(records[label], row);
    return (particle.label = label);
  }

  /** The next stick is a pick by size among the unseen ones, as the new regime is. */
  private open(particle: Particle): void {
    if (this.carried.hasSticks) {
      this.carried.load(particle);
      this.program.grow?.();
      this.carried.save(particle);
    }
    particle.resize(particle.count + 1);
  }

  private refresh(): void {
    const { program, carried, taken } = this;
    this.refreshDue =
      taken + Math.min(MOST_ROWS_BETWEEN_REFRESHES, Math.ceil(taken * GROWTH_BETWEEN_REFRESHES));
    if (!program.refresh) return;
    for (const particle of this.particles) {
      carried.load(particle);
      program.refresh(particle.moves, particle.stride, particle.starts);
      carried.save(particle);
    }
  }
}
