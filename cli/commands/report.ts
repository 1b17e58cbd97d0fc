import { writeReport } from "../../workflow/report/report.js";
import type { Command } from "../command.js";
import { warn } from "../execute.js";

export const report: Command = {
  name: "report",
  operands: ["RUN"],
  summary: "Draw a run or a comparison as one web page",
  example: "runs/markov-switching-1 -o page.html",
  options: [{ name: "out", short: "o", value: "FILE", help: "The page (RUN/report.html)" }],
  async run(args) {
    const written = await writeReport(args.operands[0], { out: args.text("out") });
    warn(written.warnings);
    return { text: `Wrote the report to ${written.file}. Open it in a browser.`, json: written };
  },
};
