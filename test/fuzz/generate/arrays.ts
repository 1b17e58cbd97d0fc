import { type Draft, type Scope, comprehension, deeper, formula } from "./draft.js";
import { spread } from "./laws.js";
import { drawn, reusable, reuse } from "./parameters.js";
import { vectorPath } from "./paths.js";
import { defined, scalar } from "./scalars.js";

function listOf(size: number, element: (position: number) => string): string {
  return `[${Array.from({ length: size }, (_, position) => element(position)).join(", ")}]`;
}

export function vectorLaw(draft: Draft, scope: Scope, size: number): string {
  const scatter = draft.choices.choose(
    [3, () => `cov: ${matrix(draft, scope, size, "InverseWishart")}`],
    [2, () => `precision: ${matrix(draft, scope, size, "Wishart")}`],
    [1, () => spread(draft, scope)],
  );
  return `Normal(${vector(draft, scope, size)}, ${scatter})`;
}

export function vector(draft: Draft, scope: Scope, size: number): string {
  const type = `vector ${size}`;
  const room = draft.room(scope);
  const isInRow = draft.isInRow(scope);
  const inner = deeper(scope);
  const real = (within: Scope): string => scalar(draft, within, "real");
  const other = (): string => vector(draft, inner, size);
  const lagged = draft.columns.find(
    (column) => column.modelled && column.domain === "vector" && column.size === size,
  );
  return draft.choices.choose(
    [isInRow ? 0.3 : 6, () => listOf(size, (position) => `${position / 2}`)],
    [
      isInRow ? 7 : 3 * room,
      () => drawn(draft, scope, { hint: "w", type }, (own) => vectorLaw(draft, own, size)),
    ],
    [reusable(draft, [type]).length > 0 && 1, () => reuse(draft, scope, [type])],
    [room, () => listOf(size, () => real(inner))],
    [room, () => `[${comprehension(draft, scope, draft.dimension(size), real)}]`],
    [room, () => formula`${other()} + ${other()}`],
    [room, () => formula`${scalar(draft, inner, "tame")} * ${other()}`],
    [0.5 * room, () => defined(draft, scope, other())],
    [isInRow && room, () => vectorPath(draft, inner, size)],
    [
      isInRow && lagged && 2 * room,
      () =>
        formula`${other()} + ${scalar(draft, inner, "tame")} * ${`${lagged!.name}[${draft.t}-1]`}`,
    ],
  );
}

type MatrixFamily = "Wishart" | "InverseWishart";

export function matrixLaw(draft: Draft, scope: Scope, size: number, usual: MatrixFamily): string {
  const family = draft.choices.maybe(0.2, () => draft.choices.among(["Wishart", "InverseWishart"]));
  const extra = draft.choices.maybe(0.2 * draft.room(scope), () => scalar(draft, scope, "rate"));
  const df = extra ? formula`${`${size + 2}`} + ${extra}` : size + 3;
  const conjugate = (family ?? usual) === "Wishart" ? "InverseWishart" : "Wishart";
  return `${family ?? usual}(df: ${df}, scale: ${matrix(draft, scope, size, conjugate)})`;
}

/** A positive definite matrix. */
export function matrix(
  draft: Draft,
  scope: Scope,
  size: number,
  usual: MatrixFamily = "Wishart",
): string {
  const type = `matrix ${size}`;
  const room = draft.room(scope);
  const isInRow = draft.isInRow(scope);
  const inner = deeper(scope);
  const other = (): string => matrix(draft, inner, size, usual);
  const plusOuter = (v: string): string => formula`${other()} + outer(${v}, ${v})`;
  const correlated = (): string =>
    listOf(size, (row) => listOf(size, (column) => (row === column ? "1" : "0.3")));
  return draft.choices.choose(
    [isInRow ? 0.5 : 5, () => `identity(${size})`],
    [isInRow ? 0.3 : 2, correlated],
    [
      isInRow ? 7 : 4 * room,
      () => drawn(draft, scope, { hint: "S", type }, (own) => matrixLaw(draft, own, size, usual)),
    ],
    [reusable(draft, [type]).length > 0 && 2, () => reuse(draft, scope, [type])],
    [2 * room, () => formula`${scalar(draft, inner, "variance")} * ${other()}`],
    [room, () => `diag(${listOf(size, () => scalar(draft, inner, "variance"))})`],
    [room, () => `${draft.choices.among(["inverse", "transpose"])}(${other()})`],
    [0.5 * room, () => formula`${other()} + ${other()}`],
    [0.5 * room, () => plusOuter(vector(draft, inner, size))],
    [0.5 * room, () => defined(draft, scope, other())],
  );
}
