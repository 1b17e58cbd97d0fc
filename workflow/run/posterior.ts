import type { Tuning } from "../../runtime/context.js";
import type { QuantityDescription } from "../../runtime/description.js";
import { Random } from "../../runtime/random.js";
import type { Sampler, SamplerModule, Snapshot } from "../../runtime/sampler.js";
import type { Dataset } from "../data/types.js";
import { nameFinite } from "./labels/name-finite.js";
import { nameUnbounded } from "./labels/name-unbounded.js";
import type { Naming } from "./labels/naming.js";
import type { Partition } from "./labels/partition.js";
import { planLabels, type LabelPlan } from "./labels/plan.js";
import type { LabelRecord } from "./labels/recorder.js";
import { isAligned, Layout, product } from "./layout.js";
import { Keeping } from "./record/quantities.js";
import type { ChainResult } from "./record/recording.js";
import { snapshotOf } from "./record/snapshots.js";
import { relabelled } from "./record/relabel-state.js";
import type { Spool } from "./record/spool.js";
import { unpackState, type PackedState } from "./record/states.js";
import type { RunOptions } from "./types.js";

export interface LabelResults {
  plan: LabelPlan;
  /** One a chain. */
  records: LabelRecord[];
  naming: Naming;
}

interface QuantityDraws {
  quantity: QuantityDescription;
  shape: number[];
  /** One a chain: draw after draw, last axis fastest. */
  chains: Float64Array[];
}

/** The chains of a run, with labels that mean the same in all of them. */
export interface Posterior {
  layout: Layout;
  /** It never sweeps: draws are put into it to be relabelled and read. */
  sampler: Sampler;
  dataset: Dataset;
  /** With the window that was in fact kept. */
  options: RunOptions;
  chains: ChainResult[];
  labelSets: LabelResults[];
  /** The reported ones. `savedDraws` gives the rest. */
  quantities: QuantityDraws[];
  keeping: Keeping;
  spool: Spool;
}

export function combineChains(
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
  chains: ChainResult[],
  spool: Spool,
): Posterior {
  const { description } = module;
  // This sampler never sweeps. It gets a whole state only so that what no snapshot covers has a value:
  // a search for a start would fill every table of the density, which can be as large as the data.
  const sampler = module.createSampler(dataset.data, new Random(options.seed, 0));
  sampler.restore(unpackState(chains[0].whole.states.items[0]));
  const layout = new Layout(description, sampler);
  const keeping = new Keeping(description, options.save);

  const labelSets = description.labelSets.map((set, index) => {
    const plan = planLabels(set, layout, dataset.data);
    const records = chains.map((chain) => chain.labelSets[index]);
    function* everyPartition(chain: number): Iterable<Partition> {
      for (const { partitions } of spool.read(chain, options.thin))
        yield partitions[index] as Partition;
    }
    let naming: Naming | undefined;
    return {
      plan,
      records,
      // Naming an unbounded set is slow, and a check on convergence seldom needs it.
      get naming(): Naming {
        return (naming ??= set.unbounded
          ? nameUnbounded(plan, records, keeping.namesEveryDraw(set) ? everyPartition : undefined)
          : nameFinite(plan, records, options.draws));
      },
    };
  });
  const quantities = keeping.reported.map((quantity) => {
    const shape = layout.shape(quantity.axes);
    const values = ({ quantities }: ChainResult): Float64Array =>
      keeping.waits(quantity)
        ? new Float64Array(options.draws * product(shape))
        : quantities.values[quantity.name];
    return { quantity, shape, chains: chains.map(values) };
  });

  const posterior = {
    layout,
    sampler,
    dataset,
    options,
    chains,
    labelSets,
    quantities,
    keeping,
    spool,
  };
  if (keeping.waitsForAlignment) readAligned(posterior);
  for (const { quantity, shape, chains } of quantities) {
    const size = product(shape);
    for (const { chain, draw, regimeOf } of unboundedNaming(posterior, quantity)?.draws ?? [])
      rename(chains[chain].subarray(draw * size, (draw + 1) * size), regimeOf);
  }
  return posterior;
}

