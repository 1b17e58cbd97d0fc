import {
  type Dimension,
  type Draft,
  type Scope,
  type Selector,
  comprehension,
  formula,
  subscripted,
} from "./draft.js";
import { declare, drawn, someSelectors } from "./parameters.js";
import { defined, scalar } from "./scalars.js";

const SHARED: Scope = { free: [], selectors: [], depth: 2 };

/** Light-tailed, since the number of elements that an unbounded set needs grows with it. */
function concentration(draft: Draft, scope: Scope): string {
  const { choices } = draft;
  const law = (): string =>
    choices.among([
      "Gamma(shape: 4, rate: 2)",
      "Gamma(shape: 3, scale: 0.5)",
      "LogNormal(0.3, sd: 0.4)",
      "Uniform(0.5, 3)",
      "Gamma(shape: 2, rate: 1) in (0.5, 4)",
    ]);
  const random = (): string => drawn(draft, scope, { hint: "alpha", type: "rate" }, law);
  return choices.choose(
    [3, () => choices.among(["1", "2", "0.7"])],
    [5, random],
    [0.5, () => formula`0.5 + ${random()} / 2`],
    [0.5, () => formula`0.5 + ${scalar(draft, { ...scope, depth: 1 }, "unit")}`],
  );
}

/** Drawn weights over `over`, a vector for each value of the selectors. */
function weights(
  draft: Draft,
  hint: string,
  over: Dimension,
  by: Selector[],
  law: (own: Scope) => string,
): string {
  const selected = declare(draft, SHARED, { hint, type: "weight", by }, (name, indices, own) =>
    draft.lines.push(`${subscripted(name, indices)} ~ ${law(own)} over ${over.names[0]}`),
  );
  draft.parameters.at(-1)!.dimensions.push(over);
  return selected;
}

function sticks(draft: Draft, over: Dimension): string {
  return weights(draft, "g", over, [], () => `Stick(${concentration(draft, SHARED)})`);
}

/** The law of weights around a shared base. `row` is the index that a sticky chain stays at. */
function aroundSticks(draft: Draft, own: Scope, over: Dimension, row?: string): string {
  const { choices } = draft;
  const base = sticks(draft, over);
  const amount = (): string => concentration(draft, choices.chance(0.15) ? own : SHARED);
  const stay = `onehot(${row})`;
  const share = (): string => scalar(draft, { ...SHARED, depth: 1 }, "unit");
  const mixed = (rho: string): string =>
    formula`${amount()} * ((1 - ${rho}) * ${base} + ${rho} * ${stay})`;
  const mass = choices.choose(
    [4, () => formula`${amount()} * ${base}`],
    [0.5, () => formula`${base} / (1 / ${amount()})`],
    [0.5, () => base],
    [!!row && 2, () => formula`${amount()} * ${base} + ${amount()} * ${stay}`],
    [!!row && 2, () => mixed(share())],
    [!!row && 0.5, () => formula`${amount()} * (${stay} + ${base})`],
  );
  const spelled = choices.maybe(0.1, () => defined(draft, own, mass)) ?? mass;
  return `${choices.among(["DP", "Dirichlet"])}(${spelled})`;
}

function weightsLaw(draft: Draft, own: Scope, over: Dimension, row?: string): string {
  const isFinite = over.size < Infinity;
  const amount = (): string => concentration(draft, own);
  return draft.choices.choose(
    [isFinite && 3, () => `Dirichlet(${amount()})`],
    [isFinite && !!row && 1, () => formula`Dirichlet(${amount()} + ${amount()} * onehot(${row!}))`],
    [
      isFinite && 0.7,
      () =>
        `Dirichlet([${comprehension(draft, own, over, (inner) => concentration(draft, inner))}])`,
    ],
    [own.free.length === 0 && 6, () => `Stick(${amount()})`],
    [3, () => aroundSticks(draft, own, over, row)],
  );
}

/** Probabilities over a dimension, for a row: drawn for each value of `by`, or computed. */
export function probabilities(
  draft: Draft,
  scope: Scope,
  over: Dimension,
  previous?: Selector,
): string {
  const { choices } = draft;
  const isFinite = over.size < Infinity;
  const random = (): string => {
    const grouped = choices.maybe(previous ? 0.25 : 0.8, () => someSelectors(draft, scope)) ?? [];
    const by = [...grouped.slice(0, 1), ...(previous ? [previous] : [])];
    return weights(draft, "P", over, by, (own) =>
      weightsLaw(draft, own, over, previous && own.free.at(-1)),
    );
  };
  const within = { ...scope, selectors: [...(previous ? [previous] : []), ...scope.selectors] };
  const each = (kind: "tame" | "rate"): string =>
    `[${comprehension(draft, within, over, (inner) => scalar(draft, inner, kind))}]`;
  return choices.choose(
    [8, random],
    [isFinite && 1.5, () => `softmax(${each("tame")})`],
    [isFinite && 0.5, () => `normalize(${each("rate")})`],
    [isFinite && 0.5, () => formula`normalize(${random()} * ${each("rate")})`],
    [isFinite && 0.5, () => formula`0.3 * ${random()} + 0.7 * ${random()}`],
    [
      isFinite && draft.isInRow(scope) && 0.5,
      () => `if ${draft.covariate("real")}[${draft.t}] > 0 then ${random()} else ${random()}`,
    ],
    [0.5, () => defined(draft, scope, random())],
  );
}

