import { readCurrentSummary } from "../../workflow/folder/current-summary.js";
import type { Command } from "../command.js";
import { summaryOutcome } from "../sampling.js";

export const summary: Command = {
  name: "summary",
  operands: ["RUN"],
  summary: "Print the summary of a run again",
  example: "runs/markov-switching-1 --json",
  options: [],
  run: (args) => summaryOutcome(readCurrentSummary(args.operands[0]), args),
};
