import { UserError } from "../../base/user-error.js";

/** The cluster did not finish one task. That says nothing of the task, so it is never stored. */
export class TaskLost extends UserError {}

/** No task can go on: Slurm refuses the jobs, they were cancelled, or the folder is unusable. */
export class ClusterError extends UserError {}

/** The caller's signal ended the waiting. The jobs go on. */
export class JobsLeft extends ClusterError {}
