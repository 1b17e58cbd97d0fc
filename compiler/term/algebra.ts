import { OPERATIONS, type Operation } from "../../runtime/arithmetic/operations.js";
import {
  type Binder,
  type Dimension,
  type Origin,
  type Reduction,
  type Tensor,
  type Term,
  type Variable,
  isCall,
  isNumber,
  makeTerm,
} from "./term.js";

export function number(value: number): Term {
  return makeTerm({ kind: "number", value: value + 0 }, [], Number.isInteger(value));
}

export const ZERO: Term = number(0);
export const ONE: Term = number(1);
export const HALF: Term = number(0.5);
export const TRUE: Term = ONE;
export const FALSE: Term = ZERO;

export function at(binder: Binder): Term {
  return makeTerm({ kind: "binder", binder }, [], true);
}

/** A piece of generated code, such as a function's parameter. */
export function local(name: string, integer: boolean = false): Term {
  return makeTerm({ kind: "local", name, integer }, [], integer);
}

export function sizeOf(dimension: Dimension): Term {
  return dimension.size ?? makeTerm({ kind: "size", dimension }, [], true);
}

export function read(variable: Variable, indices: readonly Term[]): Term {
  const integer = ["integer", "binary", "label"].includes(variable.domain);
  return makeTerm({ kind: "read", variable }, indices, integer);
}

export function isBoolean(term: Term): boolean {
  return term.kind === "call" && OPERATIONS[term.operation].result === "boolean";
}

function plainCall(operation: Operation, args: readonly Term[], origin?: Origin): Term {
  const { result } = OPERATIONS[operation];
  const integer =
    result === "boolean" ||
    result === "integer" ||
    (result === "integerOfIntegers" && args.every((arg) => arg.integer));
  return makeTerm({ kind: "call", operation, origin }, args, integer);
}

/** An integer term as `rest + constant`. Index arithmetic keeps its constant outermost. */
export function splitConstant(term: Term): { rest: Term; constant: number } {
  if (term.kind === "number") return { rest: ZERO, constant: term.value };
  const [left, right] = term.args;
  if (term.integer && isCall(term, "+", "-") && right.kind === "number") {
    return { rest: left, constant: isCall(term, "+") ? right.value : -right.value };
  }
  return { rest: term, constant: 0 };
}

function hasFewBranches(choice: Term): boolean {
  const branches = [choice];
  for (let at = 0; at < branches.length && at < 64; at++) {
    if (branches[at].kind === "if") branches.push(...branches[at].args.slice(1));
  }
  return branches.length <= 64;
}

function addOrSubtract(operation: "+" | "-", left: Term, right: Term): Term {
  if (isNumber(right, 0)) return left;
  if (isNumber(left, 0)) return operation === "+" ? right : negate(right);
  if (!left.integer || !right.integer) return plainCall(operation, [left, right]);
  if (operation === "-" && left.key === right.key) return ZERO;
  // A shift goes into the branches of a choice, where it can cancel and lay a label bare.
  if (left.kind === "if" && isNumber(right) && hasFewBranches(left)) {
    const [condition, then, otherwise] = left.args;
    return choose(condition, call(operation, then, right), call(operation, otherwise, right));
  }
  const a = splitConstant(left);
  const b = splitConstant(right);
  if (a.constant === 0 && b.constant === 0) return plainCall(operation, [left, right]);
  const constant = operation === "+" ? a.constant + b.constant : a.constant - b.constant;
  const rest = call(operation, a.rest, b.rest);
  if (rest.kind === "number") return number(rest.value + constant);
  if (constant === 0) return rest;
  return plainCall(constant > 0 ? "+" : "-", [rest, number(Math.abs(constant))]);
}

const MIRRORED: Partial<Record<Operation, Operation>> = {
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
  "==": "==",
  "!=": "!=",
};

const OPPOSITE: Partial<Record<Operation, Operation>> = {
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
  "==": "!=",
  "!=": "==",
};

function compare(operation: Operation, left: Term, right: Term): Term {
  if (left.kind === "number") return call(MIRRORED[operation] ?? operation, right, left);
  if (!left.integer || !right.integer) return plainCall(operation, [left, right]);
  const { rest, constant } = splitConstant(left);
  const other = splitConstant(right);
  if (rest.key === other.rest.key) return call(operation, number(constant), number(other.constant));
  if (constant === 0) return plainCall(operation, [left, right]);
  return call(operation, rest, subtract(right, number(constant)));
}

function connect(operation: "and" | "or", left: Term, right: Term): Term {
  const settles = (term: Term): boolean =>
    term.kind === "number" && (term.value !== 0) === (operation === "or");
  if (settles(left) || settles(right)) return operation === "or" ? TRUE : FALSE;
  if (left.kind === "number") return truth(right);
  if (right.kind === "number" || left.key === right.key) return truth(left);
  if (operation === "and" && settlesUnequal(left, right)) return left;
  return plainCall(operation, [left, right]);
}

/** As `j == 2` settles `j != 1`, a test that TypeScript would refuse to see written out. */
function settlesUnequal(known: Term, test: Term): boolean {
  if (!isCall(known, "==") || !isCall(test, "!=")) return false;
  const [[subject, value], [tested, other]] = [known.args, test.args];
  return (
    subject.key === tested.key && isNumber(value) && isNumber(other) && value.value !== other.value
  );
}

