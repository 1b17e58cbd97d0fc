import type { Random } from "../../random.js";
import { type Axis, Unbounded } from "../../state/axes.js";
import type { Field } from "../../state/field.js";
import type { Store } from "../../state/store.js";
import type { LabelTables, Reassignment } from "./label-tables.js";

/** What the compiler writes for a label variable that is moved given the parameters. */
export interface TabledProgram {
  name: string;
  tables: LabelTables;
  tabulate(): void;
  grow?(): void;
}

/** A new regime is founded on up to this many neighbouring rows. */
const LONGEST_SEED = 30;
/** In log density: a change of regime is from free to about 1 in 400. */
const HIGHEST_CHANGE_COST = 6;

/** The moves of one vector of labels. Each leaves the parameters to be fitted again. */
export class TabledLabels {
  readonly set: Axis;
  private readonly labels: Int32Array;
  /** The stretches of sites that have labels: a sequence's modelled rows, or all. */
  private readonly stretches: [first: number, end: number][];

  constructor(
    private readonly store: Store,
    private readonly random: Random,
    private readonly program: TabledProgram,
  ) {
    const field = store.drawn.get(program.name) as Field;
    const { bounds, lag, sequences } = store.rows;
    this.labels = field.values as Int32Array;
    this.set = field.labelsOf ?? { name: program.name, count: 2, capacity: 2 };
    this.stretches =
      store.rowAxisOf(field) < 0
        ? [[0, this.labels.length]]
        : Array.from({ length: sequences }, (_, at) => [bounds[at] + lag, bounds[at + 1]]);
  }

  get isUnbounded(): boolean {
    return this.set instanceof Unbounded;
  }

  /** Whether any label changed. */
  reassign(how: Reassignment = {}): boolean {
    const { labels, program } = this;
    const before = labels.slice();
    program.tabulate();
    for (const [first, end] of this.stretches) program.tables.assign(labels, first, end, how);
    for (let site = 0; site < labels.length; site++) {
      if (labels[site] === before[site]) continue;
      this.store.prune();
      return true;
    }
    return false;
  }

  /** Goes by the data alone, since the weights of a label just founded would keep it from growing. */
  reassignFreely(): void {
    this.reassign({ changeCost: HIGHEST_CHANGE_COST * this.random.uniform() });
  }

  /** Puts every site under the first label, and founds the others up to this many. */
  scatter(count: number): void {
    for (const [first, end] of this.stretches) this.labels.fill(0, first, end);
    this.store.prune();
    for (let label = 1; label < count; label++) this.found(label);
  }

  /** Gives a label to a few sites that are likely to be alike. An unbounded set makes a new one. */
  found(label: number): void {
    const { random, stretches, program, set } = this;
    program.grow?.();
    const [first, end] = stretches[random.integer(stretches.length)];
    const longest = Math.min(LONGEST_SEED, Math.ceil((end - first) / (2 * set.count)));
    const length = program.tables.kind === "mixture" ? 1 : Math.round(longest ** random.uniform());
    const start = first + random.integer(end - first - length + 1);
    this.labels.fill(this.isUnbounded ? set.count - 1 : label, start, start + length);
    this.store.prune();
  }
}
