// How a command differs from the run that it is to go on with. Each difference is a sentence.
import { formatModel } from "../../grammar/index.js";
import type { ModelDescription } from "../../runtime/description.js";
import type { Series } from "../../runtime/sampler.js";
import { checkedMethod, type SamplingOptions } from "../run/sampling-options.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";
import type { StoredOptions } from "../run/checkpoint.js";
import type { Manifest } from "./manifest.js";

function linesOf(text: string): string[] {
  return text.split(/\r?\n/);
}

/** Layout aside, so that formatting a model does not part it from its runs. */
export function isSameText(first: string, second: string): boolean {
  const plain = (text: string): string => linesOf(formatModel(text).text).join("\n");
  return first === second || plain(first) === plain(second);
}

function differing(what: string, stored: unknown, given: unknown): string[] {
  if (given === undefined || given === stored) return [];
  return [`${what} is ${stored} in the run and ${given} here.`];
}

function listText(names: readonly string[]): string {
  return [...new Set(names)].sort().join() || "empty";
}

export function modelDifferences(stored: ModelDescription, given: ModelDescription): string[] {
  if (!isSameText(stored.source, given.source)) {
    const [old, now] = [linesOf(stored.source), linesOf(given.source)];
    const line = [...old, undefined].findIndex((text, at) => text !== now[at]);
    return [`The model's text differs from the run's model.stk, first on line ${line + 1}.`];
  }
  return [
    ...Object.entries(stored.constants).flatMap(([name, value]) =>
      differing(`The constant ${name}`, value ?? "inf", given.constants[name] ?? "inf"),
    ),
    ...differing("--without", listText(stored.switches.without), listText(given.switches.without)),
  ];
}

/** An option that is not given is the run's. Those of length are left to `lengthened`. */
export function optionDifferences(stored: StoredOptions, given: SamplingOptions): string[] {
  const { method, effort, save = [] } = given;
  return [
    ...differing("--method", stored.smc ? "smc" : "mcmc", method && checkedMethod(method)),
    ...(["chains", "warmup", "thin", "seed"] as const).flatMap((name) =>
      differing(`--${name}`, stored[name], given[name]),
    ),
    ...differing("--effort", stored.smc?.effort ?? "not set", effort),
    ...(save.length > 0 ? differing("--save", listText(stored.save), listText(save)) : []),
  ];
}

/** The first difference in what the model is given. How the file spells it does not matter. */
export function dataDifferences(stored: Dataset, given: Dataset): string[] {
  const span = ({ data, rowNames }: Dataset): string =>
    `${plural(data.rows, "row")} (${rowNames[0]} to ${rowNames.at(-1)})`;
  if (stored.data.rows !== given.data.rows)
    return [`The data have ${span(stored)} in the run and ${span(given)} here.`];
  const renamed = stored.rowNames.findIndex((name, row) => name !== given.rowNames[row]);
  if (renamed >= 0)
    return differing(`Row ${renamed + 1}`, stored.rowNames[renamed], given.rowNames[renamed]);
  if (stored.data.sequenceStarts.join() !== given.data.sequenceStarts.join())
    return ["The rows fall into different sequences."];
  return Object.entries(stored.data.series).flatMap(([name, old]) => {
    const now = given.data.series[name];
    if (old.size !== now.size) return differing(`The size of ${name}`, old.size, now.size);
    const cell = old.values.findIndex((_, at) => cellOf(old, at) !== cellOf(now, at));
    if (cell < 0) return [];
    const row = stored.rowNames[Math.floor(cell / (old.values.length / stored.data.rows))];
    return differing(
      `At ${stored.rowHeading} ${row}, ${name}`,
      cellOf(old, cell),
      cellOf(now, cell),
    );
  });
}

function cellOf({ values, levels }: Series, cell: number): string | number {
  if (Number.isNaN(values[cell])) return "missing";
  return levels ? `"${levels[values[cell] - 1]}"` : values[cell];
}

/** Stored states mean nothing to a sampler whose quantities are laid out otherwise. */
export function requireSameLayout(
  folder: string,
  { description: fitted, versions }: Manifest,
  description: ModelDescription,
): void {
  // Only what states depend on, so that a later release may describe more.
  const layoutOf = ({ quantities, lagRows }: ModelDescription): string =>
    JSON.stringify([
      lagRows,
      quantities.map(({ name, role, axes, labelsOf }) => [name, role, axes, labelsOf]),
    ]);
  if (layoutOf(fitted) === layoutOf(description)) return;
  throw new UserError(
    `The run in ${folder}, made by Stickle ${versions.stickle}, lays its model out differently from this version.`,
    "Fit the model again.",
  );
}
