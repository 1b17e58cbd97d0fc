import type { Repeated } from "../graph/graph.js";
import { ONE, TRUE, add, all, at, call, conjuncts, number, read, sizeOf } from "../term/algebra.js";
import {
  type Binder,
  type Read,
  type Term,
  type Variable,
  fixedSize,
  isBinder,
  isCall,
  isNumber,
} from "../term/term.js";
import { subterms } from "../term/traverse.js";
import { Printer } from "./printer.js";
import { Scopes, type Writes } from "./scopes.js";
import { tidier } from "./tidy.js";
import type { Unit } from "./unit.js";

type RowRange = "modelled rows" | "all rows";

/** The label in a test `element <= label` over an unbounded set, where a loop can simply end. */
function highestOf(test: Term | undefined, element: Binder, writes: Writes): Term | undefined {
  if (!test || element.dimension.kind !== "unbounded" || writes === "anything") return undefined;
  const [left, label] = test.args;
  const isLimit =
    isCall(test, "<=") &&
    isBinder(left, element) &&
    label.kind === "read" &&
    label.variable.labelsOf === element.dimension &&
    label.args.every(
      (index) => index.kind === "binder" && index.binder.dimension.kind === "rows",
    ) &&
    !writes.includes(label.variable);
  return isLimit ? label : undefined;
}

/** The body of one generated function. */
export class Code {
  private readonly scopes: Scopes;
  private readonly printer: Printer;
  private readonly tidy = tidier();

  constructor(
    readonly unit: Unit,
    parameters: readonly string[],
  ) {
    this.scopes = new Scopes(unit.names, parameters);
    this.printer = new Printer(unit, this.scopes, this);
  }

  finish(): string[] {
    return this.scopes.lines;
  }

  line(text: string): void {
    this.scopes.lines.push(text);
  }

  /** A term as an expression. Whatever statements it needs are written first. */
  number(term: Term): string {
    return this.printer.number(this.prepared(term));
  }

  condition(term: Term): string {
    return this.printer.condition(this.prepared(term));
  }

  /** Several terms as the arguments of a call. */
  list(...terms: Term[]): string {
    this.share(terms);
    return terms.map((term) => this.number(term)).join(", ");
  }

  /** Has what these terms have in common computed once. */
  share(terms: readonly Term[]): void {
    this.printer.share(terms.map(this.tidy));
  }

  /** Whether a term is still a part of these, in the form that they are written in. */
  occursIn(part: Term, terms: readonly Term[]): boolean {
    const { key } = this.tidy(part);
    return subterms(terms.map(this.tidy)).some((term) => term.key === key);
  }

  /** Names a term for the lines that follow. */
  name(term: Term, hint: string): string {
    const tidy = this.prepared(term);
    if (tidy.args.length === 0) return this.number(tidy);
    return (
      this.scopes.hoisted(tidy, () => this.printer.define(tidy, hint)) ??
      this.printer.define(tidy, hint)
    );
  }

  constant(hint: string, text: string): string {
    const name = this.scopes.newName(hint);
    this.line(`const ${name} = ${text};`);
    return name;
  }

  variable(hint: string, text: string): string {
    const name = this.scopes.newName(hint);
    this.line(`let ${name} = ${text};`);
    return name;
  }

  /** An array of this place's own, allocated once. */
  workspace(hint: string, size: Term): string {
    if (!isNumber(size))
      return this.constant(
        hint,
        `${this.unit.kernel([hint, "memory"], "Scratch")}.take(${this.number(size)})`,
      );
    const name = this.unit.names.claim(hint);
    this.unit.declarations.push(`const ${name} = new Float64Array(${size.value});`);
    return name;
  }

  /** The text of an element, for the left of an assignment. */
  element(variable: Variable, indices: readonly Term[]): string {
    return this.printer.element(read(variable, indices.map(this.tidy)) as Read);
  }

  assign(
    variable: Variable,
    indices: readonly Term[],
    value: string,
    operator: string = "=",
  ): void {
    this.line(`${this.element(variable, indices)} ${operator} ${value};`);
    this.wrote(variable);
  }

  /** Must follow any line that changes a variable in another way. */
  wrote(...variables: (Variable | "anything")[]): void {
    for (const variable of variables) this.scopes.forget(variable);
  }

  /** Gives a binder the value of some code, or of another binder, in this block. */
  bind(binder: Binder, value: string | Binder): void {
    if (typeof value === "string")
      this.line(`const ${this.unit.typed(this.scopes.bind(binder), "number")} = ${value};`);
    else this.scopes.bind(binder, this.scopes.nameOf(value));
  }

  /** Has a binder stand for one of the function's parameters. */
  bindToName(binder: Binder, parameter: string): void {
    this.scopes.bind(binder, parameter);
  }

