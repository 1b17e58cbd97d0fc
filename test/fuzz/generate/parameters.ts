import {
  type Dimension,
  type Draft,
  type Kind,
  type Parameter,
  type Scope,
  type Selector,
  subscripted,
} from "./draft.js";
import { labelSet, probabilities } from "./labels.js";
import { countLaw, normalLaw, scalarLaw, spread } from "./laws.js";
import { scalar } from "./scalars.js";

/** Writes the lines for a new variable, given its name, its indices and the scope that they make. */
type Write = (name: string, indices: string[], own: Scope) => void;

const HINTS: Record<Kind, string> = {
  real: "mu",
  tame: "b",
  variance: "v",
  rate: "tau",
  unit: "p",
};

export function someSelectors(draft: Draft, { selectors }: Scope): Selector[] {
  const { choices } = draft;
  const one = (among: Selector[]): Selector => choices.among(among);
  return choices.choose<Selector[]>(
    [3, () => []],
    [selectors.length > 0 && 7, () => [one(selectors)]],
    [
      selectors.length > 1 && 1.5,
      () => {
        const first = one(selectors);
        return [first, one(selectors.filter((selector) => selector !== first))];
      },
    ],
  );
}

/** A new variable with an element for each value of the selectors. Returns the selected element. */
export function declare(
  draft: Draft,
  scope: Scope,
  { hint, type, by }: { hint: string; type: string; by: Selector[] },
  write: Write,
): string {
  const name = draft.name(hint);
  const indices: string[] = [];
  for (const { dimension } of by) indices.push(draft.index(dimension, indices));
  const selectors = by.map(({ dimension }, axis) => ({ dimension, at: indices[axis] }));
  write(name, indices, { free: indices, selectors, depth: scope.depth - 1 });
  draft.parameters.push({ name, type, dimensions: by.map(({ dimension }) => dimension) });
  return subscripted(
    name,
    by.map(({ at }) => at),
  );
}

/** A new variable drawn from `law`, whose first element may have a line of its own. */
export function drawn(
  draft: Draft,
  scope: Scope,
  variable: { hint: string; type: string; by?: Selector[] },
  law: (own: Scope) => string,
): string {
  const by = variable.by ?? someSelectors(draft, scope);
  return declare(draft, scope, { ...variable, by }, (name, indices, own) => {
    draft.lines.push(`${subscripted(name, indices)} ~ ${law(own)}`);
    draft.choices.maybe(by.length > 0 && 0.07, () => {
      const rest = { free: indices.slice(1), selectors: own.selectors.slice(1), depth: 0 };
      draft.lines.push(`${subscripted(name, ["1", ...rest.free])} ~ ${law(rest)}`);
    });
  });
}

export function parameter(draft: Draft, scope: Scope, kind: Kind): string {
  const variable = { hint: HINTS[kind], type: kind };
  const isSigned = kind === "real" || kind === "tame";
  return draft.choices.choose(
    [20, () => drawn(draft, scope, variable, (own) => scalarLaw(draft, own, kind))],
    [isSigned && 1.5, () => required(draft, scope, kind)],
    [scope.selectors.length > 0 && 1, () => pinned(draft, scope, kind)],
    [draft.room(scope), () => clustered(draft, scope, kind)],
    [kind === "real" && scope.selectors.length > 0 && 1, () => walkOverLabels(draft, scope)],
    [
      kind === "real" && 1,
      () => drawn(draft, scope, { hint: "n", type: "real" }, (own) => countLaw(draft, own)),
    ],
  );
}

/** A normal variable under a requirement that a good share of its prior meets. */
function required(draft: Draft, scope: Scope, kind: Kind): string {
  const by = someSelectors(draft, scope).slice(0, 1);
  const size = by[0]?.dimension.size ?? 1;
  return declare(draft, scope, { hint: HINTS[kind], type: kind, by }, (name, indices, own) => {
    const element = subscripted(name, indices);
    const shared = { free: [], selectors: [], depth: Math.min(own.depth, 1) };
    draft.lines.push(`${element} ~ ${normalLaw(draft, shared, "tame")}`);
    const condition = draft.choices.choose(
      [2, () => `${element} > -0.3`],
      [1, () => `abs(${element}) > 0.1 and ${element} < 1`],
      [size > 1 && size < Infinity && 4, () => `${name}[1] < ${name}[2]`],
      [size > 1 && size < Infinity && 1, () => `sum(${name}) < 0.5`],
    );
    draft.lines.push(`require ${condition}`);
  });
}

/** A variable whose first element is defined, as a baseline regime's often is. */
function pinned(draft: Draft, scope: Scope, kind: Kind): string {
  const by = [draft.choices.among(scope.selectors)];
  return declare(draft, scope, { hint: HINTS[kind], type: kind, by }, (name, [k], own) => {
    draft.lines.push(`${name}[1] = ${scalar(draft, { free: [], selectors: [], depth: 1 }, kind)}`);
    draft.lines.push(`${name}[${k}] ~ ${scalarLaw(draft, own, kind)}`);
  });
}

/** An element of an array, picked by a label that is drawn once or once for each state. */
function clustered(draft: Draft, scope: Scope, kind: Kind): string {
  const dimension = labelSet(draft);
  const over = dimension.names[0];
  const by = someSelectors(draft, scope).filter((selector) => selector.dimension.size < Infinity);
  const at = declare(draft, scope, { hint: "z", type: "label", by }, (name, indices, own) => {
    const given = probabilities(draft, own, dimension);
    draft.lines.push(`${subscripted(name, indices)} ~ Categorical(${given}) over ${over}`);
  });
  const variable = { hint: HINTS[kind], type: kind, by: [{ dimension, at }] };
  return drawn(draft, scope, variable, (own) => scalarLaw(draft, own, kind));
}

function walkOverLabels(draft: Draft, scope: Scope): string {
  const by = [draft.choices.among(scope.selectors)];
  return declare(draft, scope, { hint: "mu", type: "real", by }, (name, [k], own) => {
    draft.lines.push(`${name}[1] ~ Normal(0, sd: 1)`);
    draft.lines.push(`${name}[${k}] ~ Normal(${name}[${k}-1], ${spread(draft, own)})`);
  });
}

export function reusable(draft: Draft, types: readonly string[]): Parameter[] {
  return draft.parameters.filter(({ type }) => types.includes(type));
}

/** An element of a variable that the model has already: the selected one, or else the first. */
export function reuse(draft: Draft, scope: Scope, types: readonly string[]): string {
  const { name, dimensions } = draft.choices.among(reusable(draft, types));
  const subscript = (dimension: Dimension): string => {
    const fitting = scope.selectors.filter((selector) => selector.dimension === dimension);
    return fitting.length > 0 ? draft.choices.among(fitting).at : "1";
  };
  return subscripted(name, dimensions.map(subscript));
}
