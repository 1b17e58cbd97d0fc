import { formatDiagnostics, loadSampler } from "../../workflow/compile/compile.js";
import { resumedFolder } from "../../workflow/fit/fit-sampler.js";
import { loadModel, loadTable } from "../../workflow/inputs/load.js";
import { storedSampler } from "../../workflow/folder/reopen.js";
import { UserError } from "../../workflow/base/user-error.js";
import type { Command, Outcome } from "../command.js";
import { note } from "../execute.js";
import { methodOption, modelOptions, PLAN_OPTIONS } from "../options.js";
import { reportHint } from "../report-hint.js";
import { fitAloud, RUN_OPTIONS, runSettings, summaryOutcome } from "../sampling.js";

const EXAMPLE =
  "markov-switching us_macrodata_1959_2009 --bind 'y=400*diff(log(realgdp))' --from 1970";

export const fit: Command = {
  name: "fit",
  operands: ["[MODEL]", "[DATA]"],
  summary: "Sample the posterior, print a summary and write a run folder",
  example: EXAMPLE,
  options: [...RUN_OPTIONS, ...PLAN_OPTIONS],
  async run(args) {
    const [model, data] = args.operands;
    const options = modelOptions(args);
    const method = args.has("method") ? methodOption(args) : undefined;
    const settings = { ...runSettings(args), method };
    const outcome = ({ folder, summary }: Awaited<ReturnType<typeof fitAloud>>): Outcome => ({
      ...summaryOutcome(summary, args),
      next: reportHint(folder),
    });
    if (model === undefined) {
      if (!settings.resume)
        throw new UserError("stickle fit needs MODEL.", `For example: stickle fit ${EXAMPLE}`);
      if (args.has("set") || args.has("without")) {
        throw new UserError(
          "--set and --without change a model, and none is named.",
          "Leave them out: the run has stored its own.",
        );
      }
      const sampler = await storedSampler(resumedFolder(settings));
      return outcome(await fitAloud(sampler, undefined, settings));
    }
    const source = loadModel(model);
    const sampler = await loadSampler(source, { ...options, method });
    note(formatDiagnostics(sampler.warnings, source));
    return outcome(await fitAloud(sampler, await loadTable(data, settings), settings));
  },
};
