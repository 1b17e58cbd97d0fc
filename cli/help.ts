import { COMMON_OPTIONS, type Command } from "./command.js";

/** Names on the left, and what they mean lined up on the right. */
function definitions(entries: (readonly [string, string])[]): string {
  const width = Math.max(...entries.map(([term]) => term.length));
  return entries.map(([term, meaning]) => `  ${term.padEnd(width)}  ${meaning}`).join("\n");
}

export function commandHelp(command: Command, invocation: string): string {
  const options = [...command.options, ...COMMON_OPTIONS].map(
    ({ name, short, value, help }) =>
      [`${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`, help] as const,
  );
  return [
    `Usage: ${[invocation, ...command.operands].join(" ")} [options]`,
    `${command.summary}.`,
    `Options:\n${definitions(options)}`,
    `Example:\n  ${invocation} ${command.example}`,
  ].join("\n\n");
}

export function overview(commands: readonly Command[]): string {
  const lines = commands.map(
    ({ name, operands, summary }) => [[name, ...operands].join(" "), summary] as const,
  );
  return [
    "Stickle compiles Bayesian models of regimes, breaks and clusters to samplers, and runs them.",
    "Usage: stickle COMMAND [options]",
    `Commands:\n${definitions(lines)}`,
    "MODEL is a .stk file or a bundled model's name; DATA is a CSV, JSON or .xlsx file, - for\nstandard input, or a bundled data set's name.\n" +
      "`stickle COMMAND --help` lists a command's options, and `stickle --version` gives the version.",
    "Example:\n  stickle fit markov-switching hamilton_gnp",
  ].join("\n\n");
}
