import { existsSync, realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isMainThread, workerData } from "node:worker_threads";
import type { SamplerModule } from "../../runtime/sampler.js";
import { CHAIN_WORKER, TASK_WORKER } from "../../workflow/compile/worker-roles.js";
import { JOB_FLAG, runJob, serveBatch } from "../../workflow/executors/slurm/node-side.js";
import { serveTasks } from "../../workflow/executors/task-threads.js";
import { serveChains } from "../../workflow/executors/worker-threads.js";
import type { Method } from "../../workflow/run/sampling-options.js";

/** Serves a pool of threads, or runs the command line. If the file was merely imported, it does nothing. */
export async function start(module: SamplerModule, url: string, method: Method): Promise<void> {
  if (workerData === CHAIN_WORKER) return serveChains(module);
  if (workerData === TASK_WORKER) return serveTasks(module);
  if (workerData?.slurmRoot) return serveBatch(module, workerData);
  const script = process.argv[1];
  if (!isMainThread || !url.startsWith("file:") || !script || !existsSync(script)) return;
  if (realpathSync(script) !== realpathSync(fileURLToPath(url))) return;
  if (process.argv[2] === JOB_FLAG) return runJob(script, process.argv.slice(3));
  const { main } = await import("./main.js");
  await main(module, script, method);
}
