import { plural } from "../../workflow/base/text.js";
import { cancelJobs } from "../../workflow/executors/slurm/cancel.js";
import type { Command } from "../command.js";

export const cancel: Command = {
  name: "cancel",
  operands: ["FOLDER"],
  summary: "Cancel the Slurm jobs of a run, and keep what they have done",
  example: "runs/study",
  options: [],
  async run(args) {
    const [folder] = args.operands;
    const json = { folder, ...(await cancelJobs(folder)) };
    if (json.jobs === 0) return { text: `No job of ${folder} is in Slurm's queue.`, json };
    return {
      text: `Cancelled ${plural(json.jobs, "job")} of ${folder}.`,
      json,
      next: "Finished work and checkpoints are kept. To go on, give the run's command with --resume.",
    };
  },
};
