import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import { placeOfRow } from "../data/sequences.js";
import type { Entry } from "./entries.js";
import {
  describeVariables,
  FACTORS,
  isSameValue,
  valueAt,
  type Value,
  type Variable,
} from "./variables.js";

/** Refuses to rank scores that are not of the same thing. Names play no part in it. */
export function requireAgreement(entries: readonly Entry[]): void {
  // Every pair, since a rounded model can meet two that cannot meet each other.
  entries.forEach((a, at) => entries.slice(at + 1).forEach((b) => requireSameScore(a, b)));
}

function requireSameScore(a: Entry, b: Entry): void {
  requireFactorsInBoth(a, b);
  requireSameCount(a, b);
  requireSameRows(a, b);
  const unmatched = [...b.variables];
  for (const variable of a.variables) {
    const at = unmatched.findIndex((one) => firstDifference(a, variable, b, one) < 0);
    if (at < 0) throw differentValues(a, variable, b, unmatched[0]);
    requireSameMeasure(a, variable, b, unmatched.splice(at, 1)[0]);
  }
}

function requireFactorsInBoth(a: Entry, b: Entry): void {
  const [weighed, ...others] = [a, b].filter(({ variables }) => variables.includes(FACTORS));
  if (!weighed || others.length > 0) return;
  throw new UserError(
    `The models score different data: ${weighed.name} scores a factor, and ${(weighed === a ? b : a).name} has none.`,
    "Compare them in separate runs. The score of one model in a pool is the sum of its column over the same rows.",
  );
}

function requireSameCount(a: Entry, b: Entry): void {
  if (a.variables.length === b.variables.length) return;
  const [fewer, more] = a.variables.length < b.variables.length ? [a, b] : [b, a];
  const texts = fewer.variables.map(({ formula }) => formula.text);
  const shared = more.variables.find(({ formula }) => texts.includes(formula.text));
  throw new UserError(
    `The models score different data: ${a.name} scores ${describeVariables(a.variables)}, ` +
      `but ${b.name} scores ${describeVariables(b.variables)}.`,
    `Name a variable that both have, as in --target '${(shared ?? more.variables[0]).name}'.`,
  );
}

function requireSameRows(a: Entry, b: Entry): void {
  for (const [one, other] of [
    [a, b],
    [b, a],
  ]) {
    const scored = new Set(other.scoredRows.map((row) => other.tableRows[row]));
    const extra = one.scoredRows.filter((row) => !scored.has(one.tableRows[row]));
    if (extra.length === 0) continue;
    const row = other.tableRows.indexOf(one.tableRows[extra[0]]);
    const isMissing =
      row >= 0 && other.variables.every((variable) => Number.isNaN(valueAt(other, variable, row)));
    const reason = isMissing
      ? `where ${describeVariables(other.variables)} is missing`
      : "which it needs for its lags";
    throw new UserError(
      `The models score different rows: ${other.name} leaves out ${plural(extra.length, "row")} ` +
        `that ${one.name} scores, first ${placeOfRow(one.dataset, extra[0])}, ${reason}.`,
      isMissing
        ? "Bind the same column or formula for both, or move --score-from or --to past the gap."
        : "Give a --score-from after every sequence has begun, or give the models the same lags. With a line such as `y[before] = 0` a model scores every row.",
    );
  }
}

/** A place among the scored rows, or -1. */
function firstDifference(a: Entry, ofA: Variable, b: Entry, ofB: Variable): number {
  return a.scoredRows.findIndex(
    (row, at) => !isSameValue(valueAt(a, ofA, row), valueAt(b, ofB, b.scoredRows[at])),
  );
}

function differentValues(a: Entry, ofA: Variable, b: Entry, ofB: Variable): UserError {
  const at = firstDifference(a, ofA, b, ofB);
  const show = (value: Value): Value =>
    typeof value === "string" ? value : Number.isNaN(value) ? "nothing" : +value.toPrecision(10);
  const side = (entry: Entry, variable: Variable): string =>
    `${entry.name} has ${show(valueAt(entry, variable, entry.scoredRows[at]))} (${describeVariables([variable])})`;
  return new UserError(
    `The models score different data: at ${placeOfRow(a.dataset, a.scoredRows[at])}, ` +
      `${side(a, ofA)}, but ${side(b, ofB)}.`,
    "Bind the same column or formula for both. To set logs or changes against levels, bind the levels " +
      "and transform them in the model, as in `log(y[t]) ~ ...`, which carries the Jacobian.",
  );
}

function requireSameMeasure(a: Entry, ofA: Variable, b: Entry, ofB: Variable): void {
  const [first, second] = [a.traits.get(ofA.series)?.measure, b.traits.get(ofB.series)?.measure];
  if (!first || !second || first === second) return;
  throw new UserError(
    `The scores of ${ofA.formula.text} cannot be compared: ${a.name} gives it a ${first}, ` +
      `but ${b.name} a ${second}.`,
    "Add `rounded 1` after the continuous distribution, which makes it give each whole number a probability.",
  );
}
