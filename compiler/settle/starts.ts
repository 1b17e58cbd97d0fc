import type { CheckedModel } from "../check/check.js";
import { scalarFamily } from "../distributions/catalogue.js";
import { BREAKS, CATEGORICAL } from "../distributions/structured.js";
import {
  HALF,
  ONE,
  all,
  at,
  call,
  divide,
  equal,
  not,
  read,
  scalar,
  sizeOf,
} from "../term/algebra.js";
import { type Binder, type Variable, isLabel, newBinder, slotsOf } from "../term/term.js";
import { readsIn } from "../term/traverse.js";
import { closureOf } from "../graph/components.js";
import { type Factor, inputsOf, priorsOf, rowBinderOf } from "../graph/graph.js";

/** The one Stick that a chain's transition weights are built on. */
function sharedStick(model: CheckedModel, chain: Factor): Variable | undefined {
  const weightsIn = (factors: Factor[]): Variable[] =>
    factors
      .flatMap(inputsOf)
      .flatMap((term) => [...term.variables])
      .filter(({ domain }) => domain === "weights");
  const ancestors = closureOf(weightsIn([chain]), (weights) => weightsIn(priorsOf(model, weights)));
  const slots = chain.variable?.labelsOf && slotsOf(chain.variable.labelsOf);
  const sticks = [...ancestors].filter(
    (weights) =>
      weights.axes.length === 1 &&
      slots &&
      sizeOf(weights.axes[0]).key === sizeOf(slots).key &&
      priorsOf(model, weights).every(({ isStick }) => isStick),
  );
  return sticks.length === 1 ? sticks[0] : undefined;
}

function defaultStart(
  model: CheckedModel,
  chain: Factor,
): (Pick<Factor, "family" | "args"> & { wording: string }) | undefined {
  const set = chain.variable?.labelsOf;
  if (!set)
    return { family: scalarFamily("Bernoulli"), args: { p: scalar(HALF) }, wording: "uniformly" };
  const stick = sharedStick(model, chain);
  if (!stick && set.kind !== "finite") return undefined;
  const label = newBinder(slotsOf(set));
  const body = stick ? read(stick, [at(label)]) : divide(ONE, sizeOf(set));
  return {
    family: CATEGORICAL,
    args: { probabilities: { binders: [label], body } },
    wording: stick ? `from ${stick.name}, the Stick that its rows share` : "uniformly",
  };
}

/** Gives a first row to each discrete chain that has none. */
export function withDefaultStarts(model: CheckedModel): { factors: Factor[]; notes: string[] } {
  const notes = new Set<string>();
  const factors = model.factors.flatMap((factor) => {
    const { variable } = factor;
    const row = rowBinderOf(factor) as Binder;
    if (variable?.role !== "latent" || !isLabel(variable) || !row) return [factor];
    if (model.started.has(variable) || factor.family === BREAKS) return [factor];
    const axis = factor.binders.indexOf(row);
    const isChain = readsIn(inputsOf(factor), variable).some(
      ({ args }) => args[axis].key !== at(row).key,
    );
    const start = isChain ? defaultStart(model, factor) : undefined;
    if (!start) return [factor];

    notes.add(`${variable.name} starts ${start.wording}, since it has no ${variable.name}[first].`);
    const isFirst = equal(call("place", at(row)), call("lagRows"));
    return [
      { ...factor, family: start.family, args: start.args, guard: all(factor.guard, isFirst) },
      { ...factor, guard: all(factor.guard, not(isFirst)) },
    ];
  });
  return { factors, notes: [...notes] };
}
