import { at, isBoolean, isRandomCall, multiply, number } from "../term/algebra.js";
import { OPERATIONS } from "../../runtime/arithmetic/operations.js";
import type { Contribution } from "../analyse/blanket.js";
import {
  type Binder,
  type Read,
  type Term,
  fixedSize,
  isBinder,
  isCall,
  isNumber,
} from "../term/term.js";
import { shapeOf, wholeOf } from "../term/matrix.js";
import { substitute, subterms } from "../term/traverse.js";
import type { Code } from "./code.js";
import { denseOffset, denseSize, isPlainLocal, offsetOf } from "../graph/layout.js";
import { quoted } from "./names.js";
import { writeRoot } from "./roots.js";
import type { TableUse } from "./row-tables.js";
import type { Scopes } from "./scopes.js";
import type { Unit } from "./unit.js";
import { viewOf } from "./views.js";

interface Printed {
  text: string;
  precedence: number;
}

type Of<Kind> = Extract<Term, { kind: Kind }>;

const CONDITIONAL = 0;
const COMPARISON = 3;
const SUM = 4;
const UNARY = 6;
const ATOM = 7;
const MOST_UNROLLED = 16;
const EMPTY_REDUCTION = { sum: "0", prod: "1", min: "Infinity", max: "-Infinity" };

const atom = (text: string): Printed => ({ text, precedence: ATOM });

/** Leaves, and arithmetic on indices, are cheaper to repeat than to read under another name. */
function isTrivial(term: Term): boolean {
  if (term.kind === "read") return isPlainLocal(term.variable);
  if (isCall(term, "capacity")) return false;
  if (isCall(term, "negate")) return isTrivial(term.args[0]);
  if (term.kind !== "call") return term.args.length === 0;
  return term.integer && !isCall(term, "checked") && term.variables.size === 0;
}

function hintOf(term: Term): string {
  const [first] = term.args;
  if (term.kind === "read")
    return `${term.variable.name} ${term.args.map(subscriptHint).join(" ")}`;
  if (term.kind === "reduce") return term.reduction;
  if (term.kind === "array") return term.bound.length === 1 ? "vector" : "matrix";
  if (term.kind !== "call") return "term";
  if (isCall(term, "capacity")) return "stride";
  if (isCall(term, "cholesky")) return "factor";
  if (isCall(term, "-")) return "gap";
  const operation = isCall(term, "logWeight") ? "log" : term.operation;
  if (first?.kind === "read" && !OPERATIONS[term.operation].infix)
    return `${operation} ${hintOf(first)}`;
  return isBoolean(term) ? "holds" : "term";
}

function subscriptHint(index: Term): string {
  if (index.kind === "number") return String(index.value + 1);
  if (index.kind === "binder") return index.binder.name;
  return isCall(index, "-") ? "lagged" : "here";
}

/** An element that sums the entries of other matrices, which are better added one matrix at a time. */
function sumOfWholes(element: Term, axes: readonly Binder[]): Contribution | undefined {
  if (element.kind !== "reduce" || element.reduction !== "sum") return undefined;
  const sum = summandsOf(element);
  const isWhole = (part: Term): boolean =>
    part.kind === "array" && sum.binders.some((binder) => part.free.has(binder));
  const isShared = !axes.some((axis) => sum.guard.free.has(axis));
  return isShared && subterms([sum.term]).some(isWhole) ? sum : undefined;
}

function summandsOf({ reduction, bound: binders, args: [body] }: Of<"reduce">): Contribution {
  const skips = reduction === "sum" && body.kind === "if" && isNumber(body.args[2], 0);
  return { binders, guard: skips ? body.args[0] : number(1), term: skips ? body.args[1] : body };
}

/** Writes terms as expressions, naming what is shared and hoisting what a loop leaves unchanged. */
export class Printer {
  private readonly shared = new Set<string>();
  private readonly tableUse: TableUse;

