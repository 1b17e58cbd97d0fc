import type { ModelDescription } from "../../runtime/description.js";
import { Random } from "../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule } from "../../runtime/sampler.js";
import type { NotNormalised } from "../../runtime/sampling-error.js";
import { isSamplingError } from "../data/sampling-errors.js";
import { modelledRows } from "../sequential/coverage.js";
import { Rejection } from "./rejection.js";

/** Data this many times larger than the frame's would test floating point, not the sampler. */
const LARGEST_DATA = 1e5;
const MOST_TRIES = 2000;
const LEAST_ACCEPTANCE = 0.02;
const TUNING_RUNS = 10;
const TUNING_SWEEPS = 10;

/** The number of variates used is a measure of work that is the same on every machine. */
export class CountingRandom extends Random {
  calls: number = 0;
  normals: number = 0;

  override uniform(): number {
    this.calls++;
    return super.uniform();
  }

  override normal(): number {
    this.normals++;
    return super.normal();
  }
}

/** By a mark, since a sampler compiled to one file carries its own copy of the class. */
export function isNotNormalised(error: unknown): error is NotNormalised {
  return isSamplingError(error) && "isNotNormalised" in error;
}

/** Runs a part of a sampler, and returns the reason if it stops. */
export function obstacleTo(action: () => void): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (isSamplingError(error) && !isNotNormalised(error)) return error.message;
    throw error;
  }
}

/**
 * A sampler on one small frame, whose data it draws itself. The joint distribution is restricted to
 * observed data of moderate size. That leaves every posterior as it is, so the tests stay exact.
 */
export class Trial {
  readonly description: ModelDescription;
  readonly sampler: Sampler;
  readonly rows: number[];
  readonly hasGaps: boolean;
  /** The share of forward draws that are kept. */
  yield: number = 0;
  /** Why a draw was last thrown away. */
  obstacle?: string;
  /** Set by `measureYield` if the model has `factor` lines. */
  rejection?: Rejection;
  private readonly parameters: Set<string>;
  private readonly observed: { name: string; cells: number[]; limit: number }[];

  constructor(
    module: SamplerModule,
    readonly frame: ModelData,
    readonly random: CountingRandom,
  ) {
    const { quantities, series, lagRows } = (this.description = module.description);
    this.sampler = module.createSampler(frame, random);
    this.rows = modelledRows(frame, lagRows);
    this.parameters = new Set(
      quantities.filter((one) => one.role === "drawn" && !one.followsData).map(({ name }) => name),
    );
    const modelled = series.filter((one) => one.modelled).map(({ name }) => name);
    this.hasGaps = modelled.some((name) => frame.series[name].values.some(Number.isNaN));
    this.observed = modelled.map((name) => {
      const { values } = frame.series[name];
      const cells = [...values.keys()].filter((cell) => !Number.isNaN(values[cell]));
      const scale = Math.max(1, ...cells.map((cell) => Math.abs(values[cell])));
      return { name, cells, limit: LARGEST_DATA * scale };
    });
  }

  measureYield(tries: number): void {
    let kept = 0;
    for (let attempt = 0; attempt < tries; attempt++) if (this.tryForward()) kept++;
    this.yield = kept / tries;
    if (!this.sampler.logFactors || kept === 0) return;
    const drawLogWeight = (): number => (this.tryForward() ? this.logFactors() : -Infinity);
    this.rejection = new Rejection(drawLogWeight, this.random);
    if (this.rejection.acceptance >= LEAST_ACCEPTANCE) return;
    this.yield = 0;
    this.obstacle =
      "The factors are too sharp for exact draws by rejection from the prior. Try tighter priors.";
  }

  /** Moves to an independent draw of parameters and data. */
  forward(): void {
    do this.forwardWithoutFactors();
    while (this.rejection && !this.rejection.accepts(this.logFactors()));
  }

  /** Draws the data again given the parameters, as a Metropolis move that may be refused. */
  redraw(): void {
    const { sampler } = this;
    const before = sampler.save();
    const logBefore = this.logFactors();
    const isKept =
      this.keeps(() => sampler.simulate(this.parameters)) &&
      (!this.rejection || this.random.uniform() < Math.exp(this.logFactors() - logBefore));
    if (!isKept) sampler.restore(before);
  }

  /** Lets the kernels adapt, on draws that no test uses. */
  tune(): void {
    for (let run = 0; run < TUNING_RUNS; run++) {
      this.forward();
      obstacleTo(() => {
        for (let sweep = 0; sweep < TUNING_SWEEPS; sweep++) this.sampler.sweep(true);
      });
    }
  }

  private logFactors(): number {
    return this.sampler.logFactors?.() ?? 0;
  }

  private forwardWithoutFactors(): void {
    for (let attempt = 0; attempt < MOST_TRIES; attempt++) if (this.tryForward()) return;
    throw new Error(`Forward draws stopped being usable. ${this.obstacle}`);
  }

  private tryForward(): boolean {
    return this.keeps(() => this.sampler.simulate());
  }

  private keeps(draw: () => void): boolean {
    let flaw: string | undefined;
    const obstacle = obstacleTo(() => {
      draw();
      if (!this.isModerate())
        flaw = "The simulated data are astronomically large. Try tighter priors.";
      else if (!Number.isFinite(this.sampler.logDensity()))
        flaw = "The simulated values have no density under the model.";
    });
    this.obstacle = obstacle ?? flaw ?? this.obstacle;
    return (obstacle ?? flaw) === undefined;
  }

  private isModerate(): boolean {
    return this.observed.every(({ name, cells, limit }) => {
      const values = this.sampler.read(name);
      return cells.every((cell) => Math.abs(values[cell]) <= limit);
    });
  }
}
