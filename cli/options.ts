import { isNumber } from "../workflow/data/cells.js";
import type { DataOptions } from "../workflow/data/dataset.js";
import type { ModelOptions } from "../workflow/inputs.js";
import { checkedMethod, type Method } from "../workflow/sampling-options.js";
import { UserError } from "../workflow/user-error.js";
import type { Arguments } from "./arguments.js";
import type { Option } from "./command.js";

export const SET: Option = {
  name: "set",
  value: "NAME=VALUE",
  repeats: true,
  help: "Override a const, as in K=3 or K=inf",
};

export const METHOD: Option = {
  name: "method",
  value: "mcmc|smc",
  help: "Chains (mcmc), or sequential passes from the prior (smc)",
};

/** The options that decide which sampler a model gets. */
export const PLAN_OPTIONS: readonly Option[] = [
  SET,
  {
    name: "without",
    value: "RULE,...",
    repeats: true,
    help: 'Use generic kernels in place of these rules, or of "all"',
  },
  METHOD,
];

export const DATA_OPTIONS: readonly Option[] = [
  {
    name: "bind",
    value: "NAME=FORMULA",
    repeats: true,
    help: "The columns for a data name: y=rate, 'y=diff(log(p))', 'y=[a, b]'",
  },
  { name: "from", value: "DATE", help: "The first row: a date, or a row number without dates" },
  { name: "to", value: "DATE", help: "The last row, included" },
];

/** A command that does not act on `--method smc` refuses it. */
export function modelOptions(args: Arguments, takesMethod: boolean = false): ModelOptions {
  if (methodOption(args) === "smc" && !takesMethod) {
    throw new UserError(
      "--method smc applies only to fit, compile and explain.",
      "Leave it out: the sweep that a sequential pass moves by is the same.",
    );
  }
  return { set: args.assignments("set", parseConstant), without: args.list("without") };
}

export function methodOption(args: Arguments): Method {
  return checkedMethod(args.text("method"));
}

export function dataOptions(args: Arguments): DataOptions {
  return { bind: args.assignments("bind", String), from: args.text("from"), to: args.text("to") };
}

export function requireOnly(args: Arguments, name: string, available: string): void {
  const value = args.text(name) ?? available;
  if (value === available) return;
  throw new UserError(
    `--${name} ${value} is not available in this version.`,
    `Use --${name} ${available}, which is the default.`,
  );
}

function parseConstant(text: string, option: string): number {
  if (text === "inf") return Infinity;
  if (isNumber(text)) return Number(text);
  throw new UserError(
    `${option} cannot be ${text}.`,
    "Give one number, or inf. Repeat --set for another constant.",
  );
}