function truth(term: Term): Term {
  return isBoolean(term) ? term : call("!=", term, ZERO);
}

function placeOfRow(row: Term): Term {
  if (isCall(row, "firstRow")) return call("lagRows");
  // A row is always written as another row, first, plus or minus a lag.
  if (row.kind === "call" && isCall(row, "+", "-")) {
    return call(row.operation, placeOfRow(row.args[0]), row.args[1]);
  }
  return plainCall("place", [row]);
}

/** Applies an operation, folding constants and identities. `0 * x` stays: its lags still count. */
export function call(operation: Operation, ...args: Term[]): Term {
  const { evaluate } = OPERATIONS[operation];
  if (evaluate && args.every((arg) => isNumber(arg))) {
    return number(evaluate(...args.map((arg) => arg.value)));
  }
  const [left, right] = args;
  if (operation in MIRRORED) return compare(operation, left, right);
  switch (operation) {
    case "+":
    case "-":
      return addOrSubtract(operation, left, right);
    case "*":
      if (isNumber(left, 1)) return right;
      if (isNumber(right, 1)) return left;
      if (isNumber(left, -1)) return negate(right);
      if (isNumber(right, -1)) return negate(left);
      break;
    case "/":
    case "pow":
      if (isNumber(right, 1)) return left;
      break;
    case "negate":
      if (isCall(left, "negate")) return left.args[0];
      break;
    case "and":
    case "or":
      return connect(operation, left, right);
    case "not": {
      if (!isBoolean(left)) return call("==", left, ZERO);
      if (isCall(left, "not")) return left.args[0];
      const opposite = left.kind === "call" ? OPPOSITE[left.operation] : undefined;
      // With reals, NaN fails a comparison and its opposite alike.
      if (opposite && left.args.every((arg) => arg.integer)) return call(opposite, ...left.args);
      break;
    }
    case "log":
      if (isCall(left, "stickWeight")) return left.args[0];
      if (left.kind === "read" && left.variable.domain === "weights") {
        return plainCall("logWeight", args);
      }
      break;
    case "place":
      return placeOfRow(left);
  }
  return plainCall(operation, args);
}

export const add = (left: Term, right: Term): Term => call("+", left, right);
export const subtract = (left: Term, right: Term): Term => call("-", left, right);
export const multiply = (left: Term, right: Term): Term => call("*", left, right);
export const divide = (left: Term, right: Term): Term => call("/", left, right);
export const negate = (term: Term): Term => call("negate", term);
export const square = (term: Term): Term => multiply(term, term);
export const log = (term: Term): Term => call("log", term);
export const equal = (left: Term, right: Term): Term => call("==", left, right);
export const not = (term: Term): Term => call("not", term);
export const total = (terms: readonly Term[]): Term => terms.reduce(add, ZERO);

export function all(...terms: Term[]): Term {
  return terms.reduce((left, right) => call("and", left, right), TRUE);
}

export function any(...terms: Term[]): Term {
  return terms.reduce((left, right) => call("or", left, right), FALSE);
}

export function conjuncts(term: Term): Term[] {
  if (isCall(term, "and")) return term.args.flatMap(conjuncts);
  return isNumber(term, 1) ? [] : [term];
}

export function choose(condition: Term, then: Term, otherwise: Term): Term {
  if (condition.kind === "number") return condition.value !== 0 ? then : otherwise;
  if (then.key === otherwise.key) return then;
  const integer = then.integer && otherwise.integer;
  return makeTerm({ kind: "if" }, [truth(condition), then, otherwise], integer);
}

/** `options[position]`, as a chain of conditions that analysis can split. */
export function select(position: Term, options: readonly Term[]): Term {
  return options.reduceRight((otherwise, option, index) =>
    choose(equal(position, number(index)), option, otherwise),
  );
}

export function reduce(reduction: Reduction, bound: readonly Binder[], body: Term): Term {
  if (bound.length === 0) return body;
  return makeTerm({ kind: "reduce", reduction, bound }, [body], body.integer);
}

/** A tensor written out in memory, for the runtime's linear algebra. */
export function array(tensor: Tensor): Term {
  return makeTerm({ kind: "array", bound: tensor.binders }, [tensor.body], false);
}

export function matrixCall(operation: "cholesky" | "inverse" | "determinant", of: Tensor): Term {
  return call(operation, array(of), sizeOf(of.binders[0].dimension));
}

/** Calls the runtime by name: `invoke("Normal.logDensity", x, mean, sd)`. */
export function invoke(name: string, ...args: Term[]): Term {
  return call("invoke", local(name), ...args);
}

/** A call of the runtime that takes the random stream first, and so differs each time. */
export function randomCall(name: string, ...args: Term[]): Term {
  return invoke(name, local("random"), ...args);
}

export function isRandomCall(term: Term): boolean {
  const stream = term.args[1];
  return isCall(term, "invoke") && stream?.kind === "local" && stream.name === "random";
}

export function checked(position: Term, size: Term, origin: Origin): Term {
  const inside =
    isNumber(position) && isNumber(size) && position.value >= 0 && position.value < size.value;
  return inside ? position : plainCall("checked", [position, size], origin);
}

export function scalar(body: Term): Tensor {
  return { binders: [], body };
}

export function isFiniteTerm(term: Term): Term {
  return call("<", call("abs", term), number(Infinity));
}
