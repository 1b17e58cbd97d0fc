import type {
  DrawStatement,
  Expression,
  FactorStatement,
  RequireStatement,
} from "../../grammar/index.js";
import { isMeasure } from "../term/measure.js";
import { scalarFamily } from "../distributions/catalogue.js";
import { likelihoodTerm } from "../distributions/likelihood-term.js";
import { BREAKS, DIRICHLET, FLAT, REQUIREMENT, STICKS } from "../distributions/structured.js";
import { SWITCHES } from "../distributions/switches.js";
import { type Factor, readAt } from "../graph/graph.js";
import { mistake } from "../mistakes.js";
import { TRUE, all, at, divide, number, scalar, sizeOf } from "../term/algebra.js";
import { type Binder, type Tensor, type Term, type Variable, newBinder } from "../term/term.js";
import { breaksFactors } from "./breaks.js";
import type { Clause } from "./clauses.js";
import { typeDraw } from "./draw-types.js";
import type { Model } from "./model.js";
import type { Quantity } from "./quantity.js";
import { switchesFactor } from "./switches.js";
import { namesIn } from "./syntax.js";
import { transformed } from "./transforms.js";
import { type Value, broadcastAt, expectRank, tensorOf } from "./value.js";

function truncationOf(
  model: Model,
  { truncation }: DrawStatement,
  clause: Clause,
  shape: readonly Binder[],
): Factor["truncation"] {
  if (!truncation) return undefined;
  const [low, high] = [truncation.low, truncation.high].map((bound) => {
    const value = model.evaluate(bound, clause.scope);
    expectRank(value, shape.length === 1 ? [0, 1] : [0], "A bound", bound.span);
    model.sizes.broadcast([shape.map(({ dimension }) => dimension), value.dims], bound.span);
    return broadcastAt(value, shape.map(at));
  });
  return { low, high };
}

/** The factors of one `~` line. `variable` is what it draws. */
export function factorsOfDraw(
  model: Model,
  quantity: Quantity,
  clause: Clause,
  variable: Variable,
): Factor[] {
  const statement = clause.statement as DrawStatement;
  const draw = typeDraw(model, quantity, statement, clause.scope);
  const shape = variable.axes.slice(quantity.plate.length);
  model.sizes.broadcast([shape, draw.shape], statement.distribution.span);
  if (draw.labelsOf && variable.labelsOf)
    model.sizes.unify(variable.labelsOf, draw.labelsOf, statement.span);

  const plate = clause.binders.map((binder, axis) =>
    binder.dimension === variable.axes[axis] ? binder : newBinder(variable.axes[axis], "lag"),
  );
  const own = shape.map((dimension, axis) => newBinder(dimension, "ij"[axis]));
  const repeated = draw.eventRank === 0 ? own : [];
  const args: Record<string, Tensor> = {};
  for (const [name, { value, dims, span }] of draw.args) {
    args[name] =
      draw.eventRank === 0 && !dims
        ? scalar(broadcastAt(value, repeated.map(at)))
        : tensorOf(value, dims ?? shape);
    const [slot] = args[name].binders;
    if (slot?.dimension.kind === "slots" && !isMeasure(args[name].body, slot)) {
      throw mistake(span, "notMeasure", slot.dimension.name);
    }
  }

  const factor: Factor = {
    kind: "factor",
    variable,
    binders: [...plate, ...repeated],
    guard: clause.guard,
    value: { binders: own.slice(repeated.length), body: readAt(variable, [...plate, ...own]) },
    family: draw.family,
    args,
    truncation: truncationOf(model, statement, clause, repeated),
    span: statement.span,
  };
  if (draw.family === SWITCHES) return [switchesFactor(factor, quantity)];
  if (draw.family === BREAKS) {
    const hasOwnStart = quantity.clauses.some(({ places }) => places.includes("first"));
    return breaksFactors(factor, variable, hasOwnStart);
  }
  return [simplified(transformed(model, factor, statement, clause.scope, own))];
}

/** Writes a finite Stick as the Dirichlet it is, and a bounded Flat as a Uniform. */
function simplified(factor: Factor): Factor {
  const { family, value, args, truncation } = factor;
  const dimension = value.binders[0]?.dimension;
  if (family === STICKS && dimension.kind === "finite") {
    const body = divide(args.concentration.body, sizeOf(dimension));
    const mass = { binders: [newBinder(dimension)], body };
    return { ...factor, family: DIRICHLET, args: { mass }, isStick: true };
  }
  if (family === STICKS) return { ...factor, isStick: true };
  const isInfinite = (bound: Term): boolean =>
    [number(Infinity).key, number(-Infinity).key].includes(bound.key);
  if (
    family === FLAT &&
    truncation &&
    !isInfinite(truncation.low) &&
    !isInfinite(truncation.high)
  ) {
    const bounds = { low: scalar(truncation.low), high: scalar(truncation.high) };
    return { ...factor, family: scalarFamily("Uniform"), args: bounds, truncation: undefined };
  }
  return factor;
}

/** An expression that stands alone, with a binder for each index that it leaves free. */
function overItsIndices(model: Model, expression: Expression): { binders: Binder[]; value: Value } {
  const indices = [...new Set(namesIn(expression))].filter(
    (name) => model.symbols.declared.get(name)?.kind === "index",
  );
  const binders = indices.map((name) => newBinder(model.dimension(name), name));
  const scope = new Map(binders.map((binder) => [binder.name, binder]));
  return { binders, value: model.evaluate(expression, scope) };
}

/** A `factor` line adds a term for every value of the indices in it, and every element. */
export function factorOfTerm(model: Model, statement: FactorStatement): Factor {
  const { binders, value } = overItsIndices(model, statement.value);
  const axes = [...binders.map(({ dimension }) => dimension), ...value.dims];
  const unbounded = axes.find(({ twin }) => twin);
  if (unbounded) throw mistake(statement.value.span, "wholeUnbounded", unbounded.name);
  const tensor = tensorOf(value);
  const place = { binders: [...binders, ...tensor.binders], guard: TRUE, span: statement.span };
  return likelihoodTerm(place, tensor.body);
}

/** A requirement holds for every value of the indices in it, and every element of its condition. */
export function factorOfRequirement(model: Model, { condition, span }: RequireStatement): Factor {
  const { binders, value } = overItsIndices(model, condition);
  const slots = value.dims.find((dimension) => dimension.twin);
  if (slots) throw mistake(condition.span, "wholeUnbounded", slots.name);
  const tensor = tensorOf(value);
  if (!tensor.body.integer) throw mistake(condition.span, "notACondition");
  return {
    kind: "factor",
    binders: [...binders, ...tensor.binders],
    guard: TRUE,
    value: scalar(all(tensor.body)),
    family: REQUIREMENT,
    args: {},
    span,
  };
}
