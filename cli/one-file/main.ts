import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { SamplerModule } from "../../runtime/sampler.js";
import { readTable } from "../../workflow/inputs/files.js";
import type { Method } from "../../workflow/run/sampling-options.js";
import type { Command } from "../command.js";
import { execute, runCommand } from "../execute.js";
import { oneFileReportHint } from "../report-hint.js";
import { fitAloud, RUN_OPTIONS, runSettings, summaryOutcome } from "../sampling.js";

const FIXED = "It is fixed when compiling: give it to `stickle compile`.";

/** `node sampler.mjs DATA`, which is `stickle fit` with the model settled. */
export function main(module: SamplerModule, script: string, method: Method): Promise<void> {
  const command: Command = {
    name: basename(script),
    operands: ["[DATA]"],
    summary: `Sample the posterior of ${module.description.name}, print a summary and write a run folder`,
    example: "data.csv --draws 2000 --out my-run",
    options: [...RUN_OPTIONS],
    refusals: { set: FIXED, without: FIXED, method: FIXED },
    async run(args) {
      const sampler = { module, code: readFileSync(script, "utf8"), warnings: [] };
      const settings = { ...runSettings(args), method };
      const path = args.operands.at(0);
      const table = path === undefined ? undefined : await readTable(path, settings);
      const { folder, summary } = await fitAloud(sampler, table, settings);
      return { ...summaryOutcome(summary, args), next: oneFileReportHint(folder) };
    },
  };
  const argv = process.argv.slice(2);
  return execute(argv, () => runCommand(command, argv, `node ${command.name}`));
}