  constructor(
    private readonly unit: Unit,
    private readonly scopes: Scopes,
    private readonly code: Code,
  ) {
    this.tableUse = unit.tables.use;
  }

  /** Marks the subterms that these terms use more than once. */
  share(roots: readonly Term[]): void {
    const seen = new Set<string>();
    for (const arg of [...roots, ...subterms(roots).flatMap((term) => term.args)]) {
      (seen.has(arg.key) ? this.shared : seen).add(arg.key);
    }
  }

  number(term: Term, precedence: number = CONDITIONAL): string {
    return isBoolean(term) ? `Number(${this.print(term).text})` : this.operand(term, precedence);
  }

  condition(term: Term, precedence: number = CONDITIONAL): string {
    if (isBoolean(term)) return this.operand(term, precedence);
    return isNumber(term) ? String(term.value !== 0) : `(${this.number(term, SUM)} !== 0)`;
  }

  /** Gives a term a name here, unless it has one. */
  define(term: Term, hint: string = hintOf(term)): string {
    const known = this.scopes.recall(term);
    if (known) return known;
    const { text } = this.render(term);
    const isName = /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(text);
    const name = isName ? text : this.code.constant(hint, text);
    this.scopes.remember(term, name);
    return name;
  }

  element({ variable, args }: Read, array: string = this.unit.identifier(variable)): string {
    return isPlainLocal(variable)
      ? array
      : `${array}[${this.code.number(offsetOf(variable, args))}]`;
  }

  private operand(term: Term, precedence: number): string {
    const printed = this.print(term);
    return printed.precedence < precedence ? `(${printed.text})` : printed.text;
  }

  private print(term: Term): Printed {
    const known = this.scopes.recall(term);
    if (known) return atom(known);
    if (isTrivial(term) || isRandomCall(term)) return this.render(term);
    const hoisted = this.scopes.hoisted(term, () => this.define(term));
    if (hoisted) return atom(hoisted);
    return this.shared.has(term.key) ? atom(this.define(term)) : this.render(term);
  }

  private outermost(term: Term, hint?: string): string {
    return this.scopes.hoisted(term, () => this.define(term, hint)) ?? this.define(term, hint);
  }

  private render(term: Term): Printed {
    const stored = this.unit.tables.read(this.code, this.tableUse, term, (table) =>
      this.outermost(table, "table"),
    );
    if (stored) return atom(stored);
    switch (term.kind) {
      case "number":
        return { text: String(term.value), precedence: term.value < 0 ? SUM : ATOM };
      case "binder":
        return atom(this.scopes.nameOf(term.binder));
      case "local":
        return atom(this.unit.use(term.name));
      case "size": {
        const { dimension } = term;
        if (dimension.kind === "rows") return atom("rowCount");
        const count = `${this.unit.setIdentifier(dimension)}.count`;
        return dimension.kind === "slots" ? { text: `${count} + 1`, precedence: SUM } : atom(count);
      }
      case "read":
        return atom(this.element(term));
      case "if":
        return this.renderChoice(term.args[0], term.args[1], term.args[2]);
      case "reduce":
        return this.renderReduction(term);
      case "array":
        return this.renderArray(term);
      case "call":
        return this.renderOperator(term) ?? this.renderRow(term) ?? atom(this.renderCall(term));
    }
  }

  /** A branch that needs statements of its own makes the choice a statement too. */
  private renderChoice(condition: Term, then: Term, otherwise: Term): Printed {
    const test = this.condition(condition, 1);
    const [yes, no] = [then, otherwise].map((branch) => {
      let text = "";
      const lines = this.scopes.inBlock(false, [], () => (text = this.number(branch)));
      return { lines, text };
    });
    if (yes.lines.length + no.lines.length === 0)
      return { text: `${test} ? ${yes.text} : ${no.text}`, precedence: CONDITIONAL };
    const name = this.scopes.newName("chosen", [...yes.lines, ...no.lines]);
    this.scopes.lines.push(
      `let ${this.unit.typed(name, "number")};`,
      `if (${test}) {`,
      ...yes.lines,
      `${name} = ${yes.text};`,
    );
    this.scopes.lines.push("} else {", ...no.lines, `${name} = ${no.text};`, "}");
    return atom(name);
  }

