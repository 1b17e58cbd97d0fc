import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { Chain, workFor, type SavedChain } from "./chain.js";
import type { ChainResult } from "./record/recording.js";
import type { SpoolItem } from "./record/spool.js";
import type { RunOptions, Window } from "./types.js";

const TURNS_A_STRETCH = 100;

/** Pure, seeded work: its results are the same wherever it runs. */
export interface Job {
  data: ModelData;
  options: RunOptions;
}

/** What a chain has to show when it pauses. One that has reached its goal has a `result`. */
export interface Turn {
  sweeps: number;
  spooled: SpoolItem[];
  result?: ChainResult;
  /** Whether the chain is to be saved now, however lately it last was. */
  needsSaving?: boolean;
}

/** The chain waits for it. If it throws, the turns under way are still reported, and no more begin. */
export type TurnListener = (chain: number, turn: Turn) => void | Promise<void>;

/** A job's chains, which wait where they are between stretches. */
export interface RunningChains {
  /** Has a chain that has not yet had a turn go on from where it was saved. */
  restore(chain: number, saved: SavedChain): void;
  /** The results are in the order of the chains. */
  advance(goal: Window, onTurn: TurnListener): Promise<ChainResult[]>;
  /** A chain as it stood at the end of its last turn. Undefined if it has nothing new to save. */
  save(chain: number): Promise<SavedChain | undefined>;
  stop(): Promise<void>;
  /** Lets go of a chain that will be asked nothing more. */
  release?(chain: number): void;
}

export type Executor = (job: Job) => RunningChains;

/** The chains that live on one thread. Each is made when it first has a turn. */
export class ChainHost {
  private readonly chains = new Map<number, Chain>();
  private readonly saved = new Map<number, SavedChain>();

  constructor(
    private readonly module: SamplerModule,
    private readonly job: Job,
  ) {}

  restore(index: number, saved: SavedChain): void {
    this.saved.set(index, saved);
  }

  save(index: number): SavedChain | undefined {
    return this.chains.get(index)?.save();
  }

  turn(index: number, goal: Window, pause: () => boolean): Turn {
    const chain = this.chain(index);
    // One that fails in mid-sweep is in no state to be saved.
    this.chains.delete(index);
    const result = chain.advance(goal, pause);
    this.chains.set(index, chain);
    return { sweeps: chain.work, spooled: chain.takeSpooled(), result };
  }

  /** A turn whose length owes nothing to the clock. */
  countedTurn(index: number, goal: Window): Turn {
    const chain = this.chain(index);
    const until = chain.work + workFor(goal, this.job) / TURNS_A_STRETCH;
    return this.turn(index, goal, () => chain.work >= until);
  }

  private chain(index: number): Chain {
    const { module, job, chains, saved } = this;
    const chain =
      chains.get(index) ?? new Chain(module, job.data, job.options, index, saved.get(index));
    chains.set(index, chain);
    saved.delete(index);
    return chain;
  }
}

export function inProcessExecutor(module: SamplerModule): Executor {
  return (job) => {
    const host = new ChainHost(module, job);
    return {
      restore: (chain, saved) => host.restore(chain, saved),
      async advance(goal, onTurn) {
        const results: ChainResult[] = [];
        while (results.length < job.options.chains) {
          const turn = host.countedTurn(results.length, goal);
          await onTurn(results.length, turn);
          if (turn.result) results.push(turn.result);
        }
        return results;
      },
      save: async (chain) => host.save(chain),
      stop: async () => {},
    };
  };
}
