import { parseArgs } from "node:util";
import { isNumber } from "../workflow/data/cells.js";
import { didYouMean } from "../workflow/base/did-you-mean.js";
import { UserError } from "../workflow/base/user-error.js";
import { COMMON_OPTIONS, type Command, type Option } from "./command.js";
import { ownOptionFor } from "./foreign-options.js";

/** A command line that has been checked against its command. */
export class Arguments {
  readonly operands: string[] = [];
  private readonly values = new Map<string, string[]>();

  /** `invocation` is how the user calls the command, as in `stickle fit`. */
  constructor(command: Command, argv: string[], invocation: string) {
    const options = [...command.options, ...COMMON_OPTIONS];
    const seeHelp = `See \`${invocation} --help\`.`;
    for (const token of tokenise(argv, options)) {
      if (token.kind === "positional") this.operands.push(token.value);
      if (token.kind !== "option") continue;
      const option = options.find(({ name }) => name === token.name);
      if (option) this.add(option, token.value);
      else {
        throw new UserError(
          `${invocation} has no option ${token.rawName}.`,
          command.refusals?.[token.name] ?? guessAt(token.name, command, options) + seeHelp,
        );
      }
    }
    checkOperands(command, this.operands, invocation);
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  text(name: string): string | undefined {
    return this.values.get(name)?.[0];
  }

  all(name: string): string[] {
    return this.values.get(name) ?? [];
  }

  /** `--save s,h` and `--save s --save h` are the same. */
  list(name: string): string[] {
    return [...new Set(this.all(name).flatMap((value) => value.trim().split(/\s*,\s*/)))];
  }

  wholeNumber(name: string): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parseWholeNumber(text, `--${name}`);
  }

  number(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined || isNumber(text)) return text === undefined ? text : Number(text);
    throw new UserError(`--${name} cannot be ${text}.`, "Give a number, such as 0.2 or 10.");
  }

  /** The values of a repeated `--option NAME=VALUE`. */
  assignments<Value>(
    name: string,
    parse: (text: string, option: string) => Value,
    written: string[] = this.all(name),
  ): Record<string, Value> {
    const values = new Map<string, Value>();
    for (const assignment of written) {
      const [, key, text] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(assignment) ?? [];
      if (key === undefined) {
        throw new UserError(
          `--${name} ${assignment} is incomplete.`,
          `Write --${name} NAME=VALUE.`,
        );
      }
      if (values.has(key)) throw new UserError(`--${name} gives ${key} twice.`, "Keep one.");
      values.set(key, parse(text.trim(), `--${name} ${key}`));
    }
    return Object.fromEntries(values);
  }

  private add({ name, value: placeholder, repeats }: Option, value: string | undefined): void {
    if (placeholder === undefined && value !== undefined) {
      throw new UserError(`--${name} takes no value.`, `Write just --${name}.`);
    }
    if (placeholder !== undefined && (!value || value.startsWith("--"))) {
      throw new UserError(`--${name} needs a value.`, `Write --${name} ${placeholder}.`);
    }
    if (placeholder !== undefined && this.has(name) && !repeats) {
      throw new UserError(`--${name} is given twice.`, "Keep one.");
    }
    this.values.set(name, [...this.all(name), value ?? ""]);
  }
}

/** The start of a hint for an option that the command lacks. */
function guessAt(wrong: string, { operands }: Command, options: Option[]): string {
  const operand = wrong.toUpperCase();
  if (operands.some((one) => one.replace(/\W/g, "") === operand))
    return `Give ${operand} with no option before it. `;
  const names = options.map(({ name }) => `--${name}`);
  const renamed = `--${ownOptionFor(wrong)}`;
  return didYouMean(names.includes(renamed) ? renamed : `--${wrong}`, names);
}

export function parseWholeNumber(text: string, option: string): number {
  if (/^\d+(e\d+)?$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new UserError(`${option} cannot be ${text}.`, "Give a whole number, such as 4 or 2000.");
}

type Token = NonNullable<ReturnType<typeof parseArgs>["tokens"]>[number];

function tokenise(args: string[], options: Option[]): Token[] {
  const entries = options.map(({ name, short, value }) => [
    name,
    { type: value === undefined ? "boolean" : "string", ...(short && { short }) },
  ]);
  return parseArgs({ args, options: Object.fromEntries(entries), strict: false, tokens: true })
    .tokens;
}

function checkOperands({ operands, example }: Command, given: string[], invocation: string): void {
  const absent = operands.at(given.length);
  if (absent !== undefined && !absent.startsWith("[")) {
    throw new UserError(
      `${invocation} needs ${absent.replace("...", "")}.`,
      `For example: ${invocation} ${example}`,
    );
  }
  if (given.length > operands.length && !operands.some((operand) => operand.endsWith("..."))) {
    throw new UserError(
      `${invocation} did not expect "${given[operands.length]}".`,
      `Write \`${[invocation, ...operands].join(" ")} [options]\`, and quote a value that has spaces.`,
    );
  }
}
