#!/usr/bin/env node
import { didYouMean } from "../workflow/base/did-you-mean.js";
import { UserError } from "../workflow/base/user-error.js";
import type { Command, Outcome } from "./command.js";
import { cancel } from "./commands/cancel.js";
import { check } from "./commands/check.js";
import { compare } from "./commands/compare.js";
import { compile } from "./commands/compile.js";
import { evidence } from "./commands/evidence.js";
import { explain } from "./commands/explain.js";
import { fit } from "./commands/fit.js";
import { fmt } from "./commands/fmt.js";
import { forecast } from "./commands/forecast.js";
import { lsp } from "./commands/lsp.js";
import { models } from "./commands/models.js";
import { newModel } from "./commands/new.js";
import { report } from "./commands/report.js";
import { score } from "./commands/score.js";
import { simulate } from "./commands/simulate.js";
import { summary } from "./commands/summary.js";
import { update } from "./commands/update.js";
import { verify } from "./commands/verify.js";
import { execute, help, runCommand, version } from "./execute.js";
import { overview } from "./help.js";

const COMMANDS: readonly Command[] = [
  check,
  explain,
  compile,
  fit,
  summary,
  report,
  forecast,
  update,
  score,
  compare,
  evidence,
  cancel,
  simulate,
  verify,
  models,
  newModel,
  lsp,
  fmt,
];

function dispatch(argv: string[]): Outcome | Promise<Outcome> {
  const position = argv.findIndex((word) => word !== "--json");
  const name = position < 0 ? "help" : argv[position];
  const rest = argv.toSpliced(position, 1);
  if (name === "--version" || name === "-v") return version();
  if (["help", "--help", "-h"].includes(name)) {
    const topic = COMMANDS.find((command) => rest.includes(command.name));
    return topic ? dispatch([topic.name, "--help"]) : help(overview(COMMANDS));
  }
  const command = COMMANDS.find((one) => one.name === name);
  if (command) return runCommand(command, rest, `stickle ${name}`);
  const names = COMMANDS.map((one) => one.name);
  throw new UserError(
    `"${name}" is not a command.`,
    `${didYouMean(name, names)}Begin with one of ${names.join(", ")}.`,
  );
}

const argv = process.argv.slice(2);
await execute(argv, () => dispatch(argv));
