import type { Context } from "../../context.js";
import type { Sampler, Snapshot } from "../../sampler.js";
import { SamplingError } from "../../sampling-error.js";
import type { Store } from "../../state/store.js";
import type { CollapsedSearch } from "./collapsed-search.js";
import { Modes } from "../../context/modes.js";
import { TabledLabels, type TabledProgram } from "./tabled-labels.js";

/** The functions that the compiler writes for `--method map`. */
export interface SearchProgram {
  /** The steps of the parameters, in their order. */
  steps: { run(): void; integrates: boolean }[];
  /** Whether one pass of them reaches the modes from anywhere. */
  isDirect: boolean;
  collapsed: { kernel: CollapsedSearch; sweep(): void }[];
  tabled: TabledProgram[];
}

interface Descent {
  /** Minus the log density of the data, the labels and all that is not integrated out. */
  objective: number;
  /** Passes over the labels, those of failed tries included; without labels, over the parameters. */
  sweeps: number;
  /** False if it stopped at a limit. */
  converged: boolean;
  /** The objective after each change of the labels that was kept. */
  trace: number[];
}

interface Patience {
  tolerance: number;
  passes: number;
}

const WHILE_SEARCHING: Patience = { tolerance: 0.01, passes: 25 };
const AT_THE_END = { toleranceARow: 1e-7, passes: 1000 };
/** Less than this may be only the slack of a fit that was stopped early. */
const LEAST_GAIN = 0.02;
const FIRST_DRAWS = 20;
const SWEEPS_OF_A_TRY = 6;
const FAILED_FOUNDINGS = 6;
/** How many labels of an unbounded set successive restarts begin with. */
const FIRST_COUNTS = [4, 8, 2, 12];

/** Iterated conditional modes (Besag 1986), with moves that found and dissolve whole regimes. */
export class ModeSearch {
  private readonly tabled: TabledLabels[];
  private objective: number = NaN;
  private isSettled: boolean = false;
  private sweeps: number = 0;
  private mostSweeps: number = 0;
  private trace: number[] = [];

  constructor(
    private readonly sampler: Sampler,
    private readonly store: Store,
    private readonly context: Context,
    private readonly program: SearchProgram,
  ) {
    this.tabled = program.tabled.map((one) => new TabledLabels(store, context.random, one));
  }

  /** Leaves the sampler at a local optimum, from a start that the random stream picks. */
  run(restart: number, mostSweeps: number): Descent {
    this.sweeps = 0;
    this.start(restart);
    return this.finish(mostSweeps);
  }

  /** The same from the labels as they stand. With no sweeps, it only gives their objective. */
  improve(mostSweeps: number): Descent {
    this.sweeps = 0;
    this.store.prune();
    this.fit();
    return this.finish(mostSweeps);
  }

  private finish(mostSweeps: number): Descent {
    this.mostSweeps = mostSweeps;
    this.trace = [this.objective];
    this.descend();
    while (this.hasSweeps() && this.tabled.filter((labels) => this.reshape(labels)).length > 0)
      this.descend();
    const tolerance = AT_THE_END.toleranceARow * (1 + this.store.rows.count);
    const hadSweeps = this.hasSweeps();
    const passes = this.program.isDirect ? 0 : this.fit({ tolerance, passes: AT_THE_END.passes });
    const { objective, trace } = this;
    return {
      objective,
      sweeps: this.sweeps || passes,
      converged: hadSweeps && this.isSettled,
      trace,
    };
  }

  /** Draws what the objective integrates out, given the labels and the other parameters. */
  redraw(): void {
    this.sampler.refresh();
    for (const { run, integrates } of this.program.steps) if (integrates) run();
  }

  private hasSweeps(): boolean {
    return this.sweeps < this.mostSweeps;
  }

  private start(restart: number): void {
    const { sampler, tabled, program } = this;
    sampler.initialise(restart);
    // Seating needs sensible values of what the clusters are given, such as random effects. From a
    // draw of the prior, their modes would collapse onto their mean.
    if (!program.isDirect && program.collapsed.length > 0)
      for (let pass = 0; pass < FIRST_DRAWS; pass++) for (const { run } of program.steps) run();
    for (const { kernel, sweep } of program.collapsed) {
      kernel.seats = restart % 2 === 0 ? "one by one" : "together";
      sweep();
      this.sweeps++;
    }
    if (tabled.length === 0) return void this.fit();
    this.objective = Infinity;
    const isScattered = this.attempt(() => {
      const count = FIRST_COUNTS[restart % FIRST_COUNTS.length];
      for (const labels of tabled) labels.scatter(labels.isUnbounded ? count : labels.set.count);
      for (const labels of tabled) this.spread(labels);
    });
    // The model may forbid such labels, but never those of its own prior.
    if (!isScattered) this.fit();
  }

