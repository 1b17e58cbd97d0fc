import { extname } from "node:path";
import {
  compileOneFile,
  compileTypeScript,
  formatDiagnostics,
} from "../../workflow/compile/compile.js";
import { writeText } from "../../workflow/inputs/files.js";
import { loadModel } from "../../workflow/inputs/load.js";
import { UserError } from "../../workflow/base/user-error.js";
import type { Command } from "../command.js";
import { note } from "../execute.js";
import { methodOption, modelOptions, PLAN_OPTIONS } from "../options.js";

const COMPILERS = new Map([
  [".ts", compileTypeScript],
  [".mts", compileTypeScript],
  [".mjs", compileOneFile],
]);

export const compile: Command = {
  name: "compile",
  operands: ["MODEL"],
  summary: "Write the sampler as TypeScript, or as one file that depends on nothing",
  example: "sticky-hdp-hmm -o sampler.mjs",
  options: [
    {
      name: "out",
      short: "o",
      value: "FILE",
      help: "NAME.ts or NAME.mjs (TypeScript on standard output)",
    },
    ...PLAN_OPTIONS,
  ],
  async run(args) {
    const file = args.text("out");
    const compileTo = COMPILERS.get(file === undefined ? ".ts" : extname(file));
    if (!compileTo) {
      throw new UserError(
        `-o ${file} does not say which form to write.`,
        "End the name in .ts for TypeScript, or in .mjs for one file that runs on its own.",
      );
    }
    const source = loadModel(args.operands[0]);
    const { code, warnings } = await compileTo(source, {
      ...modelOptions(args),
      method: methodOption(args),
    });
    note(formatDiagnostics(warnings, source));
    if (file === undefined) return { text: code, json: { code, diagnostics: warnings } };
    writeText(file, code);
    return { text: `Wrote ${file}`, json: { file, diagnostics: warnings } };
  },
};
