import type { TaskRunner } from "../../executors/tasks.js";
import type { Entry } from "../entries.js";
import { listReplicates, runReplicates, type Outcome, type Replicate } from "../replicates.js";
import type { ComparisonFolder } from "../store.js";
import { WeightedProgress } from "./progress.js";

/** A replicate of one model on one series. Its result stays on disk, since all would not fit in memory. */
interface Unit extends Replicate {
  folder: ComparisonFolder;
  isDone: boolean;
  seconds?: number;
}

export function listUnits(
  entries: readonly Entry[],
  count: number,
  folder: ComparisonFolder,
): Unit[] {
  return listReplicates(entries, count, folder).map((replicate) => {
    const unit = { ...replicate, folder, isDone: false };
    if (unit.outcome) settle(unit, unit.outcome);
    return unit;
  });
}

function settle(unit: Unit, outcome: Outcome): void {
  unit.isDone = true;
  if ("failure" in outcome) return;
  unit.seconds = outcome.seconds;
  unit.outcome = undefined;
}

/** The finished unit with its outcome. */
export function recalled(unit: Unit): Replicate {
  const outcome = unit.outcome ?? unit.folder.storedReplicate<Outcome>(unit.key);
  const failure = {
    message: `A replicate was removed from ${unit.folder.path} while the comparison ran.`,
    hint: "Give the command again.",
    fault: false,
  };
  return { ...unit, outcome: outcome ?? { failure } };
}

/** Hands the runner every unit that is not done, all at once. */
export async function runUnits(
  units: readonly Unit[],
  runner: TaskRunner,
  onProgress?: (share: number) => void,
): Promise<void> {
  const progress = new WeightedProgress();
  const timeOf = ({ seconds }: Unit): object => ({ timed: Number(seconds !== undefined), seconds });
  const byModel = new Map<string, Unit[]>();
  for (const unit of units) {
    const { name } = unit.entry;
    progress.add(name, { pending: Number(!unit.isDone), ...timeOf(unit) });
    if (unit.isDone) continue;
    if (!byModel.has(name)) byModel.set(name, []);
    byModel.get(name)?.push(unit);
  }
  // One of each model shows what it costs. The rest go model by model, which saves restarts.
  const lists = [...byModel.values()];
  const pending = [...lists.map((list) => list[0]), ...lists.flatMap((list) => list.slice(1))];
  await Promise.all(
    pending.map(async (unit) => {
      let reached = 0;
      await runReplicates([unit], runner, unit.folder, (share) => {
        progress.add(unit.entry.name, { done: share - reached });
        reached = share;
        onProgress?.(progress.share());
      });
      settle(unit, unit.outcome as Outcome);
      progress.add(unit.entry.name, timeOf(unit));
    }),
  );
}
