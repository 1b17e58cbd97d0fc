import type { SeriesDescription } from "../../runtime/description.js";
import { hasParts, readFormulas, type WrittenFormula } from "../data/bindings.js";
import { readTraced, type Reading } from "../data/dataset.js";
import { columnsOf, withoutMissing } from "../data/missing.js";
import type { Table } from "../data/table.js";
import { readTimeline, type Timeline } from "../data/timeline.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import { onBehalfOf, type Candidate } from "./candidates.js";
import { dealOut, type Scoped } from "./scopes.js";
import type { CompareOptions } from "./settings.js";
import {
  describeVariables,
  FACTORS,
  isSameValue,
  valueAt,
  variablesOf,
  type Value,
  type Variable,
} from "./variables.js";

/** A candidate with its data. */
export interface Bound extends Candidate, Reading {
  /** Those that are scored. */
  variables: Variable[];
}

interface Unread {
  candidate: Candidate;
  binds: Map<string, Scoped<string>>;
}

/** Reads each candidate's data, and settles which of its variables are scored. */
export function bindCandidates(
  candidates: readonly Candidate[],
  given: Table,
  options: CompareOptions,
): Bound[] {
  const holders = candidates.map((candidate) => ({
    source: candidate.source,
    names: seriesOf(candidate).map(({ name }) => name),
  }));
  const dealt = dealOut("--bind", "data named", options.bind ?? {}, holders);
  const unread = candidates.map((candidate, at) => ({ candidate, binds: dealt[at] }));
  const table = sharedRows(unread, given, options);
  const target = findTarget(unread, table, options);
  return unread.map((one) => {
    const reading = read(one, table, options, target);
    const hasFactors = one.candidate.sampler.module.description.factors === "rows";
    if (hasFactors && target) {
      throw new UserError(
        `${one.candidate.name} has a factor over the rows, which cannot be scored apart from the rest of a row.`,
        "Leave --target out.",
      );
    }
    const variables = [...variablesOf(reading), ...(hasFactors ? [FACTORS] : [])];
    if (variables.length === 0) {
      throw new UserError(
        `${one.candidate.name} models no data, so it has nothing to score.`,
        "Give a `data` name a distribution with `~`.",
      );
    }
    const bound = { ...one.candidate, ...reading, variables };
    return target ? narrowedTo(target, bound) : bound;
  });
}

/** Every model gets the same rows, so `--drop-missing` removes those that any of them lacks. */
function sharedRows(unread: Unread[], given: Table, options: CompareOptions): Timeline {
  const groupingOf = ({ candidate }: Unread): string | undefined =>
    candidate.sampler.module.description.sequenceColumn;
  const first = unread.find(groupingOf) ?? unread[0];
  const table = onBehalfOf(first.candidate, () => readTimeline(given, groupingOf(first)));
  if (!table.format.dropMissing) return table;
  const target = findTarget(unread, table, options);
  const columns = unread.flatMap((one) => {
    const { timeline, bindings } = read(one, table, options, target);
    return columnsOf(bindings).map((column) => table.columns[timeline.columns.indexOf(column)]);
  });
  return withoutMissing(table, [...new Set(columns)]);
}

function seriesOf({ sampler }: Candidate): SeriesDescription[] {
  return sampler.module.description.series;
}

/** The series of a model that draws one number or label a row. */
function soleSeriesOf(candidate: Candidate): SeriesDescription | undefined {
  const modelled = seriesOf(candidate).filter((series) => series.modelled);
  return modelled.length === 1 && !hasParts(modelled[0]) ? modelled[0] : undefined;
}

/** A univariate model takes the target, unless a binding that it can use says otherwise. */
function read(
  { candidate, binds }: Unread,
  table: Table,
  { from, to }: CompareOptions,
  target?: readonly WrittenFormula[],
): Reading {
  return onBehalfOf(candidate, () => {
    const bind = Object.fromEntries([...binds].map(([name, { value }]) => [name, value]));
    const name = soleSeriesOf(candidate)?.name;
    if (name !== undefined && !binds.get(name)?.isOwn) {
      const option = `--bind ${name}=${bind[name]}`;
      const offered = binds.has(name) ? readFormulas(table, bind[name].trim(), option).length : 0;
      if (offered !== 1 && target?.length === 1) bind[name] = target[0].text;
      else if (offered > 1) {
        throw new UserError(
          `${option} gives ${plural(offered, "value")} a row, but the model takes one.`,
          `Name the one that all models are scored on, as in --target '${name}[1]'.`,
        );
      }
    }
    return readTraced(table, candidate.sampler.module.description, { bind, from, to });
  });
}

/** A name in the models comes before a column, and a joint model's name before a univariate one's. */
function findTarget(
  unread: Unread[],
  table: Table,
  options: CompareOptions,
): WrittenFormula[] | undefined {
  if (options.target === undefined) return undefined;
  const text = String(options.target).trim();
  const name = text.replace(/\s/g, "");
  const series = name.replace(/\[[\d,]*\]$/, "");
  const owners = unread.filter(({ candidate }) =>
    seriesOf(candidate).some((one) => one.modelled && one.name === series),
  );
  const owner = owners.find(({ candidate }) => !soleSeriesOf(candidate)) ?? owners.at(0);
  if (!owner) return readFormulas(table, text, `--target ${text}`);
  const parts = variablesOf(read(owner, table, options)).filter((one) => one.series === series);
  const chosen = parts.filter((part) => name === series || part.name === name);
  if (chosen.length > 0) return chosen.map(({ formula }) => formula);
  throw new UserError(
    `--target ${text}: ${owner.candidate.name} has no such element.`,
    `Choose from ${describeVariables(parts)}.`,
  );
}

function narrowedTo(target: readonly WrittenFormula[], bound: Bound): Bound {
  const variables = target.map((formula) => {
    const found = bound.variables.find((variable) => holds(bound, variable, formula));
    if (found) return found;
    throw new UserError(
      `${bound.name} does not model the target, ${formula.text}: it models ${describeVariables(bound.variables)}.`,
      `Make one of those the --target, or give this model the target with --bind '${bound.source.name}:${bound.variables[0].series}=...'.`,
    );
  });
  const leftOut = bound.variables.filter((variable) => !variables.includes(variable));
  const split = variables.find(
    ({ series }) =>
      !bound.traits.get(series)?.isSeparable && leftOut.some((other) => other.series === series),
  );
  if (!split) return { ...bound, variables: [...new Set(variables)] };
  throw new UserError(
    `${bound.name} cannot score ${split.name} apart from the rest of ${split.series}.`,
    `Only a Normal or StudentT vector, or one drawn element by element, can be split. Score all of it with --target ${split.series}.`,
  );
}

/** By its values, so that the spelling of a formula does not matter. */
function holds(bound: Bound, variable: Variable, formula: WrittenFormula): boolean {
  const own = variable.formula;
  if (own.column && formula.column) return own.column === formula.column;
  if (own.isRanked !== formula.isRanked) return false;
  // A formula gives its values before they are ranked.
  const ownAt = (tableRow: number, row: number): Value =>
    own.isRanked ? own.at(tableRow) : valueAt(bound, variable, row);
  return bound.tableRows.every(
    (tableRow, row) =>
      tableRow < formula.lost || isSameValue(ownAt(tableRow, row), formula.at(tableRow)),
  );
}
