import type {
  Call,
  Comprehension,
  Expression,
  FunctionStatement,
  Name,
} from "../../grammar/index.js";
import { Echo, mistake } from "../mistakes.js";
import {
  ONE,
  add,
  at,
  call,
  choose,
  invoke,
  local,
  number,
  select,
  sizeOf,
} from "../term/algebra.js";
import { type Binder, type Term, newBinder } from "../term/term.js";
import { substitute } from "../term/traverse.js";
import { hazard } from "./durations.js";
import { FUNCTIONS, matrixOperator } from "./functions.js";
import { MOST } from "./limits.js";
import type { Model } from "./model.js";
import { RANGE_REDUCTIONS, listOver, reduceRange } from "./ranges.js";
import { root } from "./roots.js";
import { type Scope, rowBinderIn } from "./scope.js";
import { BUILT_IN_CONSTANTS, ROW_WORDS } from "./built-in-names.js";
import { evaluateSubscript } from "./subscripts.js";
import { remembered } from "./user-functions.js";
import {
  type Value,
  broadcastAt,
  expectRank,
  labelValue,
  scalarValue,
  unnamedAxis,
} from "./value.js";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

function evaluateName(model: Model, { text, span }: Name, scope: Scope): Value {
  const binder = scope.get(text);
  if (binder && "element" in binder) return binder;
  if (model.symbols.broken.has(text)) throw new Echo();
  if (binder?.dimension.kind === "rows") return scalarValue(add(call("place", at(binder)), ONE));
  if (binder) return labelValue(at(binder), binder.dimension);
  switch (model.symbols.declared.get(text)?.kind) {
    case "index":
      model.dimension(text);
      throw mistake(span, "indexNotInScope", text);
    case "const":
      return scalarValue(number(model.constant(text)));
    case "quantity":
      return model.quantity(text).asValue();
  }
  const constant = BUILT_IN_CONSTANTS.get(text);
  if (ROW_WORDS.includes(text)) throw mistake(span, "notARow", text);
  if (constant === undefined) throw new Echo();
  return scalarValue(number(constant));
}

/** The body sees the model's names and its own arguments, but none of the caller's indices. */
export function evaluateBody(
  model: Model,
  { parameters, body }: Pick<FunctionStatement, "parameters" | "body">,
  args: readonly Value[],
  caller: Scope,
): Value {
  const scope = new Map<string, Binder | Value>(
    parameters.map(({ text }, position) => [text, remembered(args[position])]),
  );
  // `first` finds its sequence by the caller's row, under a key that no name can spell.
  const row = rowBinderIn(caller);
  return evaluate(model, body, row ? scope.set("", row) : scope);
}

function evaluateUserCall(
  model: Model,
  own: FunctionStatement,
  { args, span }: Call,
  scope: Scope,
): Value {
  if (model.faulty.has(own)) throw new Echo();
  const { name, parameters } = own;
  if (args.length !== parameters.length || args.some(({ label }) => label)) {
    const usage = `${name.text}(${parameters.map(({ text }) => text).join(", ")})`;
    throw mistake(span, "functionArguments", name.text, usage);
  }
  return evaluateBody(
    model,
    own,
    args.map(({ value }) => evaluate(model, value, scope)),
    scope,
  );
}

function evaluateCall(model: Model, expression: Call, scope: Scope): Value {
  const { callee, args, span } = expression;
  const own = model.symbols.functions.get(callee.text);
  if (own) return evaluateUserCall(model, own, expression, scope);
  if (callee.text === "hazard") return hazard(model, expression, scope);
  if (callee.text === "root") return root(model, expression, scope);
  const builtIn = FUNCTIONS.get(callee.text);
  if (!builtIn) throw new Echo();
  const [least, most] = builtIn.arity;
  if (args.length < least || args.length > most || args.some(({ label }) => label)) {
    throw mistake(span, "functionArguments", callee.text, `${callee.text}(${builtIn.usage})`);
  }
  const first = args[0]?.value;
  if (first?.kind === "comprehension" && first.range && RANGE_REDUCTIONS.includes(callee.text))
    return reduceRange(model, callee.text, first, first.range, scope);
  // The size of data is known before its lines, whose indices may need it.
  const sized = callee.text === "size" && first.kind === "name" && !scope.has(first.text) && first;
  if (sized && model.isVectorSeries(sized.text))
    return scalarValue(sizeOf(model.seriesAxis(sized.text)));
  const values =
    first?.kind === "comprehension" && callee.text === "sticks"
      ? [evaluateComprehension(model, first, scope, "any index")]
      : args.map(({ value }) => evaluate(model, value, scope));
  return builtIn.apply({ model, name: callee.text, span }, values);
}

