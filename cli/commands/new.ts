import { existsSync } from "node:fs";
import { bundledPath } from "../../workflow/inputs/bundled.js";
import { readText, writeText } from "../../workflow/inputs/files.js";
import { UserError } from "../../workflow/base/user-error.js";
import type { Command } from "../command.js";

export const newModel: Command = {
  name: "new",
  operands: ["NAME"],
  summary: "Copy a bundled model out to edit",
  example: "sticky-hdp-hmm -o my-model.stk",
  options: [{ name: "out", short: "o", value: "FILE", help: "Where to write it (NAME.stk)" }],
  run(args) {
    const [name] = args.operands;
    const original = readText(bundledPath("model", name, "There is no"));
    const file = args.text("out") ?? `${name}.stk`;
    if (existsSync(file)) throw new UserError(`${file} already exists.`, "Name another with -o.");
    // The example in the copy should fit the copy, not the bundled model.
    const text = original.replace(`stickle fit ${name} `, () => `stickle fit ${file} `);
    writeText(file, text);
    const example = /^# (Try: .*)/m.exec(text)?.[1] ?? "";
    return { text: `Wrote ${file}\n${example}`, json: { file } };
  },
};
