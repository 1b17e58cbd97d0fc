import { matrix, vector } from "./arrays.js";
import {
  type Draft,
  type Kind,
  type Scope,
  comprehension,
  deeper,
  formula,
  operand,
  subscripted,
} from "./draft.js";
import { parameter, reusable, reuse } from "./parameters.js";
import { latentPath, recursion } from "./paths.js";

const NUMBERS: Record<Kind, string[]> = {
  real: ["0", "1", "-0.5", "2"],
  tame: ["0.5", "0", "-0.3"],
  variance: ["1", "0.5", "2"],
  rate: ["1", "2", "1.5"],
  unit: ["0.3", "0.5", ".8"],
};

/** The types of variable that can stand for each kind. A `weight` may be very near 0. */
const STAND_INS: Record<Kind, string[]> = {
  real: ["real", "tame", "variance", "rate", "unit", "weight"],
  tame: ["tame", "unit"],
  variance: ["variance", "rate"],
  rate: ["rate", "variance"],
  unit: ["unit"],
};

/** Any expression whose values are of this kind, with whatever new variables it needs. */
export function scalar(draft: Draft, scope: Scope, kind: Kind): string {
  const room = draft.room(scope);
  const isInRow = draft.isInRow(scope);
  const inner = deeper(scope);
  return draft.choices.choose(
    [isInRow ? 0.6 : 9, () => draft.choices.among(NUMBERS[kind])],
    [isInRow ? 6 * (room || 0.3) : 2.5 * room, () => parameter(draft, scope, kind)],
    [reusable(draft, STAND_INS[kind]).length > 0 && 1, () => reuse(draft, scope, STAND_INS[kind])],
    [room * (isInRow ? (kind === "real" ? 9 : 3) : 1), () => compound(draft, inner, kind)],
    [room * (isInRow ? 1.5 : 0.7), () => respelled(draft, inner, kind)],
  );
}

function compound(draft: Draft, scope: Scope, kind: Kind): string {
  const { choices, t } = draft;
  const of = (wanted: Kind): string => scalar(draft, scope, wanted);
  const inRow = draft.isInRow(scope) ? 1 : 0;
  if (kind === "real") return compoundReal(draft, scope);
  if (kind === "tame") {
    return choices.choose(
      [1, () => formula`2 * ${of("unit")} - 1`],
      [1, () => `tanh(${of("real")})`],
      [2 * inRow, () => formula`${of("tame")} + ${of("tame")} * ${boundedRegressor(draft)}`],
      [inRow, () => latentPath(draft, scope, "tame")],
    );
  }
  if (kind === "unit") {
    return choices.choose(
      [2, () => formula`1 - ${of("unit")}`],
      [1, () => formula`${of("unit")} * ${of("unit")}`],
      [3, () => `${choices.among(["logistic", "Phi"])}(${of("tame")})`],
      [1, () => formula`0.1 + 0.8 * ${of("unit")}`],
      [0.5, () => formula`1 / (1 + ${of("rate")})`],
    );
  }
  return choices.choose(
    [2, () => formula`${of(kind)} * ${of(kind)}`],
    [1, () => formula`${of(kind)} / ${of(kind === "rate" ? "variance" : "rate")}`],
    [3 * inRow, () => formula`${of(kind)} * ${`${draft.covariate("positive")}[${t}]`}`],
    [inRow, () => formula`${of(kind)} * (1 + ${boundedRegressor(draft)}^2)`],
    [1, () => formula`${of(kind)} + ${of(kind)}`],
    [2, () => `exp(${of("tame")})`],
    [0.5, () => formula`${of(kind)}^${choices.among(["2", "0.5", "-1"])}`],
    [0.5, () => formula`0.5 + ${of("tame")}^2`],
    [0.4, () => `${choices.among(["max", "min"])}(${of(kind)}, ${of(kind)})`],
    [0.3, () => formula`${of(kind)} * sd(${draft.covariate("real")})`],
    [0.3, () => `sqrt(det(${matrix(draft, scope, 2)}))`],
    [inRow, () => latentPath(draft, scope, kind)],
    [inRow, () => recursion(draft, scope, kind)],
  );
}

