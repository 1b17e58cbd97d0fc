import { join } from "node:path";
import { compareEach } from "../workflow/compare/each/compare-each.js";
import { OVERVIEW_CSV } from "../workflow/compare/each/folders.js";
import { describeEachStart, formatOverview } from "../workflow/compare/each/format.js";
import type { CompareOptions } from "../workflow/compare/settings.js";
import { loadTable, type ModelSource } from "../workflow/inputs/load.js";
import type { Arguments } from "./arguments.js";
import type { Option, Outcome } from "./command.js";
import { note, OWN_FAULT, warn } from "./execute.js";
import { leavingJobs } from "./executor-options.js";
import { reportHint } from "./report-hint.js";
import type { TaskProgress } from "./task-progress.js";

export const EACH: Option = {
  name: "each",
  value: "NAME=COLUMNS",
  help: "Compare on each column in turn: y=a,b,c or y=first..last",
};

export async function runEach(
  args: Arguments,
  sources: readonly ModelSource[],
  common: CompareOptions & { dataPath: string },
  progress: TaskProgress,
): Promise<Outcome> {
  const options = { ...common, each: args.assignments("each", String) };
  const table = await loadTable(options.dataPath, options);
  const json = await leavingJobs(options, (hooks) =>
    compareEach(sources, table, { ...options, ...hooks }, (start) =>
      note(describeEachStart(start)),
    ),
  ).finally(() => progress.finish());
  note(`Wrote ${OVERVIEW_CSV} and a folder for each series to ${json.folder}\n`);
  if (args.has("json")) warn(json.warnings);
  const failures = [json, ...json.series].flatMap(({ failed }) => failed);
  const hasFault = failures.some(({ fault }) => fault);
  if (hasFault) process.exitCode = OWN_FAULT;
  const next = reportHint(join(json.folder, json.series[0].folder));
  return { text: formatOverview(json), json, failed: failures.length > 0 && !hasFault, next };
}
