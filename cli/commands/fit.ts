import { formatDiagnostics, loadSampler } from "../../workflow/compile/compile.js";
import { loadModel, loadTable } from "../../workflow/inputs.js";
import type { Command } from "../command.js";
import { note } from "../execute.js";
import { methodOption, modelOptions, PLAN_OPTIONS } from "../options.js";
import { fitAloud, RUN_OPTIONS, runSettings, summaryOutcome } from "../sampling.js";

export const fit: Command = {
  name: "fit",
  operands: ["MODEL", "[DATA]"],
  summary: "Sample the posterior, print a summary and write a run folder",
  example: "markov-switching us_macrodata_1959_2009 --bind 'y=400*diff(log(realgdp))' --from 1970",
  options: [...RUN_OPTIONS, ...PLAN_OPTIONS],
  async run(args) {
    const [model, data] = args.operands;
    const options = modelOptions(args, true);
    const settings = { ...runSettings(args), method: methodOption(args) };
    const source = loadModel(model);
    const sampler = await loadSampler(source, options);
    note(formatDiagnostics(sampler.warnings, source));
    return summaryOutcome(await fitAloud(sampler, await loadTable(data, settings), settings), args);
  },
};
