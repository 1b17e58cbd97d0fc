import { formatUpdate } from "../../workflow/online/format.js";
import { updateRun } from "../../workflow/online/update.js";
import type { Command } from "../command.js";
import { warn } from "../execute.js";
import { FILE_OPTIONS, fileOptions } from "../options.js";
import { TaskProgress } from "../task-progress.js";

const AS_FITTED = "An update uses the run's own. To change it, fit the model again.";

export const update: Command = {
  name: "update",
  operands: ["RUN", "DATA"],
  summary: "Take the rows added since into a run, and forecast the next",
  example: "runs/markov-switching-1 rates.csv",
  options: [
    { name: "to", value: "DATE", help: "The last row to take in" },
    { name: "future", value: "FILE", help: "Covariates of the next row, for the forecast" },
    {
      name: "effort",
      value: "X",
      help: "Multiplies the sweeps, if any are needed (the fit's, or 1)",
    },
    ...FILE_OPTIONS,
  ],
  refusals: {
    bind: AS_FITTED,
    set: AS_FITTED,
    from: AS_FITTED,
    seed: AS_FITTED,
    method: AS_FITTED,
  },
  async run(args) {
    const [folder, data] = args.operands;
    const progress = new TaskProgress("Updating");
    const json = await updateRun(folder, data, {
      ...fileOptions(args),
      to: args.text("to"),
      future: args.text("future"),
      effort: args.number("effort"),
      onProgress: (share) => progress.update(share),
    }).finally(() => progress.finish());
    const warnings = [...json.warnings, ...(json.forecast?.warnings ?? [])];
    if (args.has("json")) warn(warnings);
    return { text: formatUpdate(json), json };
  },
};
