import type { Context } from "./context.js";
import { type LearningProgram, ParticleLearner } from "./methods/learning/particle-learner.js";
import type { Sampler } from "./sampler.js";
import { Scorer } from "./methods/scoring/scorer.js";
import { heldOutDensities } from "./methods/search/held-out.js";
import { ModeSearch, type SearchProgram } from "./methods/search/mode-search.js";
import { type RowProgram, Stepper } from "./methods/sequential/stepper.js";
import type { Axis } from "./state/axes.js";
import type { PriorDraws } from "./state/prior-draws.js";
import { findStart } from "./state/start.js";
import type { Store } from "./state/store.js";
import { NamedValues } from "./state/values.js";

/** The functions that the compiler writes for one model. */
interface Program {
  sweep(): void;
  /** The functions that `sweep` calls, in its order. */
  steps: (() => void)[];
  logDensity(): number;
  quickLogDensity?(): number;
  logLikelihood(): number;
  logFactors?(): number;
  simulate(held: ReadonlySet<string>): void;
  /** Recomputes every stored recursion. */
  refresh?(): void;
  /** Moves latent values into the intervals that the data show them in. */
  enterIntervals?(): void;
  /** Sets labels far from those of other chains. */
  spread?(chain: number): void;
  /** Fits a latent factor to the series that fix its sign, before the others have a say. */
  anchor?(): void;
  rows?: RowProgram;
  learning?: LearningProgram;
  search?: SearchProgram;
}

const NOTHING: ReadonlySet<string> = new Set();

/** Wraps a generated program in what every sampler has in common. */
export function assemble(
  store: Store,
  context: Context,
  prior: PriorDraws,
  program: Program,
): Sampler {
  const values = new NamedValues(store);
  const axis = (name: string): Axis => store.axes.get(name) as Axis;
  for (const set of store.sets) set.resize(set.minimum);
  for (const series of store.series.values()) series.fill();

  // Recursions are brought up to date only when needed, since a restore may be partial.
  let isFresh = false;
  const refresh = (): void => {
    if (isFresh) return;
    store.edits++;
    program.refresh?.();
    isFresh = true;
  };
  const changing =
    <Args extends unknown[]>(change: (...args: Args) => void) =>
    (...args: Args): void => {
      change(...args);
      isFresh = false;
    };

  const sampler: Sampler = {
    initialise(chain) {
      findStart(sampler, store, prior, program.enterIntervals);
      if (program.spread) {
        const fromPrior = sampler.save();
        prior.radius = 25;
        changing(program.spread)(chain);
        if (sampler.logDensity("quick") === -Infinity) sampler.restore(fromPrior);
        prior.radius = undefined;
      }
      if (!program.anchor) return;
      refresh();
      changing(program.anchor)();
    },
    sweep(adapting) {
      refresh();
      context.adapting = adapting;
      program.sweep();
      context.adapting = false;
    },
    auditStep(index) {
      refresh();
      context.auditing = true;
      context.claimed = 0;
      context.rounding.reset();
      program.steps[index]();
      context.auditing = false;
      return context.claimed;
    },
    auditRounding: () => context.rounding.bound(store.rows.count),
    logDensity(way) {
      refresh();
      return way && program.quickLogDensity ? program.quickLogDensity() : program.logDensity();
    },
    logLikelihood() {
      refresh();
      return program.logLikelihood();
    },
    simulate: changing((held: ReadonlySet<string> = NOTHING) => {
      values.dataReplaced ||= [...store.series].some(
        ([name, { description }]) => description.modelled && !held.has(name),
      );
      program.simulate(held);
    }),
    refresh,
    size: (dimension) => axis(dimension).count,
    read: (name) => values.read(name),
    write: changing((name, given) => values.write(name, given)),
    relabel: changing((labelSet, order) => store.renumberer.relabel(axis(labelSet), order)),
    save: (names) => values.save(names),
    restore: changing((snapshot) => values.restore(snapshot)),
    saveTuning: () => context.tunables.map((kernel) => kernel.saveTuning()),
    restoreTuning: (tuning) =>
      context.tunables.forEach((kernel, at) => kernel.restoreTuning(tuning[at])),
    summaries: () => store.summaryValues(),
    limitRejections: (tries) => void (prior.mostTries = tries),
    stepper: program.rows && new Stepper(store, program.rows, () => (isFresh = false)),
  };
  const { learning, logFactors, rows, search } = program;
  if (logFactors) {
    sampler.logFactors = () => {
      refresh();
      return logFactors();
    };
  }
  if (rows) {
    sampler.scorer = (lanes, particles) =>
      new Scorer(store, rows, sampler.stepper as Stepper, context.random, lanes, particles);
  }
  if (search) sampler.search = new ModeSearch(sampler, store, context, search);
  // Conjugate statistics have no place for a value that is itself unknown.
  if (learning && rows && [...store.series.values()].every(({ missing }) => missing.count === 0)) {
    const whole = { ...learning, drawParameters: rows.drawParameters };
    sampler.heldOut = (labels) => heldOutDensities(store, whole, labels);
    sampler.learner = (size) =>
      new ParticleLearner(store, context.random, whole, size, () => (isFresh = false));
  }
  return sampler;
}
