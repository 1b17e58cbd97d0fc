import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { BUILD } from "../base/build.js";
import { checkExecutor, openRunner, type ExecutorOptions } from "../executors/open-runner.js";
import { threadRunner } from "../executors/task-threads.js";
import type { Finished, TaskRunner } from "../executors/tasks.js";
import { PARTIAL_SUFFIX, withFileErrors, writeAtomically } from "../base/files.js";
import { isClaim, withLock } from "../folder/lock.js";
import { readJson } from "../folder/manifest.js";
import { encode } from "../run/record/codec.js";
import type { EvidenceTask } from "../sequential/evidence-pass.js";
import { UserError } from "../base/user-error.js";
import type { LoadedSampler } from "../compile/compile.js";
import { underRuns } from "../folder/default-folder.js";

const MANIFEST = "passes.json";
const FORMAT = { format: "stickle-evidence", format_version: 1 };

/** Where the passes of an evidence run. The result does not depend on it. */
export interface PassPlace extends ExecutorOptions {
  /** On Slurm, the folder shared with the compute nodes. By default one under ./runs. */
  out?: string;
  /** Changes nothing: the passes and jobs that the folder knows are always picked up. */
  resume?: boolean;
  onProgress?: (share: number) => void;
}

export function checkPlace(place: PassPlace): void {
  checkExecutor(place);
  if (place.executor === "slurm" || (place.out === undefined && !place.resume)) return;
  throw new UserError(
    `${place.resume ? "--resume" : "--out"} applies only on a cluster: a local evidence has no folder.`,
    "Add --executor slurm, or leave it out. To keep the result, send the output of --json to a file.",
  );
}

export async function runPasses(
  { code, module }: Pick<LoadedSampler, "code" | "module">,
  tasks: readonly EvidenceTask[],
  place: PassPlace,
): Promise<Finished<EvidenceTask>[]> {
  const shares = tasks.map(() => 0);
  const startOn = (runner: TaskRunner): Promise<Finished<EvidenceTask>>[] =>
    tasks.map(async (task, at) => {
      const advance = (share: number): void => {
        shares[at] = share;
        place.onProgress?.(shares.reduce((sum, each) => sum + each) / shares.length);
      };
      const finished = await runner.run(code, task, advance);
      advance(1);
      return finished;
    });
  if (place.executor !== "slurm") {
    const runner = threadRunner(place.threads ?? 1);
    return Promise.all(startOn(runner)).finally(() => runner.stop());
  }

  const folder = place.out ?? defaultFolder(module.description.name, code, tasks);
  return withLock(folder, async () => {
    withFileErrors(`Cannot write to ${folder}`, "Choose another folder with --out.", () =>
      claim(folder),
    );
    place.onNote?.(`The passes are kept in ${folder}.`);
    const runner = openRunner(place, folder);
    const passes = startOn(runner);
    // When one fails the others are seen to their ends, so that a second try has only that one to make.
    await Promise.allSettled(passes);
    await runner.stop();
    return Promise.all(passes);
  });
}

/** Named after the work, so that the same command finds it again. */
function defaultFolder(model: string, code: string, tasks: readonly EvidenceTask[]): string {
  const hash = createHash("sha256").update(code);
  for (const task of tasks) hash.update(encode(task));
  return underRuns("evidence", model, hash.digest("hex").slice(0, 6));
}

/** The folder must be new, empty or an evidence's. */
function claim(folder: string): void {
  const path = join(folder, MANIFEST);
  if ((readJson(path) as typeof FORMAT | undefined)?.format === FORMAT.format) return;
  if (!readdirSync(folder).every((name) => isClaim(name) || name === MANIFEST + PARTIAL_SUFFIX)) {
    throw new UserError(
      `${folder} holds files and is not the folder of an evidence.`,
      "Choose a new or empty folder with --out.",
    );
  }
  writeAtomically(path, [JSON.stringify({ ...FORMAT, stickle: BUILD.version }, null, 2), "\n"]);
}
