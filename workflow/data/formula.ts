import type { Call, Expression } from "../../grammar/syntax-tree.js";
import { didYouMean } from "../base/did-you-mean.js";
import { UserError } from "../base/user-error.js";
import { readNumber } from "./cells.js";
import { placeOf, requireColumn, type Column, type Table } from "./table.js";

/** One number a row. It is worked out only for the rows asked for, so the rest can hold anything. */
export interface Formula {
  /** How many rows at the start of a sequence have no value, because of `diff` and `lag`. */
  lost: number;
  /** How many rows back its latest cell lies: 1 for `lag(x)`, 0 for `diff(x)`. */
  age: number;
  /** The columns that it is worked out from. */
  reads: Column[];
  /** NaN if a cell that it needs is missing. */
  at(row: number): number;
  /** Set if the formula is a column as it stands. */
  column?: Column;
  /** Whether the series is the ranks of these values, among the rows that are read. */
  isRanked?: boolean;
}

interface Scope {
  table: Table;
  /** The whole option, for messages. */
  option: string;
}

const FUNCTIONS: ReadonlyMap<string, (x: number) => number> = new Map([
  ["log", Math.log],
  ["exp", Math.exp],
  ["sqrt", Math.sqrt],
  ["abs", Math.abs],
]);

const OPERATORS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};

export const FORMULA_HINT =
  'Use columns, numbers, + - * / ^, log, exp, sqrt, abs, diff, lag and rank. Quote a name such as "Adj Close".';

export function columnFormula(table: Table, column: Column): Formula {
  return { lost: 0, age: 0, reads: [column], at: (row) => readNumber(table, column, row), column };
}

/** A whole formula, which alone may be a `rank`. */
export function compileWhole(expression: Expression, scope: Scope): Formula {
  if (expression.kind !== "call" || expression.callee.text !== "rank")
    return compileFormula(expression, scope);
  const operand = compileFormula(soleArgument(expression, scope), scope);
  return { ...operand, column: undefined, isRanked: true };
}

function soleArgument({ callee, args }: Call, { option }: Scope): Expression {
  if (args.length === 1 && !args[0].label) return args[0].value;
  throw new UserError(`${option}: ${callee.text} takes one value.`, `Write ${callee.text}(x).`);
}

function compileFormula(expression: Expression, scope: Scope): Formula {
  if (expression.kind === "number")
    return { lost: 0, age: Infinity, reads: [], at: () => expression.value };
  if (expression.kind === "name" || expression.kind === "text") {
    const name = expression.kind === "name" ? expression.text : expression.value;
    return columnFormula(scope.table, requireColumn(scope.table, name));
  }
  if (expression.kind === "call") return compileCall(expression, scope);
  if (expression.kind === "unary" && expression.operator === "-") {
    const operand = compileFormula(expression.operand, scope);
    return { ...operand, column: undefined, at: (row) => -operand.at(row) };
  }
  if (expression.kind === "binary" && expression.operator in OPERATORS) {
    const operands = [expression.left, expression.right].map((side) => compileFormula(side, scope));
    const show = ([a, b]: number[]): string => `${a} ${expression.operator} ${b}`;
    return apply(OPERATORS[expression.operator], operands, show, scope);
  }
  throw new UserError(`${scope.option}: this is more than a binding can work out.`, FORMULA_HINT);
}

function compileCall(call: Call, scope: Scope): Formula {
  const name = call.callee.text;
  if (name === "diff" || name === "lag") return compileShift(call, scope);
  if (name === "rank") {
    throw new UserError(
      `${scope.option}: rank must be the outermost function.`,
      "Write it as in rank(diff(x)), and do any further arithmetic in the model.",
    );
  }
  const operation = FUNCTIONS.get(name);
  if (!operation) {
    throw new UserError(
      `${scope.option}: there is no function "${name}".`,
      didYouMean(name, [...FUNCTIONS.keys(), "diff", "lag", "rank"]) + FORMULA_HINT,
    );
  }
  const operand = compileFormula(soleArgument(call, scope), scope);
  return apply(operation, [operand], ([x]) => `${name}(${x})`, scope);
}

function compileShift({ callee, args }: Call, scope: Scope): Formula {
  const given = args.at(1)?.value;
  const rows = !given ? 1 : given.kind === "number" ? given.value : NaN;
  const isPlain = args.length >= 1 && args.length <= 2 && args.every(({ label }) => !label);
  if (!isPlain || !Number.isInteger(rows) || rows < 1) {
    throw new UserError(
      `${scope.option}: ${callee.text} takes a series and, optionally, a whole number of rows.`,
      `Write ${callee.text}(x) or ${callee.text}(x, 12).`,
    );
  }
  const now = compileFormula(args[0].value, scope);
  const earlier: Formula = {
    lost: now.lost + rows,
    age: now.age + rows,
    reads: now.reads,
    at: (row) => now.at(row - rows),
  };
  if (callee.text === "lag") return earlier;
  return apply(OPERATORS["-"], [now, earlier], ([a, b]) => `${a} - ${b}`, scope);
}

/** A missing operand gives a missing result; any other result must be finite. */
function apply(
  operation: (...values: number[]) => number,
  operands: Formula[],
  show: (values: number[]) => string,
  { table, option }: Scope,
): Formula {
  const at = (row: number): number => {
    const values = operands.map((operand) => operand.at(row));
    if (values.some(Number.isNaN)) return NaN;
    const result = operation(...values);
    if (Number.isFinite(result)) return result;
    const column = operands.findLast((operand) => operand.column)?.column;
    throw new UserError(
      `${placeOf(table, row, column)}: ${option} needs ${show(values)}, which is not a finite number.`,
      "Leave the row out with --from or --to, declare the value with --missing, or use another transform.",
    );
  };
  return {
    lost: Math.max(...operands.map(({ lost }) => lost)),
    age: Math.min(...operands.map(({ age }) => age)),
    reads: operands.flatMap(({ reads }) => reads),
    at,
  };
}
