import type { LoadedSampler } from "../workflow/compile/compile.js";
import { describeDataset } from "../workflow/data/describe.js";
import type { Table } from "../workflow/data/table.js";
import { fitSampler, type RunSettings } from "../workflow/fit/fit-sampler.js";
import { DEFAULTS } from "../workflow/run/sampling-options.js";
import { formatSummary } from "../workflow/summary/format.js";
import type { Summary } from "../workflow/summary/types.js";
import type { Arguments } from "./arguments.js";
import type { Option, Outcome } from "./command.js";
import { note, warn } from "./execute.js";
import { EXECUTOR_OPTIONS, executorOptions } from "./executor-options.js";
import { DATA_OPTIONS, dataOptions } from "./options.js";
import { ProgressDisplay } from "./progress.js";
import { stoppable } from "./stoppable.js";

/** Ctrl-C, a scheduler's warning, and a closed terminal. */
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** What `stickle fit` and a one-file sampler both take. */
export const RUN_OPTIONS: readonly Option[] = [
  ...DATA_OPTIONS,
  { name: "chains", value: "N", help: `Chains, started far apart (${DEFAULTS.chains})` },
  {
    name: "ess",
    value: "N",
    help: `Run until converged, with this effective sample size (${DEFAULTS.ess})`,
  },
  {
    name: "max-sweeps",
    value: "N",
    help: "Give up after this many sweeps a chain (by the data's size)",
  },
  { name: "warmup", value: "N", help: `Sweeps a chain to throw away (${DEFAULTS.warmup})` },
  {
    name: "draws",
    value: "N",
    help: `Draws to keep a chain; fixes the length without --ess (${DEFAULTS.draws})`,
  },
  {
    name: "thin",
    value: "N",
    help: `Sweeps for each draw; fixes the length without --ess (${DEFAULTS.thin})`,
  },
  { name: "effort", value: "X", help: "With --method smc, multiplies the population (1)" },
  {
    name: "restarts",
    value: "N",
    help: `With --method map, searches to make (${DEFAULTS.restarts})`,
  },
  {
    name: "score-from",
    value: "DATE",
    help: "With --method map, hold out and score the rows from here",
  },
  { name: "seed", value: "N", help: `The same seed gives the same draws (${DEFAULTS.seed})` },
  { name: "save", value: "NAME,...", repeats: true, help: "Keep every draw of these paths" },
  { name: "out", short: "o", value: "DIR", help: "The run folder (a new one under ./runs)" },
  { name: "overwrite", help: "Replace the run that --out holds" },
  { name: "resume", help: "Go on with the run that --out holds, or lengthen it" },
  { name: "checkpoint-every", value: "SECONDS", help: "How often to save (2, or more if slow)" },
  { name: "threads", value: "N", help: "Chains that run at once (all, up to the cores)" },
  ...EXECUTOR_OPTIONS,
];

export function runSettings(args: Arguments): RunSettings {
  return {
    ...dataOptions(args),
    chains: args.wholeNumber("chains"),
    warmup: args.wholeNumber("warmup"),
    draws: args.wholeNumber("draws"),
    thin: args.wholeNumber("thin"),
    ess: args.wholeNumber("ess"),
    maxSweeps: args.wholeNumber("max-sweeps"),
    effort: args.number("effort"),
    restarts: args.wholeNumber("restarts"),
    scoreFrom: args.text("score-from"),
    seed: args.wholeNumber("seed"),
    ...executorOptions(args),
    save: args.list("save"),
    out: args.text("out"),
    overwrite: args.has("overwrite"),
    resume: args.has("resume"),
    checkpointEvery: args.number("checkpoint-every"),
  };
}

/** Fits, and tells the user how it is going. */
export async function fitAloud(
  sampler: LoadedSampler,
  table: Table | undefined,
  settings: RunSettings,
): Promise<{ folder: string; summary: Summary }> {
  const display = new ProgressDisplay();
  const onNote = (text: string): void => {
    display.finish();
    note(text);
  };
  const fit = await stoppable(
    // A search holds this thread and has nothing to save, so a signal is left to end it.
    settings.method === "map" ? [] : STOP_SIGNALS,
    (signal) =>
      fitSampler(
        sampler,
        table,
        { ...settings, signal, onNote, onProgress: (progress) => display.update(progress) },
        (dataset) => note(describeDataset(dataset)),
      ),
    () => {
      display.finish();
      if (settings.executor !== "slurm") note("Stopping: saving the chains.");
    },
  ).finally(() => display.finish());
  note(display.hasBegun || fit.summary.map ? `Wrote the run to ${fit.folder}\n` : "");
  return fit;
}

export function summaryOutcome(summary: Summary, args: Arguments): Outcome {
  // The text has the warnings in it; JSON is seldom read by a person.
  if (args.has("json")) warn(summary.warnings);
  return { text: formatSummary(summary), json: summary };
}
