import type {
  LabelSetDescription,
  ModelDescription,
  QuantityDescription,
} from "../../../runtime/description.js";
import type { Sampler } from "../../../runtime/sampler.js";
import { isAligned } from "../layout.js";
import { NumberLog } from "./ragged.js";
import { SnapshotLog, type Snapshots } from "./snapshots.js";
import type { SpooledDraw } from "./spool.js";
import { packState } from "./states.js";

export interface Densities {
  logDensity: number;
  logLikelihood: number;
}

export interface QuantityRecord {
  logDensity: Float64Array;
  logLikelihood: Float64Array;
  /** By reported quantity, draw after draw. Those that wait for the labels' alignment are absent. */
  values: Record<string, Float64Array>;
  /** What the absent ones will be computed from, unless that is in the spool. */
  snapshots: Snapshots;
}

/** Which quantities have every draw kept, and where. */
export class Keeping {
  readonly reported: QuantityDescription[];
  /** The paths named in `--save`. */
  readonly saved: QuantityDescription[];
  readonly waitsForAlignment: boolean;
  /** Whether reported quantities are computed from a path, once its labels are aligned. */
  readonly reportsFromSpool: boolean;

  constructor(description: ModelDescription, save: readonly string[]) {
    const { quantities, labelSets, reportInputs, dimensions } = description;
    const rows = dimensions.find(({ kind }) => kind === "rows")?.name ?? "";
    this.reported = quantities.filter(({ reported }) => reported);
    this.saved = quantities.filter(({ name, reported }) => !reported && save.includes(name));
    this.waitsForAlignment = labelSets.some(isAligned);
    this.reportsFromSpool =
      this.waitsForAlignment &&
      quantities.some(({ name, axes }) => reportInputs.includes(name) && axes.includes(rows));
  }

  waits({ role }: QuantityDescription): boolean {
    return this.waitsForAlignment && role !== "data";
  }

  /** Labels that are kept have to be named in every draw, and not only in a sample of them. */
  namesEveryDraw({ unbounded, dimensions }: LabelSetDescription): boolean {
    const kept = [...this.reported, ...this.saved];
    return unbounded && kept.some(({ labelsOf }) => dimensions.includes(labelsOf ?? ""));
  }

  usesSpool({ labelSets }: ModelDescription): boolean {
    return (
      this.saved.length > 0 ||
      this.reportsFromSpool ||
      labelSets.some((set) => this.namesEveryDraw(set))
    );
  }
}

/** Keeps every draw of the reported quantities, and hands over those of the saved ones. */
export class QuantityRecorder {
  private readonly logDensity: NumberLog;
  private readonly logLikelihood: NumberLog;
  private readonly values = new Map<string, NumberLog>();
  private readonly snapshots: SnapshotLog;
  private readonly reportInputs: string[];
  /** Undefined stands for everything that is drawn. */
  private readonly spooledInputs: string[] | undefined;

  constructor(
    private readonly sampler: Sampler,
    description: ModelDescription,
    private readonly keeping: Keeping,
    saved?: QuantityRecord,
  ) {
    this.logDensity = new NumberLog(saved?.logDensity);
    this.logLikelihood = new NumberLog(saved?.logLikelihood);
    this.snapshots = new SnapshotLog(saved?.snapshots);
    for (const quantity of keeping.reported.filter((each) => !keeping.waits(each)))
      this.values.set(quantity.name, new NumberLog(saved?.values[quantity.name]));
    const withDrawn = (names: string[], kept: QuantityDescription[]): string[] => [
      ...new Set([
        ...names,
        ...kept.filter(({ role }) => role === "drawn").map(({ name }) => name),
      ]),
    ];
    this.reportInputs = withDrawn(description.reportInputs, keeping.reported);
    this.spooledInputs = keeping.saved.some(({ role }) => role === "defined")
      ? undefined
      : withDrawn(this.reportInputs, keeping.saved);
  }

  record(densities: Densities): void {
    const { sampler, keeping } = this;
    this.logDensity.push(densities.logDensity);
    this.logLikelihood.push(densities.logLikelihood);
    for (const [name, log] of this.values) {
      const values = sampler.read(name);
      log.append(values.length).set(values);
    }
    if (keeping.waitsForAlignment && !keeping.reportsFromSpool)
      this.snapshots.add(sampler.save(this.reportInputs));
  }

  /** The present draw's part in the spool. */
  spooled(): Omit<SpooledDraw, "partitions"> {
    const { sampler, keeping } = this;
    const ready = keeping.saved.filter((quantity) => !keeping.waits(quantity));
    const values = Object.fromEntries(ready.map(({ name }) => [name, sampler.read(name)]));
    const waits = keeping.reportsFromSpool || ready.length < keeping.saved.length;
    return {
      values: packState({ counts: {}, values }),
      inputs: waits ? packState(sampler.save(this.spooledInputs)) : undefined,
    };
  }

  /** Copies, since labels among them are renamed in place. */
  result(): QuantityRecord {
    return {
      logDensity: this.logDensity.result(),
      logLikelihood: this.logLikelihood.result(),
      values: Object.fromEntries([...this.values].map(([name, log]) => [name, log.result()])),
      snapshots: this.snapshots.result(),
    };
  }
}
