import { BUILD } from "../base/build.js";
import { mean, sum } from "../diagnostics/estimates.js";
import { ClusterError, TaskLost } from "../executors/slurm/errors.js";
import type { Finished, TaskRunner } from "../executors/tasks.js";
import { inDataTerms } from "../data/sampling-errors.js";
import type { BacktestTask } from "../sequential/backtest.js";
import { UserError } from "../base/user-error.js";
import type { Entry } from "./entries.js";
import { hashOf, type ComparisonFolder } from "./store.js";
import type { FailedModel } from "./types.js";

/** A task is pure, so a failure that the model and data cause is as final as a result. */
export type Outcome = Finished<BacktestTask> | { failure: Omit<FailedModel, "name"> };

export interface Replicate {
  entry: Entry;
  number: number;
  /** A hash of all that determines the outcome. */
  key: string;
  outcome?: Outcome;
}

/** A sampler is long, and one serves every series of a comparison over many columns. */
const codeHashes = new WeakMap<Entry["sampler"], string>();

/** Every replicate of every entry, with its outcome if the folder has it. */
export function listReplicates(
  entries: readonly Entry[],
  count: number,
  folder: ComparisonFolder,
): Replicate[] {
  return entries.flatMap((entry) => {
    // The sampler's code stands for the constants and rules. A failure quotes the rows' names.
    const { sampler, source, task, dataset } = entry;
    const code = codeHashes.get(sampler) ?? hashOf(sampler.code);
    codeHashes.set(sampler, code);
    const stem = hashOf([BUILD, source.text, code, task, dataset.rowNames]).slice(0, 32);
    return Array.from({ length: count }, (_, number) => {
      const key = `${stem}-${number + 1}`;
      return { entry, number, key, outcome: folder.storedReplicate<Outcome>(key) };
    });
  });
}

/** Gives an outcome to each replicate that lacks one, and stores it at once. */
export async function runReplicates(
  replicates: readonly Replicate[],
  runner: TaskRunner,
  folder: ComparisonFolder,
  onProgress?: (share: number) => void,
): Promise<void> {
  // One of each comes first to show what it costs. The rest stay together, which saves restarts.
  const pending = replicates
    .filter(({ outcome }) => !outcome)
    .sort((a, b) => Number(a.number > 0) - Number(b.number > 0));
  const shares = new Map<Replicate, number>();
  let costs = costsOf(replicates);
  const advance = (replicate: Replicate, share: number): void => {
    shares.set(replicate, share);
    const weighted = (shareOf: (one: Replicate) => number): number =>
      sum(pending.map((one) => (costs.get(one.entry) ?? 0) * shareOf(one)));
    onProgress?.(weighted((one) => shares.get(one) ?? 0) / weighted(() => 1));
  };
  await Promise.all(
    pending.map(async (replicate) => {
      const { entry, number, key } = replicate;
      let isLost = false;
      const outcome = await runner
        .run(entry.sampler.code, { ...entry.task, replicate: number }, (share) =>
          advance(replicate, share),
        )
        .catch((error: unknown) => {
          if (error instanceof ClusterError) throw error;
          isLost = error instanceof TaskLost;
          return failureOf(error, entry);
        });
      if (!isLost && !("failure" in outcome && outcome.failure.fault))
        folder.storeReplicate(key, outcome);
      replicate.outcome = outcome;
      costs = costsOf(replicates);
      advance(replicate, 1);
    }),
  );
}

/** Seconds a replicate. An entry that has finished none is taken to be like the others. */
function costsOf(replicates: readonly Replicate[]): Map<Entry, number> {
  const timed = new Map<Entry, number[]>();
  for (const { entry, outcome } of replicates) {
    if (!timed.has(entry)) timed.set(entry, []);
    if (outcome && "seconds" in outcome) timed.get(entry)?.push(outcome.seconds);
  }
  const known = [...timed.values()].filter(({ length }) => length > 0).map(mean);
  const usual = known.length > 0 ? mean(known) : 1;
  return new Map([...timed].map(([entry, all]) => [entry, all.length > 0 ? mean(all) : usual]));
}

function failureOf(thrown: unknown, { dataset }: Entry): Outcome {
  const error = inDataTerms(thrown, dataset);
  if (error instanceof UserError)
    return { failure: { message: error.message, hint: error.hint, fault: false } };
  const message = (error instanceof Error && error.stack) || String(error);
  const hint = `This is a fault in Stickle ${BUILD.version}. Please report it, with the model.`;
  return { failure: { message, hint, fault: true } };
}
