import { UserError } from "../../workflow/base/user-error.js";
import { formatDiagnostics } from "../../workflow/compile/compile.js";
import { remarksOf } from "../../workflow/data/dataset.js";
import { loadModel, loadTable } from "../../workflow/inputs/load.js";
import { formatVerification } from "../../workflow/verify/format.js";
import { verifyModel } from "../../workflow/verify/verify.js";
import type { Command } from "../command.js";
import { note, warn } from "../execute.js";
import { DATA_OPTIONS, dataOptions, methodOption, modelOptions, PLAN_OPTIONS } from "../options.js";

export const verify: Command = {
  name: "verify",
  operands: ["MODEL", "[DATA]"],
  summary: "Test the model's sampler against the model itself",
  example: "markov-switching --set K=3",
  options: [
    { name: "thorough", help: "Add calibration, and a comparison with the generic sampler" },
    { name: "effort", value: "X", help: "Scale the work; 1 takes about 20 seconds (1)" },
    { name: "seed", value: "N", help: "The same seed gives the same result (1)" },
    ...DATA_OPTIONS,
    ...PLAN_OPTIONS.filter(({ name }) => name !== "method"),
    { name: "method", value: "mcmc", help: "The only method that it tests" },
  ],
  async run(args) {
    const method = methodOption(args);
    if (method !== "mcmc") {
      throw new UserError(
        `--method ${method} applies only to fit, compile and explain.`,
        method === "smc"
          ? "Leave it out: the sweep that a sequential pass moves by is the same."
          : "Leave it out. To score a point estimate on rows that it has not seen, give fit --score-from.",
      );
    }
    const source = loadModel(args.operands[0]);
    const table = await loadTable(args.operands.at(1), dataOptions(args));
    warn(remarksOf(table, "warning"));
    const json = await verifyModel(source, table, {
      ...modelOptions(args),
      ...dataOptions(args),
      seed: args.wholeNumber("seed"),
      effort: args.number("effort"),
      thorough: args.has("thorough"),
      onCheck: process.stderr.isTTY ? ({ name }): void => note(`Checked: ${name}`) : undefined,
    });
    note(formatDiagnostics(json.diagnostics, source));
    return { text: formatVerification(json), json, failed: !json.ok };
  },
};