  private renderReduction(term: Of<"reduce">): Printed {
    const { reduction } = term;
    const name = this.scopes.newName(reduction);
    this.code.line(`let ${name} = ${EMPTY_REDUCTION[reduction]};`);
    const summands = summandsOf(term);
    this.code.loop(summands, () => {
      const value = this.number(summands.term);
      const update = { sum: `+= ${value}`, prod: `*= ${value}` }[reduction as string];
      this.code.line(`${name} ${update ?? `= Math.${reduction}(${name}, ${value})`};`);
    });
    return atom(name);
  }

  private renderArray({ bound, args: [body] }: Of<"array">): Printed {
    const dimensions = bound.map(({ dimension }) => dimension);
    const isWhole = (read: Term): read is Read =>
      read.kind === "read" &&
      read.args.length === bound.length &&
      read.args.every((index, axis) => isBinder(index, bound[axis])) &&
      read.variable.axes.slice(1).every((axis) => !axis.twin) &&
      ["real", "weights", "matrix"].includes(read.variable.domain) &&
      read.variable.axes.every(
        (axis, position) => axis.size?.key === dimensions[position].size?.key,
      );
    const whole = wholeOf({ binders: bound, body });
    if (whole) return this.print(whole);
    if (isWhole(body)) return atom(this.unit.identifier(body.variable));
    if (isCall(body, "logWeight") && isWhole(body.args[0]))
      return atom(this.unit.logIdentifier(body.args[0].variable));

    const size = denseSize(dimensions);
    const name = this.code.workspace(bound.length === 1 ? "vector" : "matrix", size);
    const fill = (indices: Term[], value: Term, operator: string = "="): void =>
      this.code.line(
        `${name}[${this.code.number(denseOffset(dimensions, indices))}] ${operator} ${this.code.number(value)};`,
      );
    const sum = sumOfWholes(body, bound);
    if (sum && this.unit.tables.hasRunningSums(this.tableUse, body))
      this.code.each(bound, () => fill(bound.map(at), body));
    else if (sum) {
      this.code.line(`${name}.fill(0);`);
      this.code.loop(sum, () =>
        this.code.each(bound, () => fill(bound.map(at), sum.term, "+="), [], "all rows"),
      );
    } else if (
      isNumber(size) &&
      size.value <= MOST_UNROLLED &&
      dimensions.every(({ declared }) => !declared)
    ) {
      const cells = dimensions.reduce<Term[][]>(
        (heads, axis) =>
          heads.flatMap((head) =>
            Array.from({ length: fixedSize(axis) ?? 0 }, (_, i) => [...head, number(i)]),
          ),
        [[]],
      );
      for (const cell of cells) fill(cell, substitute(body, bound, cell));
    } else this.code.each(bound, () => fill(bound.map(at), body), [], "all rows");
    return atom(name);
  }

  private renderOperator(term: Of<"call">): Printed | undefined {
    const [left, right] = term.args;
    if (isCall(term, "negate")) return { text: `-${this.number(left, ATOM)}`, precedence: UNARY };
    if (isCall(term, "not")) return { text: `!${this.condition(left, ATOM)}`, precedence: UNARY };
    const [symbol, precedence] = OPERATIONS[term.operation].infix ?? [];
    if (symbol === undefined || precedence === undefined) return undefined;
    if (precedence >= COMPARISON) {
      return {
        text: `${this.number(left, Math.max(precedence, SUM))} ${symbol} ${this.number(right, precedence + 1)}`,
        precedence,
      };
    }
    const first = this.condition(left, precedence);
    let second = "";
    const lines = this.scopes.inBlock(
      false,
      [],
      () => (second = this.condition(right, precedence + 1)),
    );
    if (lines.length === 0) return { text: `${first} ${symbol} ${second}`, precedence };
    const name = this.scopes.newName("holds", lines);
    this.scopes.lines.push(
      `let ${this.unit.typed(name, "boolean")} = ${first};`,
      `if (${symbol === "&&" ? "" : "!"}${name}) {`,
    );
    this.scopes.lines.push(...lines, `${name} = ${second};`, "}");
    return atom(name);
  }