function compoundReal(draft: Draft, scope: Scope): string {
  const { choices, t } = draft;
  const of = (kind: Kind): string => scalar(draft, scope, kind);
  const inRow = draft.isInRow(scope) ? 1 : 0;
  const lagged = draft.columns.find(({ modelled, domain }) => modelled && domain === "real");
  const lagSum = (): string =>
    comprehension(draft, scope, draft.dimension(2), (inner, j) => {
      const series = lagged?.name ?? draft.covariate("real");
      return formula`${scalar(draft, inner, "tame")} * ${`${series}[${t}-${j}]`}`;
    });
  const overIndex = (): string =>
    comprehension(draft, scope, draft.dimension(3), (inner) => scalar(draft, inner, "real"));
  return choices.choose(
    [2, () => formula`${of("real")} + ${of("real")}`],
    [1, () => formula`${of("real")} - ${of("real")} / ${of("rate")}`],
    [1, () => formula`${of("tame")} * ${of("real")}`],
    [5 * inRow, () => formula`${of("real")} + ${of("tame")} * ${regressor(draft)}`],
    [2 * inRow, () => `dot(${vector(draft, scope, 2)}, [1, ${boundedRegressor(draft)}])`],
    [0.5 * inRow, () => `dot(${draft.covariate("vector", 3)}[${t}], ${vector(draft, scope, 3)})`],
    [1.5 * inRow, () => `sum(${lagSum()})`],
    [0.5, () => `${choices.among(["sum", "max", "mean"])}(${overIndex()})`],
    [0.5, () => formula`${vector(draft, scope, 2)}[${choices.among(["1", "2"])}]`],
    [1, () => `${choices.among(["abs", "tanh", "cos", "floor"])}(${of("real")})`],
    [0.4, () => `log(${of("rate")})`],
    [0.3, () => formula`${of("real")} + mean(${draft.covariate("real")})`],
    [scope.selectors.length > 0 && 0.4, () => formula`0.5 * ${choices.among(scope.selectors).at}`],
    [0.4, () => formula`cumsum(${vector(draft, scope, 3)})[2]`],
    [0.4, () => formula`${matrix(draft, scope, 2)}[1, 2]`],
    [2 * inRow, () => latentPath(draft, scope, "real")],
    [1.5 * inRow, () => recursion(draft, scope, "real")],
  );
}

export function regressor(draft: Draft): string {
  const { choices, t, observed } = draft;
  return choices.choose(
    [2, () => `${draft.covariate("real")}[${t}]`],
    [observed.length > 0 && 4, () => choices.among(observed)],
    [0.4, () => `${draft.covariate("real")}[${t}-1]`],
    [0.4, () => `${t} / 10`],
    [0.3, () => `${draft.covariate("real")}[${choices.among(["first", "last"])}]`],
  );
}

/** Keeps feedback through lags from exploding. */
export function boundedRegressor(draft: Draft): string {
  const value = regressor(draft);
  return draft.observed.includes(value) ? `tanh(${value})` : value;
}

function condition(draft: Draft, scope: Scope): string {
  const { choices, t } = draft;
  const inRow = draft.isInRow(scope) ? 1 : 0;
  const simple = (): string =>
    choices.choose(
      [0.3, () => choices.among(["1 < 2", "2 <= 1"])],
      [2 * inRow, () => `${regressor(draft)} > 0.3`],
      [inRow, () => choices.among([`${t} > 3`, `${t} == 2`])],
      [inRow, () => `${draft.covariate("category", 3)}[${t}] == "b"`],
      [draft.conditions.length > 0 && 4 * inRow, () => choices.among(draft.conditions)],
      [
        scope.selectors.length > 0 && 2,
        () =>
          `${operand(choices.among(scope.selectors).at)} ${choices.among(["== 1", "!= 1", ">= 2"])}`,
      ],
      [1, () => `${scalar(draft, scope, "tame")} < 0.1`],
    );
  return choices.choose(
    [6, simple],
    [1, () => `not ${simple()}`],
    [1, () => `${simple()} ${choices.among(["and", "or"])} ${simple()}`],
  );
}

/** The expression under a name of its own. */
export function defined(draft: Draft, scope: Scope, expression: string): string {
  const target = subscripted(draft.name("d"), scope.free);
  draft.lines.push(`${target} = ${expression}`);
  return target;
}

/** A value in disguise, or one of two. */
function respelled(draft: Draft, scope: Scope, kind: Kind): string {
  const { choices } = draft;
  const same = { ...scope, depth: scope.depth + 1 };
  const value = choices.choose(
    [1, () => parameter(draft, same, kind)],
    [1, () => scalar(draft, scope, kind)],
  );
  const isPositive = kind !== "real" && kind !== "tame";
  const disguises = [
    formula`2 * ${value} / 2`,
    formula`-(-${value})`,
    formula`${value}^1 + 0`,
    formula`(${value} + ${value}) * 0.5`,
    formula`3 * ${value} - ${value} * 2`,
    `sum([${value}, 0])`,
    `dot([0.5, 0.5], [${value}, ${value}])`,
  ];
  const positiveDisguises = [
    formula`1 / (1 / ${value})`,
    formula`sqrt(${value}^2)`,
    formula`${value}^2 / ${value}`,
    `exp(log(${value}))`,
    `abs(${value})`,
    `pow(sqrt(${value}), 2)`,
  ];
  return choices.choose(
    [3, () => defined(draft, scope, value)],
    [2, () => choices.among(disguises)],
    [isPositive && 2, () => choices.among(positiveDisguises)],
    [4, () => `if ${condition(draft, scope)} then ${value} else ${scalar(draft, scope, kind)}`],
  );
}