function evaluateComprehension(
  model: Model,
  expression: Comprehension,
  scope: Scope,
  over: "finite index" | "any index" = "finite index",
): Value {
  if (expression.range) return listOver(model, expression, expression.range, scope);
  const binders = expression.indices.map(({ text, span }) => {
    const dimension = model.dimension(text);
    if (dimension.kind === "unbounded" && over !== "any index")
      throw mistake(span, "wholeUnbounded", text);
    return newBinder(dimension, text);
  });
  const inner = new Map([...scope, ...binders.map((binder) => [binder.name, binder] as const)]);
  const body = evaluate(model, expression.body, inner);
  return {
    dims: [...binders.map((binder) => binder.dimension), ...body.dims],
    labelsOf: body.labelsOf,
    element: (positions) =>
      substitute(body.element(positions.slice(binders.length)), binders, positions),
  };
}

function evaluateVector(model: Model, { items, span }: Of<"vector">, scope: Scope): Value {
  if (items.length === 0)
    throw mistake(span, "wrongShape", "A vector", "of size 1 or more", "empty");
  if (items.length > MOST.items) throw mistake(span, "tooLarge", "items in one vector", MOST.items);
  const values = items.map((item) => evaluate(model, item, scope));
  const [{ dims: firstShape }] = values;
  values.forEach((value, index) =>
    expectRank(
      value,
      [Math.min(firstShape.length, 2)],
      "Like the first, this item",
      items[index].span,
    ),
  );
  const shapes = values.map(({ dims }) => dims);
  return {
    dims: [unnamedAxis(items.length), ...model.sizes.broadcast(shapes, span)],
    element: ([position, ...rest]) =>
      select(
        position,
        values.map((value) => value.element(rest)),
      ),
  };
}

function evaluateIf(model: Model, expression: Of<"if">, scope: Scope): Value {
  const { condition, then, otherwise, span } = expression;
  const [test, yes, no] = [condition, then, otherwise].map((part) => evaluate(model, part, scope));
  return {
    ...model.sizes.elementwise([test, yes, no], span, choose),
    labelsOf: yes.labelsOf === no.labelsOf ? yes.labelsOf : undefined,
  };
}

/** The code of the level that `c[t] == "label"` compares with. */
function levelOf(other: Value, text: Of<"text">): Value {
  const series = other.labelsOf?.levelsOf;
  if (series === undefined) throw mistake(text.span, "textNotAllowed");
  const quoted = (name: string): Term => local(JSON.stringify(name));
  return scalarValue(invoke("store.levelCode", quoted(series), quoted(text.value)));
}

function evaluateBinary(model: Model, expression: Of<"binary">, scope: Scope): Value {
  const { operator, span } = expression;
  const isEquality = operator === "==" || operator === "!=";
  const [left, right] =
    isEquality && expression.left.kind === "text"
      ? [expression.right, expression.left]
      : [expression.left, expression.right];
  const first = evaluate(model, left, scope);
  const second =
    isEquality && right.kind === "text" ? levelOf(first, right) : evaluate(model, right, scope);
  if (operator === "@") return matrixOperator({ model, name: operator, span }, first, second);
  const operation = operator === "^" ? "pow" : operator;
  return model.sizes.elementwise([first, second], span, (a, b) => call(operation, a, b));
}

export function evaluate(model: Model, expression: Expression, scope: Scope): Value {
  switch (expression.kind) {
    case "number":
      return scalarValue(number(expression.value));
    case "text":
      throw mistake(expression.span, "textNotAllowed");
    case "name":
      return evaluateName(model, expression, scope);
    case "subscript":
      return evaluateSubscript(model, expression, scope);
    case "call":
      return evaluateCall(model, expression, scope);
    case "comprehension":
      return evaluateComprehension(model, expression, scope);
    case "range":
      throw mistake(expression.span, "badTarget");
    case "vector":
      return evaluateVector(model, expression, scope);
    case "if":
      return evaluateIf(model, expression, scope);
    case "binary":
      return evaluateBinary(model, expression, scope);
    case "unary": {
      const operand = evaluate(model, expression.operand, scope);
      const operation = expression.operator === "-" ? "negate" : "not";
      return {
        dims: model.sizes.broadcast([operand.dims], expression.span),
        element: (positions) => call(operation, broadcastAt(operand, positions)),
      };
    }
  }
}
