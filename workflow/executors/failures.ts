import { Interrupted } from "../run/fit.js";
import { ClusterError } from "./slurm/errors.js";

/** Whether a task was rejected along with every other, and not for a reason of its own. */
export function endsAllTasks(error: unknown): boolean {
  return error instanceof Interrupted || error instanceof ClusterError;
}
