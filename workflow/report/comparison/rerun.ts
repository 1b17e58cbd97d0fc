import { shellWord } from "../../base/shell.js";
import { INPUTS_FILE, type ComparisonInputs } from "../../compare/inputs.js";
import { wrap } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";
import { jsonIn, type ComparisonContext } from "./read.js";

export interface Rerun {
  command: string;
  notes: string[];
  models: ComparisonInputs["models"];
}

export function buildRerun({ folder }: ComparisonContext): Rerun {
  const { models, data, options } = jsonIn<ComparisonInputs>(folder, INPUTS_FILE) ?? {};
  if (!Array.isArray(models) || !Array.isArray(options)) {
    throw new UserError(
      `The folder has no valid ${INPUTS_FILE}, which records the command. Comparing again writes one.`,
      "Give the same `stickle compare` command again.",
    );
  }
  const operands = [...models.map(({ file }) => file), data ?? "DATA"];
  const pieces = [...operands.map((word) => [word]), ...options].map((words) =>
    words.map(shellWord).join(" "),
  );
  const notes = ["With the same files and version of Stickle, it gives the same scores."];
  if (!data) notes.push("The data were given as arrays: put them in a file in place of DATA.");
  if (data === "-") notes.push("The data came from standard input.");
  return { command: wrap(["stickle compare", ...pieces], "  ").join(" \\\n"), notes, models };
}
