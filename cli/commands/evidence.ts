import { describeDataset } from "../../workflow/data/describe.js";
import { estimateEvidence, type Evidence } from "../../workflow/evidence/evidence.js";
import { loadModel, loadTable } from "../../workflow/inputs/load.js";
import { DEFAULT_REPLICATES } from "../../workflow/sequential/effort.js";
import { listed, plural, warningLines } from "../../workflow/base/text.js";
import type { Command } from "../command.js";
import { note, warn } from "../execute.js";
import { EXECUTOR_OPTIONS, executorOptions, leavingJobs } from "../executor-options.js";
import { DATA_OPTIONS, dataOptions, modelOptions, PLAN_OPTIONS } from "../options.js";
import { TaskProgress } from "../task-progress.js";

const USE_EFFORT = "The work is set by --effort and --replicates.";

function format(evidence: Evidence): string {
  const { model, log_evidence, mcse, rows_scored, first_scored, last_scored, replicates } =
    evidence;
  const decimals = mcse > 0 ? Math.min(4, Math.max(1, 1 - Math.floor(Math.log10(mcse)))) : 4;
  const { given } = evidence;
  const names = given && listed(given.names);
  return [
    `Log evidence of ${model}${given ? `, given ${names}` : ""}: ${log_evidence.toFixed(decimals)} (Monte Carlo error ${mcse.toFixed(decimals)})`,
    ...(given
      ? [
          `That is ${(log_evidence + given.log_evidence).toFixed(decimals)} for all the data, less ${given.log_evidence.toFixed(decimals)} for ${names} alone.`,
        ]
      : []),
    `It covers ${plural(rows_scored, "row")}, ${first_scored} to ${last_scored}, and comes from ${replicates} sequential passes.`,
    ...evidence.warnings.flatMap((warning) => ["", ...warningLines(warning)]),
  ].join("\n");
}

export const evidence: Command = {
  name: "evidence",
  operands: ["MODEL", "DATA"],
  summary: "Estimate the log marginal likelihood, with its Monte Carlo error",
  example: "poisson-breaks coal_disasters",
  options: [
    ...DATA_OPTIONS,
    {
      name: "score-from",
      value: "DATE",
      help: "The first row to cover; earlier ones are only lags",
    },
    {
      name: "given",
      value: "NAME",
      repeats: true,
      help: "Condition on modelled data, such as 'y[2]'",
    },
    { name: "effort", value: "X", help: "Scale the sweeps; 4 about halves the error (1)" },
    { name: "replicates", value: "N", help: `Independent passes (${DEFAULT_REPLICATES})` },
    { name: "seed", value: "N", help: "The same seed gives the same result (1)" },
    { name: "threads", value: "N", help: "Passes that run at once (the cores)" },
    ...EXECUTOR_OPTIONS,
    { name: "out", short: "o", value: "DIR", help: "Slurm: the shared folder (one under ./runs)" },
    { name: "resume", help: "Slurm: pick up finished passes and running jobs, as is done anyway" },
    ...PLAN_OPTIONS.filter(({ name }) => name !== "method"),
  ],
  refusals: { chains: USE_EFFORT, warmup: USE_EFFORT, draws: USE_EFFORT, thin: USE_EFFORT },
  async run(args) {
    const [model, data] = args.operands;
    const progress = new TaskProgress("Estimating");
    const settings = {
      ...modelOptions(args),
      ...dataOptions(args),
      scoreFrom: args.text("score-from"),
      given: args.all("given"),
      effort: args.number("effort"),
      replicates: args.wholeNumber("replicates"),
      seed: args.wholeNumber("seed"),
      ...executorOptions(args),
      out: args.text("out"),
      resume: args.has("resume"),
      onProgress: (share: number): void => progress.update(share),
    };
    const source = loadModel(model);
    const table = await loadTable(data, settings);
    const json = await leavingJobs(settings, (hooks) =>
      estimateEvidence(source, table, { ...settings, ...hooks }, (dataset) =>
        note(describeDataset(dataset)),
      ),
    ).finally(() => progress.finish());
    if (args.has("json")) warn(json.warnings);
    return { text: format(json), json };
  },
};
