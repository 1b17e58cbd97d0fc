import { checkExecutor, type ExecutorOptions } from "../workflow/executors/open-runner.js";
import { DEFAULT_RETRIES } from "../workflow/executors/slurm/settings.js";
import type { Arguments } from "./arguments.js";
import type { Option } from "./command.js";
import { note } from "./execute.js";
import { stoppable } from "./stoppable.js";

const LEAVING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Each command words `--threads` and `--resume` for itself. */
export const EXECUTOR_OPTIONS: readonly Option[] = [
  { name: "executor", value: "local|slurm", help: "Run on this machine (local) or on a cluster" },
  { name: "partition", value: "NAME", help: "Slurm: the partition" },
  { name: "account", value: "NAME", help: "Slurm: the account to charge" },
  { name: "time", value: "LIMIT", help: "Slurm: the time limit of a job, as in 30 or 2:00:00" },
  { name: "memory", value: "SIZE", help: "Slurm: the memory of a job, as in 2G" },
  { name: "nodejs", value: "PATH", help: "Slurm: Node.js on the compute nodes (the one in use)" },
  {
    name: "retries",
    value: "N",
    help: `Slurm: resubmissions of a task that ends early (${DEFAULT_RETRIES})`,
  },
  { name: "batch", value: "N", help: "Slurm: tasks a job (about a minute's worth)" },
  { name: "poll", value: "SECONDS", help: "Slurm: between looks at the queue (2, rising to 30)" },
];

/** Checked at once, so that a missing sbatch is reported before anything is read or written. */
export function executorOptions(args: Arguments): ExecutorOptions {
  const options: ExecutorOptions = {
    executor: args.text("executor") as ExecutorOptions["executor"],
    threads: args.wholeNumber("threads"),
    partition: args.text("partition"),
    account: args.text("account"),
    time: args.text("time"),
    memory: args.text("memory"),
    nodejs: args.text("nodejs"),
    retries: args.wholeNumber("retries"),
    batch: args.wholeNumber("batch"),
    poll: args.number("poll"),
  };
  checkExecutor(options);
  return options;
}

/** On Slurm, gives `action` a signal by which Ctrl-C ends the waiting and leaves the jobs running. */
export async function leavingJobs<Result>(
  { executor }: ExecutorOptions,
  action: (hooks: Pick<ExecutorOptions, "signal" | "onNote">) => Promise<Result>,
): Promise<Result> {
  if (executor !== "slurm") return action({});
  const onNote = (text: string): void => note(process.stderr.isTTY ? `\r\x1b[K${text}` : text);
  return stoppable(LEAVING_SIGNALS, (signal) => action({ signal, onNote }));
}
