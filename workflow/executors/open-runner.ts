import { availableParallelism } from "node:os";
import { checkWhole } from "../base/check-whole.js";
import { UserError } from "../base/user-error.js";
import { SLURM_ONLY } from "../inputs/option-names.js";
import { requireSlurm } from "./slurm/commands.js";
import { SlurmRunner } from "./slurm/runner.js";
import { checkSlurmOptions, type SlurmOptions } from "./slurm/settings.js";
import { threadRunner } from "./task-threads.js";
import type { TaskRunner } from "./tasks.js";

/** Where tasks run. The results do not depend on any of it. */
export interface ExecutorOptions extends SlurmOptions {
  executor?: "local" | "slurm";
  /** For the local executor. By default the number of cores. */
  threads?: number;
}

/** Touches no file, so call it before a folder is made. */
export function checkExecutor(options: ExecutorOptions): void {
  const { executor = "local", threads } = options;
  if (threads !== undefined) checkWhole("threads", threads, 1);
  if (executor === "slurm") {
    checkSlurmOptions(options);
    return requireSlurm();
  }
  if (executor !== "local")
    throw new UserError(`--executor cannot be ${executor}.`, "Give local or slurm.");
  const stray = SLURM_ONLY.find((name) => options[name] !== undefined);
  if (stray) {
    throw new UserError(
      `--${stray} applies only on a cluster.`,
      "Add --executor slurm, or leave it out.",
    );
  }
}

/**
 * On Slurm, a task is rejected with `TaskLost` if the cluster could not finish it, and every task
 * with `ClusterError` if the whole run ends or is left. Neither is a task's own outcome.
 */
export function openRunner(options: ExecutorOptions, folder: string): TaskRunner {
  checkExecutor(options);
  return options.executor === "slurm"
    ? new SlurmRunner(options, folder)
    : threadRunner(options.threads ?? availableParallelism());
}
