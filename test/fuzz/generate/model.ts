import { ruleNames } from "../../../compiler/index.js";
import { matrixLaw, vectorLaw } from "./arrays.js";
import { HOSTILE_COMMENTS } from "./awkward.js";
import { type Choices, composed } from "./choices.js";
import { type Column, type Domain, Draft, type Scope } from "./draft.js";
import { addGroups, addLabelProcess, probabilities } from "./labels.js";
import { countLaw, scalarLaw } from "./laws.js";
import { defined, scalar } from "./scalars.js";
import { withTransforms } from "./transforms.js";

/** A valid model, and how to try it. */
export interface Case {
  source: string;
  without: string[];
  columns: Column[];
  sequenceLengths: number[];
  /** The share of modelled cells to empty. */
  missing: number;
  seed: number;
}

function declareSeries(draft: Draft): Column {
  const { choices, t } = draft;
  const [domain, size] = choices.choose<[Domain, number]>(
    [10, () => ["real", 1]],
    [3, () => ["count", 1]],
    [1.5, () => ["positive", 1]],
    [0.5, () => ["unit", 1]],
    [1.5, () => ["category", 3]],
    [2.5, () => ["vector", choices.among([2, 3])]],
    [0.6, () => ["matrix", 2]],
  );
  const column = draft.column("y", domain, size, true);
  offer(draft, column, `${t}-1`);
  choices.maybe(0.2, () => offer(draft, column, `${t}-2`));
  return column;
}

/** Lets later lines read the series at this row. */
function offer(draft: Draft, { name, domain }: Column, row: string): void {
  const cell = `${name}[${row}]`;
  const element = { vector: "[2]", matrix: "[1, 2]" }[domain as string] ?? "";
  if (domain === "category") draft.conditions.push(`${cell} == "a"`);
  else draft.observed.push(cell + element);
}

function lawOf(draft: Draft, { name, domain, size }: Column): (scope: Scope) => string {
  if (domain === "count") return (scope) => countLaw(draft, scope);
  if (domain === "vector") return (scope) => vectorLaw(draft, scope, size);
  if (domain === "matrix") return (scope) => matrixLaw(draft, scope, size, "Wishart");
  if (domain === "category") {
    const levels = draft.dimension(size, `levels(${name})`);
    return (scope) => `Categorical(${probabilities(draft, scope, levels)})`;
  }
  const rounding = draft.choices.maybe(0.15, () => draft.choices.among(["0.1", "0.01", "0.5"]));
  const kind = domain === "positive" ? "rate" : domain;
  return (scope) => scalarLaw(draft, scope, kind) + (rounding ? ` rounded ${rounding}` : "");
}

function modelSeries(draft: Draft, column: Column): void {
  const { choices, t, lines } = draft;
  const { name, domain } = column;
  const law = lawOf(draft, column);
  lines.push(`${name}[${t}] ~ ${law(draft.rowScope(choices.among([1, 2, 2, 3, 3])))}`);
  choices.choose(
    [10, () => 0],
    [1, () => lines.push(`${name}[first] ~ ${law({ free: [], selectors: [], depth: 1 })}`)],
    [(domain === "real" || domain === "count") && 1, () => lines.push(`${name}[before] = 0`)],
  );
  offer(draft, column, t);
}

/** A mean that depends on its own last error, which ties a recursion to the data. */
function modelWithErrors(draft: Draft, column: Column): void {
  const { t, lines } = draft;
  const scope = draft.rowScope(2);
  const error = draft.name("err");
  const feedback = `tanh(${scalar(draft, scope, "tame")}) * ${error}[${t}-1]`;
  const mean = defined(draft, scope, `${feedback} + (${scalar(draft, scope, "real")})`);
  lines.push(`${error}[before] = 0`, `${error}[${t}] = ${column.name}[${t}] - ${mean}`);
  lines.push(`${column.name}[${t}] ~ Normal(${mean}, var: ${scalar(draft, scope, "variance")})`);
  offer(draft, column, t);
}

function addSeries(draft: Draft, column: Column): void {
  draft.choices.choose(
    [12, () => modelSeries(draft, column)],
    [column.domain === "real" && 1, () => modelWithErrors(draft, column)],
  );
}

function textOf(draft: Draft): string {
  const { choices } = draft;
  const statements = draft.statements();
  choices.maybe(0.2, () => statements.reverse());
  choices.maybe(0.3, () => {
    statements.unshift(`# ${choices.among(HOSTILE_COMMENTS)}`);
    statements.push(`${statements.pop()} # ${choices.among(HOSTILE_COMMENTS)}`);
  });
  return `${statements.join("\n")}\n`;
}

export function composeCase(choices: Choices): Case {
  const draft = new Draft(choices);
  const series = declareSeries(draft);
  choices.maybe(0.15, () => addGroups(draft));
  choices.maybe(0.75, () => addLabelProcess(draft));
  choices.maybe(0.2, () => addLabelProcess(draft));
  addSeries(draft, series);
  choices.maybe(0.15, () => addSeries(draft, declareSeries(draft)));
  choices.maybe(0.2, () => {
    const shared = { free: [], selectors: [], depth: 1 };
    const overRows = (): string =>
      `mean(${scalar(draft, draft.rowScope(1), "real")} for ${draft.t})`;
    defined(draft, shared, choices.maybe(0.3, overRows) ?? scalar(draft, shared, "real"));
  });
  const without = choices.choose<string[]>(
    [14, () => []],
    [5, () => ruleNames.filter(() => choices.chance(0.3))],
    [1, () => ["all"]],
  );
  const plain = {
    source: textOf(draft),
    without,
    columns: draft.columns,
    sequenceLengths: draft.hasSequences ? [4, 6, 3] : [choices.among([8, 5, 12])],
    missing: choices.maybe(0.35, () => 0.25) ?? 0,
    seed: 1 + choices.among([0, 1, 2, 3, 4, 5, 6, 7]),
  };
  return { ...plain, source: withTransforms(draft, plain.source) };
}

export const cases = composed(composeCase);
