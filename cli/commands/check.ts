import { checkSource, formatDiagnostics } from "../../workflow/compile/compile.js";
import { loadModel } from "../../workflow/inputs/load.js";
import { plural } from "../../workflow/base/text.js";
import type { Command } from "../command.js";
import { note } from "../execute.js";
import { modelOptions, SET } from "../options.js";

export const check: Command = {
  name: "check",
  operands: ["MODEL..."],
  summary: "Show every mistake in the models",
  example: "my-model.stk --set K=3",
  options: [SET],
  run(args) {
    const options = modelOptions(args);
    const models = args.operands.map(loadModel).map((source) => {
      const diagnostics = checkSource(source, options);
      if (diagnostics.length > 0) note(`${formatDiagnostics(diagnostics, source)}\n`);
      const errors = diagnostics.filter(({ severity }) => severity === "error").length;
      return {
        file: source.file,
        error_count: errors,
        warning_count: diagnostics.length - errors,
        diagnostics,
      };
    });
    const lines = models.map(
      ({ file, error_count: errors, warning_count: warnings }) =>
        `${file}: ${errors > 0 ? plural(errors, "mistake") : "no mistakes"}` +
        (warnings > 0 ? `, ${plural(warnings, "warning")}` : ""),
    );
    const failed = models.some(({ error_count }) => error_count > 0);
    return { text: lines.join("\n"), json: { ok: !failed, models }, failed };
  },
};
