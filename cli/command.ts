import type { Arguments } from "./arguments.js";

export interface Option {
  name: string;
  short?: string;
  /** What `--help` calls the value. A switch has none. */
  value?: string;
  repeats?: boolean;
  help: string;
}

/** What a command has to say on standard output, in both forms. */
export interface Outcome {
  text: string;
  json: unknown;
  /** Set if the command did its job and found mistakes. */
  failed?: boolean;
  /** What to do next. It comes last, on standard error. */
  next?: string;
}

export interface Command {
  name: string;
  /** As in `MODEL [DATA]` or `MODEL...`. */
  operands: string[];
  summary: string;
  /** What follows the command's name. */
  example: string;
  options: Option[];
  /** The way out for options that this command lacks and a user may well try. */
  refusals?: Record<string, string>;
  run(args: Arguments): Outcome | Promise<Outcome>;
}

export const COMMON_OPTIONS: readonly Option[] = [
  { name: "json", help: "Print one JSON document and nothing else" },
  { name: "help", short: "h", help: "Show this help" },
];
