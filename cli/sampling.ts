import { describeDataset } from "../workflow/data/describe.js";
import type { Table } from "../workflow/data/table.js";
import { fitSampler, type LoadedSampler, type RunSettings } from "../workflow/fit-sampler.js";
import type { Summary } from "../workflow/run/types.js";
import { DEFAULTS, hasTarget } from "../workflow/sampling-options.js";
import { formatSummary } from "../workflow/summary/format.js";
import type { Arguments } from "./arguments.js";
import type { Option, Outcome } from "./command.js";
import { note } from "./execute.js";
import { DATA_OPTIONS, dataOptions, requireOnly } from "./options.js";
import { ProgressDisplay } from "./progress.js";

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
  { name: "seed", value: "N", help: `The same seed gives the same draws (${DEFAULTS.seed})` },
  { name: "save", value: "NAME,...", repeats: true, help: "Keep every draw of these paths" },
  { name: "out", short: "o", value: "DIR", help: "The run folder (a new one under ./runs)" },
  { name: "overwrite", help: "Replace the run that --out holds" },
  { name: "threads", value: "N", help: "Chains that run at once (all, up to the cores)" },
  { name: "executor", value: "local", help: "Where the chains run" },
];

export function runSettings(args: Arguments): RunSettings {
  requireOnly(args, "executor", "local");
  return {
    ...dataOptions(args),
    chains: args.wholeNumber("chains"),
    warmup: args.wholeNumber("warmup"),
    draws: args.wholeNumber("draws"),
    thin: args.wholeNumber("thin"),
    ess: args.wholeNumber("ess"),
    maxSweeps: args.wholeNumber("max-sweeps"),
    effort: args.number("effort"),
    seed: args.wholeNumber("seed"),
    threads: args.wholeNumber("threads"),
    save: args.list("save"),
    out: args.text("out"),
    overwrite: args.has("overwrite"),
  };
}

/** Fits, and tells the user how it is going. */
export async function fitAloud(
  sampler: LoadedSampler,
  table: Table | undefined,
  settings: RunSettings,
): Promise<Summary> {
  const display = new ProgressDisplay(settings.chains ?? DEFAULTS.chains, hasTarget(settings));
  const { folder, summary } = await fitSampler(
    sampler,
    table,
    { ...settings, onProgress: (progress) => display.update(progress) },
    (dataset) => note(describeDataset(dataset)),
  ).finally(() => display.finish());
  note(`Wrote the run to ${folder}\n`);
  return summary;
}

export function summaryOutcome(summary: Summary, args: Arguments): Outcome {
  // The text has the warnings in it; JSON is seldom read by a person.
  if (args.has("json")) for (const warning of summary.warnings) note(`Warning: ${warning}`);
  return { text: formatSummary(summary), json: summary };
}