  /** A block under a header of the caller's own, such as `else`. `writes` marks it as a loop. */
  block(header: string, write: () => void, writes?: Writes): void {
    const lines = this.scopes.inBlock(writes !== undefined, writes ?? [], write);
    this.scopes.lines.push(`${header} {`, ...lines, "}");
  }

  when(condition: Term, write: () => void): void {
    const tidy = this.tidy(condition);
    if (!isNumber(tidy)) this.block(`if (${this.condition(tidy)})`, write);
    else if (tidy.value !== 0) write();
  }

  /** Makes elements of an unbounded set for as long as the condition holds. */
  growWhile(condition: Term, grow: string): void {
    let test = "";
    const lines = this.scopes.inBlock(true, "anything", () => (test = this.condition(condition)));
    if (lines.length === 0) this.line(`while (${test}) ${grow}();`);
    else
      this.scopes.lines.push("for (;;) {", ...lines, `if (!(${test})) break;`, `${grow}();`, "}");
    this.wrote("anything");
  }

  each(
    binders: readonly Binder[],
    write: () => void,
    writes: Writes = [],
    range: RowRange = "modelled rows",
  ): void {
    this.loop({ binders, guard: TRUE }, write, writes, range);
  }

  /** Nested loops, with each part of the guard tested as far out as it can be. */
  loop(
    { binders, guard }: Repeated,
    write: () => void,
    writes: Writes = [],
    range: RowRange = "modelled rows",
  ): void {
    const parts = conjuncts(this.tidy(guard));
    // A later part may rely on an earlier one to keep its subscripts inside.
    const waiting = parts.findIndex((part) => binders.some((binder) => part.free.has(binder)));
    const [now, later] =
      waiting < 0 ? [parts, []] : [parts.slice(0, waiting), parts.slice(waiting)];
    this.when(all(...now), () => {
      const [binder, ...inner] = binders;
      if (!binder) return write();
      const body = (rest: Term[]): void =>
        this.loop({ binders: inner, guard: all(...rest) }, write, writes, range);
      const pin = later.find((part) => this.pinOf(part, binder, inner));
      if (!pin) return this.repeat(binder, later, body, writes, range, inner);
      const value = this.number(this.pinOf(pin, binder, inner) as Term);
      this.block("", () => {
        this.bind(binder, value);
        body(later.filter((part) => part !== pin));
      });
    });
  }

  private repeat(
    binder: Binder,
    guard: Term[],
    body: (guard: Term[]) => void,
    writes: Writes,
    range: RowRange,
    inner: readonly Binder[],
  ): void {
    const { lagRows, sequenceColumn } = this.unit.graph;
    const isModelled = binder.dimension.kind === "rows" && range === "modelled rows";
    const place = call("place", at(binder));
    const notFirst = call("!=", place, number(lagRows));
    let start = 0;
    if (isModelled && !sequenceColumn) {
      start = lagRows + Number(guard.some(({ key }) => key === notFirst.key));
      guard = guard.filter(({ key }) => key !== notFirst.key);
    } else if (isModelled && lagRows > 0) guard = [call(">=", place, number(lagRows)), ...guard];
    const highest = inner.length === 0 ? highestOf(guard[0], binder, writes) : undefined;
    if (highest) guard = guard.slice(1);
    const size = sizeOf(binder.dimension);
    const end = highest
      ? this.name(call("min", size, add(highest, ONE)), "end")
      : this.number(size);
    let name = "";
    const lines = this.scopes.inBlock(true, writes, () => {
      name = this.scopes.bind(binder);
      body(guard);
    });
    this.scopes.lines.push(
      `for (let ${name} = ${start}; ${name} < ${end}; ${name}++) {`,
      ...lines,
      "}",
    );
  }

  /** The one value that a part of a guard leaves a binder, if that is sure to be in range. */
  private pinOf(part: Term, binder: Binder, inner: readonly Binder[]): Term | undefined {
    if (!isCall(part, "==")) return undefined;
    const [left, right] = part.args;
    const { lagRows, sequenceColumn } = this.unit.graph;
    if (isCall(left, "place") && isBinder(left.args[0], binder)) {
      return !sequenceColumn && isNumber(right, lagRows) ? right : undefined;
    }
    if (!isBinder(left, binder)) return undefined;
    if (right.kind === "binder") {
      return right.binder.dimension === binder.dimension && !inner.includes(right.binder)
        ? right
        : undefined;
    }
    const isInside =
      right.kind === "number" &&
      right.integer &&
      right.value >= 0 &&
      right.value < (fixedSize(binder.dimension) ?? 0);
    return isInside ? right : undefined;
  }

  private prepared(term: Term): Term {
    const tidy = this.tidy(term);
    this.printer.share([tidy]);
    return tidy;
  }
}
