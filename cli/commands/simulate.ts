import { formatDiagnostics, loadSampler } from "../../workflow/compile/compile.js";
import { isNumber } from "../../workflow/data/cells.js";
import { readText, writeText } from "../../workflow/inputs/files.js";
import { loadModel, loadTable } from "../../workflow/inputs/load.js";
import { formatCsv } from "../../workflow/simulate/columns.js";
import { simulateModel, type SimulationOptions } from "../../workflow/simulate/simulate.js";
import type { Value } from "../../workflow/simulate/values.js";
import { plural } from "../../workflow/base/text.js";
import { UserError } from "../../workflow/base/user-error.js";
import { parseWholeNumber, type Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { note, warn } from "../execute.js";
import { DATA_OPTIONS, dataOptions, modelOptions, SET } from "../options.js";

export const simulate: Command = {
  name: "simulate",
  operands: ["MODEL"],
  summary: "Draw data from the prior, or from given parameter values",
  example:
    "markov-switching --rows 300 --data hamilton_gnp --given 'mu=[0, 3]' --save s -o sim.csv",
  options: [
    { name: "rows", value: "N", help: "Rows to write, presample rows included" },
    { name: "seed", value: "N", help: "The same seed gives the same data (1)" },
    { name: "out", short: "o", value: "FILE", help: "The CSV file to write (standard output)" },
    {
      name: "given",
      value: "NAME=VALUE",
      repeats: true,
      help: "Fix a parameter, as in 'mu=[0, 3]'; or name a JSON file of them",
    },
    {
      name: "presample",
      value: "NAME=VALUE",
      repeats: true,
      help: "The rows that lags start from, as in y=4 or 'y=[4, 4.1]'",
    },
    {
      name: "size",
      value: "NAME=N",
      repeats: true,
      help: "A vector's length, a matrix's side or a category's levels",
    },
    { name: "save", value: "NAME,...", repeats: true, help: "Add these latent paths as columns" },
    { name: "data", value: "DATA", help: "Covariates, sequences, and what priors summarise" },
    ...DATA_OPTIONS,
    SET,
  ],
  async run(args) {
    const options = simulationOptions(args);
    const source = loadModel(args.operands[0]);
    const { module, warnings } = await loadSampler(source, modelOptions(args));
    note(formatDiagnostics(warnings, source));
    const json = simulateModel(module, await loadTable(args.text("data"), options), options);
    warn(json.warnings);

    const csv = formatCsv(json.data);
    const file = args.text("out");
    if (file === undefined) return { text: csv, json };
    writeText(file, csv);
    return { text: `Wrote ${plural(json.rows, "row")} to ${file}`, json };
  },
};

function simulationOptions(args: Arguments): SimulationOptions {
  const inline = args.all("given").filter((text) => text.includes("="));
  const files = args.all("given").filter((text) => !inline.includes(text));
  return {
    ...dataOptions(args),
    rows: args.wholeNumber("rows"),
    seed: args.wholeNumber("seed"),
    given: Object.fromEntries(
      [...files.map(readGiven), args.assignments("given", parseValue, inline)].flatMap(
        Object.entries,
      ),
    ),
    presample: args.assignments("presample", parseValue),
    size: args.assignments("size", parseWholeNumber),
    save: args.list("save"),
  };
}

/** Text that is not JSON may be a label. Whoever takes the value checks it. */
function parseValue(text: string): Value | string {
  if (isNumber(text)) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function readGiven(file: string): object {
  const values = parseValue(readText(file));
  if (typeof values === "object" && values !== null && !Array.isArray(values)) return values;
  throw new UserError(`${file} is not a JSON object.`, 'Write it like { "mu": [0, 3], "p": 0.1 }.');
}