  /** With one sequence a row is its own place, and nothing needs looking up. */
  private renderRow(term: Of<"call">): Printed | undefined {
    const [row, ahead] = term.args;
    const { lagRows, sequenceColumn } = this.unit.graph;
    const here = (): string => this.number(row, SUM);
    switch (term.operation) {
      case "place":
        return sequenceColumn ? atom(`place[${here()}]`) : this.print(row);
      case "firstRow":
        return sequenceColumn
          ? { text: `${here()} - place[${here()}] + ${lagRows}`, precedence: SUM }
          : atom(String(lagRows));
      case "lastRow":
        return { text: "rowCount - 1", precedence: SUM };
      case "hasRow": {
        const later = `${here()} + ${this.number(ahead)}`;
        const text = sequenceColumn
          ? `place[${later}] === place[${here()}] + ${this.number(ahead)}`
          : `${later} < rowCount`;
        return { text, precedence: COMPARISON };
      }
      case "missing": {
        const cells = `${this.unit.missingIdentifier((row as Read).variable)}.cells`;
        return { text: `${this.element(row as Read, cells)} === 1`, precedence: COMPARISON };
      }
      default:
        return undefined;
    }
  }

  private renderCall(term: Of<"call">): string {
    const { operation, args, origin } = term;
    const [first, ...rest] = args;
    const list = (terms: readonly Term[]): string =>
      terms.map((arg) => this.number(arg)).join(", ");
    switch (operation) {
      case "invoke":
        return `${this.number(first)}(${list(rest)})`;
      case "root":
        return writeRoot(this.code, term);
      case "isWanted":
        return `context.proposal.wants(${list(args)})`;
      case "logWeight":
        return this.element(first as Read, this.unit.logIdentifier((first as Read).variable));
      case "capacity":
      case "firstRejected":
        return `${this.unit.setIdentifier((first as Of<"size">).dimension)}.${operation}`;
      case "checked":
        return `${this.unit.use("checked")}(${list(args)}, ${quoted(origin?.text ?? "")})`;
      case "entry": {
        const array = this.outermost(first);
        const [row, column] = rest.map((index) => this.number(index, UNARY));
        return `${array}[${column ? `${row} * ${this.number(shapeOf(first)[1], UNARY)} + ${column}` : row}]`;
      }
      case "stationary": {
        const operands = list(args);
        return `${this.unit.use(operation)}(${this.code.workspace("law", rest[0])}, ${operands})`;
      }
      case "traceOfProduct": {
        const views = args
          .slice(0, 2)
          .map(viewOf)
          .map(({ source, start, stride }) => {
            const name = "key" in source ? this.outermost(source) : this.unit.identifier(source);
            return `${name}, ${this.code.list(start, stride)}`;
          });
        return `${this.unit.use(operation)}(${views.join(", ")}, ${this.number(args[2])})`;
      }
      case "eigenvectors":
      case "eigenvalues":
        return `${this.unit.tables.eigenOf(first)}.${operation}(${list(args)})`;
      case "product":
      case "congruence":
      case "blockDiagonal":
      case "cholesky":
      case "inverse": {
        const operands = list(args);
        const out = this.code.workspace(
          { inverse: "inverted", cholesky: "lower" }[operation as string] ?? "matrix",
          shapeOf(term).reduce(multiply),
        );
        return `${this.unit.use(operation)}(${out}, ${operands})`;
      }
      default:
        return `${OPERATIONS[operation].math ? `Math.${operation}` : this.unit.use(operation)}(${list(args)})`;
    }
  }
}