export function labelSet(draft: Draft): Dimension {
  const { choices } = draft;
  const known = draft.selectors.filter(({ dimension }) => dimension.range.startsWith("1.."));
  return choices.choose(
    [4, () => draft.dimension(choices.among([2, 3, 2, 3, 4, 1]))],
    [4, () => draft.dimension(Infinity)],
    [known.length > 0 && 1, () => choices.among(known).dimension],
  );
}

function chain(draft: Draft, name: string, dimension: Dimension): void {
  const { choices, t } = draft;
  const previous = { dimension, at: `${name}[${t}-1]` };
  const over = `over ${dimension.names[0]}`;
  const rows = probabilities(draft, draft.rowScope(3), dimension, previous);
  draft.lines.push(`${name}[${t}] ~ Categorical(${rows}) ${over}`);
  const start = (): string =>
    weights(draft, "q", dimension, [], (own) => weightsLaw(draft, own, dimension));
  choices.choose(
    [6, () => {}],
    [1.5, () => void draft.lines.push(`${name}[first] ~ Categorical(${start()}) ${over}`)],
    [
      1,
      () => {
        draft.lines.push(`${name}[before] = 1`);
        draft.selectors.push(previous);
        draft.conditions.push(`${name}[${t}] != ${previous.at}`);
      },
    ],
  );
}

function mixture(draft: Draft, name: string, dimension: Dimension): void {
  const given = probabilities(draft, draft.rowScope(3), dimension);
  draft.lines.push(`${name}[${draft.t}] ~ Categorical(${given}) over ${dimension.names[0]}`);
}

function breaks(draft: Draft, name: string, dimension: Dimension): void {
  const scope = draft.rowScope(2);
  scope.selectors.unshift({ dimension, at: `${name}[${draft.t}-1]` });
  const hazard = scalar(draft, scope, "unit");
  draft.lines.push(`${name}[${draft.t}] ~ Breaks(${hazard}) over ${dimension.names[0]}`);
}

function addLabels(draft: Draft, write: typeof chain): void {
  const [name, dimension] = [draft.name("s"), labelSet(draft)];
  write(draft, name, dimension);
  draft.selectors.push({ dimension, at: `${name}[${draft.t}]` });
  draft.choices.maybe(0.15, () => {
    const { t } = draft;
    const others = [
      `${name}[first]`,
      `${name}[last]`,
      `if ${t} > 3 then ${name}[${t}-1] else ${name}[${t}]`,
    ];
    draft.selectors.push({ dimension, at: draft.choices.among(others) });
  });
}

function addSwitch(draft: Draft): void {
  const { choices, t } = draft;
  const name = draft.name("on");
  const chance = (): string => scalar(draft, draft.rowScope(2), "unit");
  const previous = `${name}[${t}-1]`;
  const lines = choices.choose(
    [1, () => [`${name}[${t}] ~ Bernoulli(${chance()})`]],
    [
      3,
      () => [
        choices.among([`${name}[first] ~ Bernoulli(0.4)`, `${name}[before] = 0`]),
        choices.choose(
          [
            2,
            () =>
              `${name}[${t}] ~ Bernoulli(if ${previous} == 1 then ${chance()} else ${chance()})`,
          ],
          [1, () => `${name}[${t}] ~ ` + formula`Bernoulli(${chance()} * (1 - 0.5 * ${previous}))`],
        ),
      ],
    ],
  );
  draft.lines.push(...lines);
  draft.conditions.push(`${name}[${t}] == 1`);
  draft.selectors.push({ dimension: draft.dimension(2), at: `${name}[${t}] + 1` });
}

/** A latent label for each row, which later parts of the model may select by. */
export function addLabelProcess(draft: Draft): void {
  draft.choices.choose(
    [2.5, () => addLabels(draft, mixture)],
    [5, () => addLabels(draft, chain)],
    [2.5, () => addLabels(draft, breaks)],
    [1, () => addSwitch(draft)],
  );
}

/** An observed label for each row. */
export function addGroups(draft: Draft): void {
  const name = draft.covariate("category", 3);
  const dimension = draft.dimension(3, `levels(${name})`);
  draft.selectors.push({ dimension, at: `${name}[${draft.t}]` });
}