/** Definitions such as `mu[2] - mu[1]` have to be evaluated after the labels are aligned. */
function readAligned(posterior: Posterior): void {
  const { sampler, chains, keeping, quantities } = posterior;
  const waiting = quantities.filter(({ quantity }) => keeping.waits(quantity));
  for (const chain of chains.keys()) {
    let draw = 0;
    for (const inputs of reportInputs(posterior, chain)) {
      placeAligned(posterior, inputs, chain, draw);
      for (const each of waiting) {
        each.chains[chain].set(sampler.read(each.quantity.name), draw * product(each.shape));
      }
      draw++;
    }
  }
}

function* reportInputs(posterior: Posterior, chain: number): Iterable<Snapshot> {
  const { keeping, spool, options, chains } = posterior;
  if (keeping.reportsFromSpool) {
    for (const { inputs } of spool.read(chain, options.thin))
      yield unpackState(inputs as PackedState);
    return;
  }
  for (let draw = 0; draw < options.draws; draw++)
    yield snapshotOf(chains[chain].quantities.snapshots, draw);
}

function placeAligned(posterior: Posterior, inputs: Snapshot, chain: number, draw: number): void {
  const { sampler } = posterior;
  sampler.restore(inputs);
  for (const [set, order] of renumberings(posterior, chain, draw)) sampler.relabel(set, order);
}

/** One chain's draws of a saved path, with labels as reported. Each holds until the next. */
export function* savedDraws(
  posterior: Posterior,
  quantity: QuantityDescription,
  chain: number,
): Iterable<Float64Array> {
  const { sampler, keeping, spool, options } = posterior;
  const waits = keeping.waits(quantity);
  const naming = unboundedNaming(posterior, quantity);
  let draw = 0;
  for (const { values, inputs } of spool.read(chain, options.thin)) {
    if (waits) placeAligned(posterior, unpackState(inputs as PackedState), chain, draw);
    const path = waits ? sampler.read(quantity.name) : unpackState(values).values[quantity.name];
    const named = naming?.draws[chain * options.draws + draw];
    yield named ? rename(path.slice(), named.regimeOf) : path;
    draw++;
  }
}

/** Each chain's whole states, with the labels of finite sets as the draws report them. */
export function alignedStates(posterior: Posterior): { states: PackedState[]; tuning: Tuning }[] {
  const { layout, sampler } = posterior;
  return posterior.chains.map(({ whole: { states, tuning } }, chain) => ({
    tuning,
    states: states.items.map((state, item) =>
      relabelled(state, renumberings(posterior, chain, item * states.stride), layout, sampler),
    ),
  }));
}

/** The finite sets whose labels in this draw are not yet as reported, each with its new order. */
function renumberings(
  { labelSets, options }: Posterior,
  chain: number,
  draw: number,
): [string, Int32Array][] {
  return labelSets.flatMap((labels): [string, Int32Array][] => {
    if (!isAligned(labels.plan.set)) return [];
    const { regimeOf } = labels.naming.draws[chain * options.draws + draw];
    if (regimeOf.every((regime, label) => regime === label)) return [];
    return [[labels.plan.set.name, regimeOf.map((_, regime) => regimeOf.indexOf(regime))]];
  });
}

/** Undefined unless the quantity's values are labels of an unbounded set. */
function unboundedNaming(
  { labelSets }: Posterior,
  { labelsOf = "" }: QuantityDescription,
): Naming | undefined {
  return labelSets.find(({ plan: { set } }) => set.unbounded && set.dimensions.includes(labelsOf))
    ?.naming;
}

/** In place. */
function rename(labels: Float64Array, regimeOf: Int32Array): Float64Array {
  for (let at = 0; at < labels.length; at++)
    if (labels[at] >= 1) labels[at] = regimeOf[labels[at] - 1] + 1;
  return labels;
}
