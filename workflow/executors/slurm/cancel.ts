import { existsSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withFileErrors } from "../../base/files.js";
import { UserError } from "../../base/user-error.js";
import { call, isOnPath, readQueue, requireSlurm } from "./commands.js";
import { SharedFolder, SLURM_FOLDER } from "./folder.js";

export interface Cancelled {
  /** Slurm's numbers for the job arrays. */
  arrays: string[];
  jobs: number;
}

/** Cancels the jobs that were submitted from a run's folder, and no others. */
export async function cancelJobs(folder: string): Promise<Cancelled> {
  const root = join(folder, SLURM_FOLDER);
  if (!existsSync(join(root, "arrays"))) {
    throw new UserError(
      `No Slurm job was submitted from ${folder}.`,
      "Name the folder of a fit, comparison or evidence run that was given --executor slurm.",
    );
  }
  requireSlurm(["squeue", "scancel"], "Give the command on the cluster's login node.");
  const shared = new SharedFolder(realpathSync(root));
  withFileErrors(`Cannot write to ${folder}`, "Only a run's owner can cancel its jobs.", () =>
    writeFileSync(shared.cancelMark, ""),
  );
  const queue = await readQueue();
  if ("complaint" in queue) throw notCancelled(queue.complaint);
  const live = queue.filter(({ hasEnded }) => !hasEnded);
  const own = new Set(shared.ownArrays(live.map(({ name }) => name)).map(({ name }) => name));
  const jobs = live.filter(({ name }) => own.has(name));
  const arrays = [...new Set(jobs.map(({ arrayId }) => arrayId))];
  if (arrays.length > 0) {
    const answer = await call("scancel", ["--quiet", ...arrays]);
    if ("complaint" in answer) throw notCancelled(answer.complaint);
  }
  return { arrays, jobs: jobs.length };
}

/** For `--overwrite`: cancels a folder's jobs, if it has any, and removes what they wrote. */
export async function discardJobs(folder: string): Promise<void> {
  const root = join(folder, SLURM_FOLDER);
  if (!existsSync(join(root, "arrays"))) return;
  if (isOnPath("scancel")) await cancelJobs(folder);
  withFileErrors(`Cannot remove ${root}`, "Choose another folder with --out.", () =>
    rmSync(root, { recursive: true, force: true, maxRetries: 3 }),
  );
}

function notCancelled(complaint: string): UserError {
  return new UserError(
    `The jobs were not cancelled. Slurm says: ${complaint}`,
    "Give the command again when Slurm answers.",
  );
}
