import type { ModelDescription, QuantityDescription } from "../../../runtime/description.js";
import type { Sampler } from "../../../runtime/sampler.js";
import { isAligned, product, type Layout } from "../layout.js";
import type { RunOptions } from "../types.js";
import { SnapshotLog, type Snapshots } from "./snapshots.js";

export interface Densities {
  logDensity: number;
  logLikelihood: number;
}

export interface QuantityRecord {
  logDensity: Float64Array;
  logLikelihood: Float64Array;
  /** By quantity, draw after draw. Those that wait for the labels' alignment are absent. */
  values: Map<string, Float64Array>;
  /** What the absent ones will be computed from. */
  snapshots: Snapshots;
}

/** The quantities whose every draw is kept. */
export function keptQuantities(
  description: ModelDescription,
  options: RunOptions,
): QuantityDescription[] {
  return description.quantities.filter(
    ({ name, reported }) => reported || options.save.includes(name),
  );
}

/** Keeps every draw of the reported and saved quantities. */
export class QuantityRecorder {
  private readonly logDensity: Float64Array;
  private readonly logLikelihood: Float64Array;
  private readonly values = new Map<string, Float64Array>();
  private readonly snapshots = new SnapshotLog();
  private readonly waitsForAlignment: boolean;
  /** Undefined stands for everything that is drawn. */
  private readonly inputs: string[] | undefined;

  constructor(
    private readonly sampler: Sampler,
    layout: Layout,
    options: RunOptions,
  ) {
    const { description } = layout;
    this.logDensity = new Float64Array(options.draws);
    this.logLikelihood = new Float64Array(options.draws);
    this.waitsForAlignment = description.labelSets.some(isAligned);
    const kept = keptQuantities(description, options);
    for (const { name, role, axes } of kept) {
      if (this.waitsForAlignment && role !== "data") continue;
      this.values.set(name, new Float64Array(options.draws * product(layout.shape(axes))));
    }
    const drawn = kept.filter(({ role }) => role === "drawn").map(({ name }) => name);
    const savesDefinition = kept.some(({ role, reported }) => role === "defined" && !reported);
    this.inputs = savesDefinition
      ? undefined
      : [...new Set([...description.reportInputs, ...drawn])];
  }

  record(draw: number, densities: Densities): void {
    this.logDensity[draw] = densities.logDensity;
    this.logLikelihood[draw] = densities.logLikelihood;
    for (const [name, all] of this.values) {
      all.set(this.sampler.read(name), draw * (all.length / this.logDensity.length));
    }
    if (this.waitsForAlignment) this.snapshots.add(this.sampler.save(this.inputs));
  }

  /** Copies, since labels among them are renamed in place. */
  result(draws: number): QuantityRecord {
    const soFar = (all: Float64Array): Float64Array =>
      all.slice(0, draws * (all.length / this.logDensity.length));
    return {
      logDensity: soFar(this.logDensity),
      logLikelihood: soFar(this.logLikelihood),
      values: new Map([...this.values].map(([name, all]) => [name, soFar(all)])),
      snapshots: this.snapshots.result(),
    };
  }
}