  /** Moves labels and parameters in turn for as long as the objective falls. */
  private descend(): void {
    const { collapsed, isDirect } = this.program;
    for (let hasFallen = true; hasFallen && this.hasSweeps();) {
      hasFallen =
        collapsed.length + this.tabled.length > 0 &&
        this.attempt(() => this.sweepLabels() && void this.fit(), isDirect ? 0 : LEAST_GAIN);
    }
  }

  /** Whether any label moved. A collapsed mixture goes on until none does, since that is cheap. */
  private sweepLabels(): boolean {
    let hasMoved = false;
    for (const { kernel, sweep } of this.program.collapsed) {
      do {
        sweep();
        this.sweeps++;
        hasMoved ||= kernel.hasMoved;
      } while (kernel.hasMoved && this.hasSweeps());
    }
    if (this.tabled.length > 0) this.sweeps++;
    for (const labels of this.tabled) hasMoved = labels.reassign() || hasMoved;
    return hasMoved;
  }

  /** Tries to do without each label in turn, and to found new ones. Whether any try was kept. */
  private reshape(labels: TabledLabels): boolean {
    const { set, isUnbounded } = labels;
    const before = this.objective;
    for (let label = set.count - 1; label >= 0 && set.count > 1 && this.hasSweeps(); label--) {
      if (label >= set.count) continue;
      this.attempt(() => {
        labels.reassign({ without: label });
        if (isUnbounded) return this.settle(labels);
        labels.found(label);
        this.spread(labels);
      });
    }
    for (let failures = 0; isUnbounded && failures < FAILED_FOUNDINGS && this.hasSweeps();) {
      const isKept = this.attempt(() => {
        labels.found(set.count);
        this.spread(labels);
      });
      if (!isKept) failures++;
    }
    return this.objective < before;
  }

  /** Lets labels that have just been founded take the sites that suit them. */
  private spread(labels: TabledLabels): void {
    for (let sweep = 0; sweep < 2; sweep++, this.sweeps++) {
      this.pass();
      this.pass();
      labels.reassignFreely();
    }
    this.settle(labels);
  }

  private settle(labels: TabledLabels): void {
    for (let sweep = 0; sweep < SWEEPS_OF_A_TRY; sweep++) {
      this.pass();
      this.sweeps++;
      if (!labels.reassign()) break;
    }
    this.fit();
  }

  /** Keeps a move if it lowers the objective. It ends with a fit, or returns false having done nothing. */
  private attempt(move: () => false | void, leastGain: number = LEAST_GAIN): boolean {
    const { sampler, objective } = this;
    const before: Snapshot = sampler.save();
    try {
      if (move() !== false && this.objective < objective - leastGain) {
        this.trace.push(this.objective);
        return true;
      }
    } catch (error) {
      // An empty regime under an improper prior, for one, has no mode.
      if (!(error instanceof SamplingError)) throw error;
    }
    sampler.restore(before);
    sampler.refresh();
    this.objective = objective;
    return false;
  }

  /** Moves the parameters to their modes given the labels, and returns how many passes it took. */
  private fit({ tolerance, passes }: Patience = WHILE_SEARCHING): number {
    let pass = 0;
    this.objective = NaN;
    do {
      const before = this.objective;
      const objective = -(this.pass() + this.sampler.logDensity("quick"));
      this.objective = Number.isFinite(objective) ? objective : Infinity;
      this.isSettled = this.program.isDirect || !(Math.abs(this.objective - before) > tolerance);
      pass++;
    } while (pass < passes && !(this.isSettled && (pass > 1 || this.program.isDirect)));
    return pass;
  }

  private pass(): number {
    const modes = (this.context.modes = new Modes());
    this.sampler.refresh();
    try {
      for (const { run, integrates } of this.program.steps) {
        modes.integrates = integrates;
        run();
      }
    } finally {
      this.context.modes = undefined;
    }
    return modes.logCorrection;
  }
}
