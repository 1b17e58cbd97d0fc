import { matrix, vectorLaw } from "./arrays.js";
import { type Draft, type Kind, type Scope, formula, subscripted } from "./draft.js";
import { scalarLaw, shape, spread } from "./laws.js";
import { boundedRegressor, scalar } from "./scalars.js";

/** A variable over the rows, and perhaps over a finite index too: a path for each state. */
interface Path {
  /** The scope of its general line. */
  each: Scope;
  /** The scope of its start. */
  start: Scope;
  at(row: string): string;
  /** Its value where it is used. */
  selected: string;
}

function newPath(draft: Draft, scope: Scope, hint: string): Path {
  const { choices, t } = draft;
  const name = draft.name(hint);
  const finite = scope.selectors.filter(({ dimension }) => dimension.size < Infinity);
  const by = choices.maybe(finite.length > 0 && 0.25, () => [choices.among(finite)]) ?? [];
  const own = by.map(({ dimension }) => ({ dimension, at: draft.index(dimension, []) }));
  const indices = own.map(({ at }) => at);
  return {
    each: { free: [t, ...indices], selectors: [...own, ...draft.selectors], depth: scope.depth },
    start: { free: indices, selectors: own, depth: Math.min(scope.depth, 1) },
    at: (row) => subscripted(name, [row, ...indices]),
    selected: subscripted(name, [t, ...by.map(({ at }) => at)]),
  };
}

/** A drawn value for each row, independent or following the rows before. Returns this row's. */
export function latentPath(draft: Draft, scope: Scope, kind: Kind): string {
  const { choices, t } = draft;
  const { each, start, at, selected } = newPath(draft, scope, "h");
  const of = (wanted: Kind): string => scalar(draft, each, wanted);
  const previous = at(`${t}-1`);
  const step = (): string => {
    if (kind === "tame") return formula`Normal(tanh(${of("tame")}) * ${previous}, sd: 0.3)`;
    if (kind !== "real") return `Gamma(shape: 8, rate: 8 / sqrt(${previous}))`;
    const mean = choices.choose(
      [2, () => previous],
      [3, () => formula`${of("real")} + ${of("tame")} * ${previous}`],
      [1, () => `tanh(${previous})`],
    );
    return choices.choose(
      [5, () => `Normal(${mean}, ${spread(draft, each)})`],
      [1, () => `StudentT(${mean}, df: ${shape(draft, each)}, scale: 0.5)`],
    );
  };
  const before = (): string =>
    choices.choose(
      [1, () => `${at("before")} = ${scalar(draft, start, kind)}`],
      [!draft.hasSequences && 1, () => `${at("before")} ~ ${scalarLaw(draft, start, kind)}`],
    );
  const secondOrder = (): string =>
    formula`Normal(0.5 * ${previous} + ${of("tame")} * ${at(`${t}-2`)}, sd: 0.5)`;
  const lines = choices.choose(
    [3, () => [`${at(t)} ~ ${scalarLaw(draft, each, kind)}`]],
    [4, () => [`${at("first")} ~ ${scalarLaw(draft, start, kind)}`, `${at(t)} ~ ${step()}`]],
    [2, () => [before(), `${at(t)} ~ ${step()}`]],
    [kind === "real" && 1, () => [before(), `${at(t)} ~ ${secondOrder()}`]],
  );
  draft.lines.push(...lines);
  return selected;
}

export function vectorPath(draft: Draft, scope: Scope, size: number): string {
  const { each, start, at, selected } = newPath(draft, scope, "h");
  const mean = formula`${scalar(draft, each, "tame")} * ${at(`${draft.t}-1`)}`;
  draft.lines.push(
    `${at("first")} ~ ${vectorLaw(draft, start, size)}`,
    `${at(draft.t)} ~ Normal(${mean}, cov: ${matrix(draft, each, size, "InverseWishart")})`,
  );
  return selected;
}

/** A value defined by the row before, as in ARMA and GARCH. Returns this row's. */
export function recursion(draft: Draft, scope: Scope, kind: Kind): string {
  const { choices, t } = draft;
  const { each, start, at, selected } = newPath(draft, scope, "r");
  const of = (wanted: Kind): string => scalar(draft, each, wanted);
  const previous = at(`${t}-1`);
  const input = boundedRegressor(draft);
  const next =
    kind === "real"
      ? formula`${of("real")} + ${of("tame")} * (${input} - ${previous})`
      : formula`${of(kind)} + 0.3 * ${input}^2 + ${of("unit")} * ${previous}`;
  draft.lines.push(
    `${at(choices.among(["before", "first"]))} = ${scalar(draft, start, kind)}`,
    `${at(t)} = ${next}`,
  );
  return selected;
}
