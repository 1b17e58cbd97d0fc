import { basename } from "node:path";
import type { ModelDescription } from "../../../runtime/description.js";
import { BUILD } from "../../base/build.js";
import { shellWord } from "../../base/shell.js";
import { bundledPath, listDataSets, listModels } from "../../inputs/bundled.js";
import { datasetFor } from "../../data/dataset.js";
import { fileOptionsIn, flagOf } from "../../data/format.js";
import { readText } from "../../inputs/files.js";
import { loadTable } from "../../inputs/load.js";
import { dataDifferences } from "../../folder/differences.js";
import { ENTRIES, type Manifest } from "../../folder/manifest.js";
import { UserError } from "../../base/user-error.js";
import type { Dataset } from "../../data/types.js";
import type { Summary } from "../../summary/types.js";

function isBundledModel({ name, source }: ModelDescription): boolean {
  const isListed = listModels().some((model) => model.name === name);
  return isListed && readText(bundledPath("model", name, "There is no")) === source;
}

/** A file of the user's own may have a bundled one's name, so the rows are compared. */
async function isBundledData(
  manifest: Manifest,
  summary: Summary,
  fitted: Dataset,
): Promise<boolean> {
  const name = basename(fitted.source, ".csv");
  if (!listDataSets().includes(name)) return false;
  const options = {
    ...manifest.data_options,
    ...(summary.map?.held_out && { to: summary.last_row }),
  };
  try {
    const table = await loadTable(bundledPath("data set", name, "There is no"), options);
    return dataDifferences(fitted, datasetFor(manifest.description, table, options)).length === 0;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

type Flags = [flag: string, value: string | number | boolean | undefined][];

function dataFlags({ data_options: options }: Manifest): Flags {
  const { missing = [], header, ...others } = fileOptionsIn(options);
  return [
    ...Object.entries(options.bind ?? {}).map((pair): Flags[0] => ["--bind", pair.join("=")]),
    ["--from", options.from],
    ["--to", options.to],
    ...Object.entries(others).map(([key, value]): Flags[0] => [flagOf(key), value]),
    ...missing.map((spelling): Flags[0] => ["--missing", spelling]),
    ["--header", header === true],
    ["--no-header", header === false],
  ];
}

/** Defaults are written out, since a later release may have others. */
function samplingFlags({ options }: Manifest, summary: Summary): Flags {
  const { map, smc, lengthenedFrom, seed } = options;
  if (map) {
    return [
      ["--method", "map"],
      ["--restarts", map.restarts],
      ["--max-sweeps", map.maxSweeps],
      ["--score-from", summary.map?.held_out?.first_row],
      ["--seed", seed],
    ];
  }
  // A lengthened run stayed in one window, as a run of fixed length does.
  const { warmup, draws, thin } = lengthenedFrom ? summary : options;
  const target = lengthenedFrom ? undefined : options.target;
  return [
    ["--method", smc && "smc"],
    ["--effort", smc?.effort],
    ["--chains", options.chains],
    ["--warmup", warmup],
    ["--draws", draws],
    ["--thin", thin],
    ["--ess", target?.ess],
    ["--max-sweeps", target?.maxSweeps],
    ["--save", options.save.join(",") || undefined],
    ["--seed", seed],
  ];
}

/** The `fit` that gives a run's draws again, and what else that takes. */
export async function fitCommand(
  manifest: Manifest,
  summary: Summary,
  fitted: Dataset,
): Promise<{ command: string; commandNotes: string[] }> {
  const { description, options, versions } = manifest;
  const { source } = fitted;
  const isOwnModel = !isBundledModel(description);
  const notes = isOwnModel
    ? [`${ENTRIES.model} is the text above. The run folder has a copy.`]
    : [];
  const operands = [isOwnModel ? ENTRIES.model : description.name];
  if (source === "standard input") {
    operands.push("-");
    notes.push("Pipe in the same data.");
  } else if (source === "the data") {
    operands.push("data.csv");
    notes.push("The data were given as arrays: write them as the columns of data.csv.");
  } else if (await isBundledData(manifest, summary, fitted))
    operands.push(basename(source, ".csv"));
  else if (source !== "no data") {
    operands.push(source.startsWith("-") ? `./${source}` : source);
    notes.push(`Run it beside ${source}, which must be as it was in the fit.`);
  }

  const { set, without } = description.switches;
  const flags: Flags = [
    ...dataFlags(manifest),
    ...Object.entries(set).map(([name, value]): Flags[0] => [
      "--set",
      `${name}=${value.replace("Infinity", "inf")}`,
    ]),
    ["--without", without.join(",") || undefined],
    ...samplingFlags(manifest, summary),
  ];
  const words = flags.flatMap(([flag, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? [flag] : [flag, String(value)];
  });
  if (options.lengthenedFrom && summary.warmup !== options.warmup) {
    notes.push(
      "The run was lengthened after its warm-up had grown, and the folder does not record that history. The command samples the same posterior at the same length, but the draws may differ.",
    );
  }
  if (summary.updated) {
    notes.push(
      `It repeats the fit, to ${summary.last_row}. The rows to ${summary.updated.last_row} were added by \`stickle update\`.`,
    );
  }
  if (versions.stickle !== BUILD.version)
    notes.push(
      `The run was made by Stickle ${versions.stickle}; another release may draw otherwise.`,
    );
  const command = ["stickle", "fit", ...operands, ...words].map(shellWord).join(" ");
  return { command, commandNotes: notes };
}
