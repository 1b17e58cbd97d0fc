import { listModels } from "../../workflow/inputs/bundled.js";
import { compareModels } from "../../workflow/compare/compare.js";
import { describeStart, formatComparison } from "../../workflow/compare/format.js";
import type { CompareOptions } from "../../workflow/compare/settings.js";
import { isNumber } from "../../workflow/data/cells.js";
import { loadModel, loadTable } from "../../workflow/inputs/load.js";
import { DEFAULT_REPLICATES } from "../../workflow/sequential/effort.js";
import { UserError } from "../../workflow/base/user-error.js";
import type { Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { EACH, runEach } from "../compare-each.js";
import { note, OWN_FAULT, warn } from "../execute.js";
import { EXECUTOR_OPTIONS, executorOptions, leavingJobs } from "../executor-options.js";
import { DATA_OPTIONS, dataOptions, PLAN_OPTIONS, SET } from "../options.js";
import { reportHint } from "../report-hint.js";
import { TaskProgress } from "../task-progress.js";

const MORE_SWEEPS =
  "Use --effort, which multiplies the sweeps, and --replicates, the number of independent passes.";

export const compare: Command = {
  name: "compare",
  operands: ["MODEL...", "DATA"],
  summary: "Rank models by how well they forecast each row from the rows before it",
  example: "autoregression markov-switching hamilton_gnp --set K=2,3 --score-from 1970",
  options: [
    { name: "score-from", value: "DATE", help: "The first row to forecast; required" },
    ...DATA_OPTIONS.map((option) =>
      option.name === "bind"
        ? { ...option, help: "The columns for a data name: y=rate; for one model, MODEL:y=rate" }
        : option,
    ),
    EACH,
    { ...SET, value: "NAME=VALUE,...", help: "A candidate for each value, as in K=2,3,inf" },
    {
      name: "target",
      value: "NAME",
      help: "Score one variable: a series, y[2], a column or a formula",
    },
    { name: "horizon", value: "H", help: "Forecast this many dates ahead (1)" },
    { name: "window", value: "N", help: "Train on the latest N dates (all of them)" },
    { name: "refit", help: "Start a new chain at each date, which is slow" },
    { name: "effort", value: "X", help: "Multiply the sweeps; 4 about halves the error (1)" },
    {
      name: "replicates",
      value: "N",
      help: `Independent passes, at least 2 (${DEFAULT_REPLICATES})`,
    },
    { name: "seed", value: "N", help: "The same seed gives the same scores (1)" },
    {
      name: "out",
      short: "o",
      value: "DIR",
      help: "The folder (one under ./runs for what is scored)",
    },
    { name: "overwrite", help: "Discard the replicates that the folder has stored" },
    { name: "threads", value: "N", help: "Replicates that run at once (the cores)" },
    { name: "resume", help: "Pick up stored replicates and running jobs, as is done anyway" },
    ...EXECUTOR_OPTIONS,
    ...PLAN_OPTIONS.filter(({ name }) => name === "without"),
  ],
  refusals: {
    ...Object.fromEntries(
      ["warmup", "draws", "chains", "thin", "ess", "max-sweeps"].map((name) => [name, MORE_SWEEPS]),
    ),
    method: "Leave it out. For a new chain at each date in place of one pass, use --refit.",
  },
  async run(args) {
    const data = args.operands[args.operands.length - 1];
    requireData(data);
    const sources = args.operands.slice(0, -1).map(loadModel);
    const progress = new TaskProgress("Scoring");
    const onProgress = progress.update.bind(progress);
    const options = { ...compareOptions(args), dataPath: data, onProgress };
    if (args.has("each")) return runEach(args, sources, options, progress);
    const table = await loadTable(data, options);
    const json = await leavingJobs(options, (hooks) =>
      compareModels(sources, table, { ...options, ...hooks }, (start) =>
        note(describeStart(start)),
      ),
    ).finally(() => progress.finish());
    note(`Wrote the scores by date to ${json.folder}\n`);
    if (args.has("json")) warn(json.warnings);
    const hasFault = json.failed.some(({ fault }) => fault);
    if (hasFault) process.exitCode = OWN_FAULT;
    const failed = json.failed.length > 0 && !hasFault;
    return { text: formatComparison(json), json, failed, next: reportHint(json.folder) };
  },
};

function requireData(last: string): void {
  if (!last.endsWith(".stk") && !listModels().some(({ name }) => name === last)) return;
  throw new UserError(
    `stickle compare needs DATA after the models, and ${last} is a model.`,
    `For example: stickle compare ${compare.example}`,
  );
}

function compareOptions(args: Arguments): CompareOptions {
  if (args.has("resume") && args.has("overwrite"))
    throw new UserError("--resume and --overwrite contradict each other.", "Keep one.");
  return {
    ...dataOptions(args),
    // The library says so if it is absent.
    scoreFrom: args.text("score-from") as string,
    set: args.assignments("set", parseValues),
    without: args.list("without"),
    target: args.text("target"),
    horizon: args.wholeNumber("horizon"),
    window: args.wholeNumber("window"),
    refit: args.has("refit"),
    effort: args.number("effort"),
    replicates: args.wholeNumber("replicates"),
    seed: args.wholeNumber("seed"),
    ...executorOptions(args),
    out: args.text("out"),
    overwrite: args.has("overwrite"),
  };
}

function parseValues(text: string, option: string): number[] {
  const values = text.split(",").map((value) => value.trim());
  if (values.every((value) => value === "inf" || isNumber(value)))
    return values.map((value) => (value === "inf" ? Infinity : Number(value)));
  throw new UserError(
    `${option} cannot be ${text}.`,
    "Give numbers or inf with commas between, as in K=2,3,inf. Repeat --set for another constant.",
  );
}
