import type { Sampler } from "../../../runtime/sampler.js";
import { BAND_DRAWS, FEWEST_BAND_DRAWS } from "../record/paths.js";
import { NumberLog, RaggedLog, type Ragged } from "../record/ragged.js";
import { ThinnedStore, type Thinned } from "../record/thinned-store.js";
import { Aligner, type AlignerMemory, type Tally } from "./aligner.js";
import { forEachRun, readPartition, type Partition } from "./partition.js";
import { sitesSlot, type LabelPlan, type RegimeValue } from "./plan.js";

/** A chain stores 8 MB of partitions, counted in 4-byte numbers. Each array has a cost of its own. */
const PARTITION_BUDGET = 2_000_000;
const ARRAY_COST = 50;

export interface LabelRecord {
  /** By label variable, as the set lists them, and then by draw. */
  occupied: Float64Array[];
  /** By draw, an entry for each label, laid out as the plan says. */
  entries: Ragged;
  partitions: Thinned<Partition>;
  /** By site, the number of draws in which its label differs from the one before. */
  changes: Uint32Array;
  /** By value in force and then by site, the sum over draws. */
  inForceSums: Float64Array;
  /** Only for a finite set. */
  tally?: Tally;
}

export interface SavedLabels extends LabelRecord {
  aligner?: AlignerMemory;
}

/** Follows one label set through one chain. */
export class LabelRecorder {
  private readonly occupied: NumberLog[];
  private readonly entries: RaggedLog;
  private readonly partitions: ThinnedStore<Partition>;
  private readonly changes: Uint32Array;
  private readonly inForceSums: Float64Array;
  private readonly aligner: Aligner | undefined;
  private readonly buffer: Int32Array;

  constructor(
    private readonly sampler: Sampler,
    private readonly plan: LabelPlan,
    draws: number,
    saved?: SavedLabels,
  ) {
    const { set, sites } = plan;
    this.occupied = set.labels.map((_, index) => new NumberLog(saved?.occupied[index]));
    this.entries = new RaggedLog(saved?.entries);
    this.changes = saved?.changes ?? new Uint32Array(sites);
    this.inForceSums = saved?.inForceSums ?? new Float64Array(plan.inForce.length * sites);
    this.buffer = new Int32Array(2 * sites);
    this.aligner = set.unbounded ? undefined : new Aligner(plan, this.size(), draws);
    // A finite set needs its partitions for the bands alone.
    const leastCost = set.unbounded ? 0 : PARTITION_BUDGET / BAND_DRAWS;
    this.partitions = new ThinnedStore(
      PARTITION_BUDGET,
      (partition) => Math.max(leastCost, partition.length + ARRAY_COST),
      FEWEST_BAND_DRAWS,
    );
    if (saved) this.partitions.restore(saved.partitions);
    if (saved?.tally && saved.aligner) this.aligner?.restore(saved.tally, saved.aligner);
  }

  /** Returns the draw's partition, which holds until the next. */
  record(draw: number): Partition {
    const partition = readPartition(this.sampler, this.plan, this.buffer);
    const size = this.size();
    const entries = this.entries.append(size * this.plan.entryWidth);
    this.readValues(entries, size);
    this.countRuns(partition, entries);
    this.plan.set.labels.forEach(({ name }, index) => {
      this.occupied[index].push(this.countOccupied(name, entries));
    });
    this.partitions.offer(draw, () => partition.slice());
    this.aligner?.record(draw, partition, entries);
    return partition;
  }

  save(draws: number): SavedLabels {
    return { ...this.result(draws), aligner: this.aligner?.save() };
  }

  result(draws: number): LabelRecord {
    const tally = this.aligner?.tally;
    return {
      occupied: this.occupied.map((counts) => counts.result()),
      entries: this.entries.result(),
      partitions: this.partitions.kept,
      changes: this.changes,
      inForceSums: this.inForceSums,
      tally: tally && { ...tally, orders: tally.orders.slice(0, draws * this.size()) },
    };
  }

  private size(): number {
    return this.sampler.size(this.plan.set.dimensions[0]);
  }

  private readValues(entries: Float64Array, size: number): void {
    const { values, entryWidth } = this.plan;
    let all!: Float64Array;
    values.forEach((value, index) => {
      if (value.offset === 0) all = this.sampler.read(value.name);
      for (let label = 0; label < size; label++) {
        entries[label * entryWidth + index] = takeValue(value, all, label, all.length / size);
      }
    });
  }

  private countRuns(partition: Partition, entries: Float64Array): void {
    const { plan, changes, inForceSums } = this;
    const { variables, begins, inForce, sites, entryWidth } = plan;
    let variable = 0;
    let lastEnd = -1;
    forEachRun(partition, (label, start, end) => {
      while (start >= variables[variable].endSite) variable++;
      const entry = label * entryWidth;
      const slot = entry + sitesSlot(plan, variable);
      entries[slot] += end - start;
      entries[slot + 1]++;
      if (start === lastEnd && begins[start] === 0) changes[start]++;
      lastEnd = end;
      for (let index = 0; index < inForce.length; index++) {
        const value = entries[entry + inForce[index]];
        const offset = index * sites;
        for (let cell = offset + start; cell < offset + end; cell++) inForceSums[cell] += value;
      }
    });
  }

  private countOccupied(name: string, entries: Float64Array): number {
    const { plan } = this;
    const variable = plan.variables.findIndex((each) => each.name === name);
    if (variable < 0) return new Set(this.sampler.read(name).filter((label) => label >= 1)).size;
    let count = 0;
    for (let slot = sitesSlot(plan, variable); slot < entries.length; slot += plan.entryWidth) {
      if (entries[slot] > 0) count++;
    }
    return count;
  }
}

function takeValue(value: RegimeValue, all: Float64Array, label: number, block: number): number {
  const start = label * block;
  if (value.take === "element") {
    const within = value.offset % value.run;
    return all[(value.offset - within) * (all.length / block) + label * value.run + within];
  }
  if (value.take === "diagonal") return all[start + label];
  return all
    .subarray(start, start + block)
    .reduce((largest, each) => (each > largest ? each : largest), -Infinity);
}
