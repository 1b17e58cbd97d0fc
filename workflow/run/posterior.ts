import type { Tuning } from "../../runtime/context.js";
import type { QuantityDescription } from "../../runtime/description.js";
import { Random } from "../../runtime/random.js";
import type { Sampler, SamplerModule } from "../../runtime/sampler.js";
import { nameFinite } from "./labels/name-finite.js";
import { nameUnbounded } from "./labels/name-unbounded.js";
import type { Naming } from "./labels/naming.js";
import { planLabels, type LabelPlan } from "./labels/plan.js";
import type { LabelRecord } from "./labels/recorder.js";
import { isAligned, Layout, product } from "./layout.js";
import { keptQuantities } from "./record/quantities.js";
import type { ChainResult } from "./record/recording.js";
import { snapshotOf } from "./record/snapshots.js";
import { relabelled } from "./record/relabel-state.js";
import type { PackedState } from "./record/states.js";
import type { Dataset, RunOptions } from "./types.js";

export interface LabelResults {
  plan: LabelPlan;
  /** One a chain. */
  records: LabelRecord[];
  naming: Naming;
}

export interface QuantityDraws {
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
  /** The reported and the saved. */
  quantities: QuantityDraws[];
}

export function combineChains(
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
  chains: ChainResult[],
): Posterior {
  const { description } = module;
  // This sampler never sweeps. It is started only so that what no snapshot covers has a value.
  const sampler = module.createSampler(dataset.data, new Random(options.seed, 0));
  sampler.initialise(0);
  const layout = new Layout(description, sampler);

  const labelSets = description.labelSets.map((set, index) => {
    const plan = planLabels(set, layout, dataset.data);
    const records = chains.map((chain) => chain.labelSets[index]);
    let naming: Naming | undefined;
    return {
      plan,
      records,
      // Naming an unbounded set is slow, and a check on convergence seldom needs it.
      get naming(): Naming {
        return (naming ??= set.unbounded
          ? nameUnbounded(plan, records)
          : nameFinite(plan, records, options.draws));
      },
    };
  });
  const quantities = keptQuantities(description, options).map((quantity) => {
    const shape = layout.shape(quantity.axes);
    const values = ({ quantities }: ChainResult): Float64Array =>
      quantities.values.get(quantity.name) ?? new Float64Array(options.draws * product(shape));
    return { quantity, shape, chains: chains.map(values) };
  });

  const posterior = { layout, sampler, dataset, options, chains, labelSets, quantities };
  readAligned(posterior);
  for (const labels of labelSets) if (labels.plan.set.unbounded) renameLabels(labels, quantities);
  return posterior;
}

/** Definitions such as `mu[2] - mu[1]` have to be evaluated after the labels are aligned. */
function readAligned(posterior: Posterior): void {
  const { sampler, chains, options, labelSets, quantities } = posterior;
  if (!labelSets.some(({ plan }) => isAligned(plan.set))) return;
  chains.forEach(({ quantities: record }, chain) => {
    const waiting = quantities.filter(({ quantity }) => !record.values.has(quantity.name));
    for (let draw = 0; draw < options.draws; draw++) {
      sampler.restore(snapshotOf(record.snapshots, draw));
      for (const [set, order] of renumberings(posterior, chain, draw)) sampler.relabel(set, order);
      for (const each of waiting) {
        each.chains[chain].set(sampler.read(each.quantity.name), draw * product(each.shape));
      }
    }
  });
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

function renameLabels(labels: LabelResults, quantities: QuantityDraws[]): void {
  for (const { quantity, shape, chains } of quantities) {
    if (!labels.plan.set.dimensions.includes(quantity.labelsOf ?? "")) continue;
    const size = product(shape);
    for (const { chain, draw, regimeOf } of labels.naming.draws) {
      const values = chains[chain];
      for (let cell = draw * size; cell < (draw + 1) * size; cell++) {
        if (values[cell] >= 1) values[cell] = regimeOf[values[cell] - 1] + 1;
      }
    }
  }
}
