import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { Chain, workFor, type SavedChain } from "../run/chain.js";
import type { StoredOptions } from "../run/checkpoint.js";
import { reusingEncoder } from "../run/record/codec.js";
import type { SpoolItem } from "../run/record/spool.js";
import type { Window } from "../run/types.js";
import { endOf } from "../run/windows.js";
import type { Turn } from "../run/executor.js";

/** Takes one chain towards a goal. */
export interface ChainTask {
  kind: "chain";
  data: ModelData;
  options: StoredOptions;
  /** From 0. */
  chain: number;
  goal: Window;
  /** Without it the chain starts from its seed. */
  saved?: SavedChain;
  /** The task holds its spool in memory, so it ends short of the goal once that is this large. */
  spoolBytes: number;
}

/** All that a task did, as one long turn. */
export interface ChainLeg extends Turn {
  saved: SavedChain;
}

export interface ChainCheckpoint {
  saved: SavedChain;
  spooled: SpoolItem[];
  bytes: number;
}

/** The chain's `work` at the goal, and how much of that falls to this task. */
export function workOf({ data, options, goal, saved }: ChainTask): { total: number; own: number } {
  const total = workFor(goal, { data, options: { ...options, threads: 1 } });
  return { total, own: saved ? endOf(goal) - saved.sweeps : total };
}

export function runChain(
  module: SamplerModule,
  task: ChainTask,
  onProgress: (share: number, checkpoint?: () => ChainCheckpoint) => void,
  from?: ChainCheckpoint,
): ChainLeg {
  const { data, goal } = task;
  const options = { ...task.options, threads: 1 };
  const start = structuredClone(from?.saved ?? task.saved);
  const chain = new Chain(module, data, options, task.chain, start);
  const { total, own } = workOf(task);
  const spooled = [...(from?.spooled ?? [])];
  let bytes = from?.bytes ?? 0;
  const encode = reusingEncoder();

  const checkpoint = (): ChainCheckpoint => ({
    saved: structuredClone(chain.save() as SavedChain),
    spooled: [...spooled],
    bytes,
  });
  const result = chain.advance(goal, () => {
    for (const item of chain.takeSpooled()) {
      spooled.push(item);
      bytes += encode(item).length;
    }
    if (bytes >= task.spoolBytes) return true;
    onProgress(1 - (total - chain.work) / own, chain.canBeSaved ? checkpoint : undefined);
    return false;
  });
  spooled.push(...chain.takeSpooled());
  return { sweeps: chain.work, spooled, result, saved: chain.save() as SavedChain };
}
