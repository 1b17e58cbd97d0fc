import { constants } from "node:os";
import type { Diagnostic } from "../compiler/api.js";
import { BUILD } from "../workflow/base/build.js";
import { Arguments } from "./arguments.js";
import type { Command, Outcome } from "./command.js";
import { commandHelp } from "./help.js";

const USER_MISTAKE = 1;
export const OWN_FAULT = 2;
/** As in a shell, the signal's number is added to it. */
const STOPPED_BY_SIGNAL = 128;

/** Known by name, since a one-file sampler carries its own copy of each class. */
const USER_ERRORS: readonly string[] = ["UserError", "ModelError", "SamplingError"];

/** A command saved its work and ended, because a signal asked it to. */
export class Stopped extends Error {
  constructor(
    readonly signal: NodeJS.Signals,
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}

export function runCommand(
  command: Command,
  argv: string[],
  invocation: string,
): Outcome | Promise<Outcome> {
  if (argv.includes("--help") || argv.includes("-h")) return help(commandHelp(command, invocation));
  if (argv.includes("--version")) return version();
  return command.run(new Arguments(command, argv, invocation));
}

export function help(text: string): Outcome {
  return { text, json: { help: text } };
}

export function version(): Outcome {
  return { text: BUILD.version, json: { version: BUILD.version } };
}

/** Prints the outcome or the error, and sets the exit status. */
export async function execute(
  argv: string[],
  action: () => Outcome | Promise<Outcome>,
): Promise<void> {
  const print = ({ text, json }: Outcome): void => {
    const output = argv.includes("--json") ? JSON.stringify(json, null, 2) : text.trimEnd();
    if (output) process.stdout.write(`${output}\n`);
  };
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader that has seen enough, such as `head`, is no failure.
    if (error.code === "EPIPE") return;
    note(`error: Cannot write the output: ${error.message}.`);
    process.exitCode = USER_MISTAKE;
  });
  process.stderr.on("error", () => undefined);
  try {
    const outcome = await action();
    if (outcome.failed) process.exitCode = USER_MISTAKE;
    print(outcome);
    if (outcome.next) note(`\n${outcome.next}`);
  } catch (thrown) {
    print({ text: "", json: { error: report(thrown) } });
  }
}

/** Progress, warnings and errors stay off standard output. */
export function note(text: string): void {
  if (text) process.stderr.write(`${text}\n`);
}

interface Failure {
  message: string;
  hint?: string;
  diagnostics?: Diagnostic[];
}

function report(thrown: unknown): Failure {
  const error: Error & Failure = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { message, hint, diagnostics } = error;
  if (error instanceof Stopped) {
    process.exitCode = STOPPED_BY_SIGNAL + constants.signals[error.signal];
    note(`${message}\n  ${hint}`);
    return { message, hint };
  }
  if (USER_ERRORS.includes(error.name)) {
    process.exitCode = USER_MISTAKE;
    note(diagnostics ? message : `error: ${message}\n  ${hint}`);
    return { message, hint, diagnostics };
  }
  process.exitCode = OWN_FAULT;
  const apology = `This is a fault in Stickle ${BUILD.version}. Please report it, with the model.`;
  note(`${error.stack}\n\n${apology}`);
  return { message, hint: apology };
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) note(`Warning: ${warning}`);
}
