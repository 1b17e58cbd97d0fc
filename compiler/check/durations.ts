// The functions that make a model depend on the time spent in a state.
import type { Call } from "../../grammar/index.js";
import { DISTRIBUTIONS } from "../distributions/catalogue.js";
import { ageName } from "../graph/ages.js";
import { type Assignment, readAt } from "../graph/graph.js";
import { mistake } from "../mistakes.js";
import {
  ONE,
  add,
  at,
  call,
  choose,
  equal,
  invoke,
  local,
  not,
  read,
  splitConstant,
  subtract,
} from "../term/algebra.js";
import { type Variable, isBinder, isCall, newBinder } from "../term/term.js";
import { describeArgument, matchArguments } from "./arguments.js";
import type { CallSite } from "./functions.js";
import type { Model } from "./model.js";
import type { Scope } from "./scope.js";
import { SPECIAL_FORMS } from "./built-in-names.js";
import { type Value, expectRank, newVariable, tensorOf } from "./value.js";

/** The discrete series that a value is the whole of. */
export function pathOf(value: Value): Variable | undefined {
  const { binders, body } = tensorOf(value);
  const hasPresample = body.kind === "if" && isCall(body.args[0].args[1] ?? body, "lagRows");
  const { rest } = splitConstant(hasPresample ? body.args[2] : body);
  const isWhole =
    rest.kind === "read" &&
    rest.args.length === binders.length &&
    rest.args.every((index, axis) => isBinder(index, binders[axis]));
  return isWhole && rest.integer && rest.variable.role !== "recursion" ? rest.variable : undefined;
}

/** `age(s)` is a stored recursion, made the first time that an element of it is read. */
export function age({ model, span }: CallSite, value: Value): Value {
  if (!value.dims.includes(model.rows)) throw mistake(span, "ageOfNonPath");
  return {
    dims: value.dims,
    element(positions) {
      const path = pathOf(value);
      if (!path) throw mistake(span, "ageOfNonPath");
      const variable = model.ages.get(path) ?? {
        ...newVariable(ageName(path), "recursion", span),
        axes: path.axes,
        domain: "integer",
        range: { low: 1, high: Infinity },
      };
      model.ages.set(path, variable);
      return read(variable, positions);
    },
  };
}

/** The lines of every age that the model has read. */
export function ageAssignments({ ages, rows }: Model): Assignment[] {
  return [...ages].flatMap(([path, variable]) => {
    const binders = path.axes.map((axis) => newBinder(axis, axis.declared ? axis.name : "i"));
    const row = binders[path.axes.indexOf(rows)];
    const before = binders.map((binder) => (binder === row ? subtract(at(row), ONE) : at(binder)));
    const stays = equal(readAt(path, binders), read(path, before));
    const isFirst = equal(call("place", at(row)), call("lagRows"));
    const line = { kind: "assignment" as const, variable, binders, span: variable.span };
    return [
      { ...line, guard: isFirst, value: ONE },
      { ...line, guard: not(isFirst), value: choose(stays, add(read(variable, before), ONE), ONE) },
    ];
  });
}

/** `hazard(D, n)` is P(N = n) / P(N >= n). Its first argument is a distribution, not a value. */
export function hazard(model: Model, { args, span }: Call, scope: Scope): Value {
  if (args.length !== 2 || args.some(({ label }) => label))
    throw mistake(span, "functionArguments", "hazard", SPECIAL_FORMS.hazard);
  const [law, count] = args.map(({ value }) => value);
  const family = law.kind === "call" ? DISTRIBUTIONS.get(law.callee.text) : undefined;
  const runtimeArgs = family?.runtimeArgs;
  if (law.kind !== "call" || !runtimeArgs || family.domain === "real")
    throw mistake(law.span, "hazardOfNonInteger");
  const { given, mistakes } = matchArguments(law, family);
  if (mistakes.length > 0) throw mistakes[0];
  const names = [...given.keys()];
  const parameters = [...given].map(([name, expression]) => {
    const value = model.evaluate(expression, scope);
    expectRank(value, [0, 1], describeArgument(family.name, name), expression.span);
    return value;
  });
  const values = [model.evaluate(count, scope), ...parameters];
  return model.sizes.elementwise(values, span, (n, ...terms) => {
    if (!n.integer)
      throw mistake(
        count.span,
        "outsideSupport",
        "The second argument of hazard",
        "a whole number",
      );
    const named = Object.fromEntries(names.map((name, index) => [name, terms[index]]));
    return invoke("discreteHazard", local(family.name), n, ...runtimeArgs(named));
  });
}
