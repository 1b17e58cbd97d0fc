import type { Expression, IndexStatement, Span, Statement } from "../../grammar/index.js";
import type { DataSummary } from "../graph/graph.js";
import { Echo, type Report, mistake } from "../mistakes.js";
import {
  type Dimension,
  type Term,
  type Variable,
  isNumber,
  newUnboundedSet,
} from "../term/term.js";
import { evaluate } from "./evaluate.js";
import { KeysRead } from "./keys.js";
import { MOST } from "./limits.js";
import { Quantity } from "./quantity.js";
import { NO_INDICES, type Scope } from "./scope.js";
import type { Symbols } from "./symbols.js";
import { Sizes, type Value, scalarTerm, unnamedAxis } from "./value.js";

/** The meaning of each name in one model, worked out when first asked for. */
export class Model {
  readonly rows: Dimension = { name: "the rows", kind: "rows", declared: true };
  readonly sizes: Sizes;
  readonly summaries: DataSummary[] = [];
  /** The recursion behind `age(s)`, for each path that it is read of. */
  readonly ages = new Map<Variable, Variable>();
  /** The same for the labels behind `run(s)`. */
  readonly runs = new Map<Variable, Variable>();
  readonly keys: KeysRead = new KeysRead(this.rows);
  private readonly meanings = new Map<object, unknown>();
  private readonly unfinished = new Set<object>();

  constructor(
    readonly symbols: Symbols,
    /** Statements whose mistakes are already reported. */
    readonly faulty: ReadonlySet<Statement>,
    readonly report: Report,
    private readonly overrides: ReadonlyMap<string, number>,
  ) {
    this.sizes = new Sizes(report);
  }

  /** The way back into `evaluate` for the forms that it hands expressions to. */
  evaluate(expression: Expression, scope: Scope): Value {
    return evaluate(this, expression, scope);
  }

  constant(name: string): number {
    const declaration = this.symbols.declared.get(name);
    if (declaration?.kind !== "const" || this.faulty.has(declaration.statement)) throw new Echo();
    const { value } = declaration.statement;
    return this.once(
      declaration,
      declaration.name,
      () => this.overrides.get(name) ?? this.constantOf(value, `The value of ${name}`),
    );
  }

  constantOf(expression: Expression, what: string): number {
    const term = scalarTerm(this.evaluate(expression, NO_INDICES), what, expression.span);
    if (!isNumber(term) || Number.isNaN(term.value)) {
      throw mistake(expression.span, "notConstant", what);
    }
    return term.value;
  }

  dimension(name: string): Dimension {
    const declaration = this.symbols.declared.get(name);
    if (declaration?.kind !== "index" || this.faulty.has(declaration.statement)) throw new Echo();
    const { statement } = declaration;
    return this.once(statement, declaration.name, () => this.declareDimension(statement));
  }

  quantity(name: string): Quantity {
    const declaration = this.symbols.declared.get(name);
    if (declaration?.kind !== "quantity" || this.symbols.broken.has(name)) throw new Echo();
    return this.once(declaration, declaration.name, () => new Quantity(this, declaration));
  }

  /** The declared indices other than the rows. */
  get sets(): Dimension[] {
    const indices = [...this.symbols.declared].filter(([, { kind }]) => kind === "index");
    const dimensions = new Set(indices.map(([name]) => this.dimension(name)));
    return [...dimensions].filter((dimension) => dimension !== this.rows);
  }

  get sequenceColumn(): string | undefined {
    for (const declaration of this.symbols.declared.values()) {
      const range = declaration.kind === "index" ? declaration.statement.range : undefined;
      if (range?.kind === "rows") return range.by?.text;
    }
    return undefined;
  }

  /** An axis whose size is a whole number, or follows from the sizes of the data. */
  axisOfSize(size: Term, span: Span): Dimension {
    const isKnownAtStart = [...size.variables].every(({ role }) => role === "summary");
    if (!isKnownAtStart || size.free.size > 0) throw mistake(span, "notConstant", "A size");
    if (!size.integer || (isNumber(size) && size.value < 1)) {
      throw mistake(span, "badIndexRange", isNumber(size) ? String(size.value) : "not whole");
    }
    if (isNumber(size) && size.value > MOST.positions) {
      throw mistake(span, "tooLarge", "positions on one axis", MOST.positions);
    }
    return unnamedAxis(size);
  }

  private declareDimension({ names, range, span }: IndexStatement): Dimension {
    const name = names[names.length - 1].text;
    if (range.kind === "rows") {
      if (range.by?.text !== this.sequenceColumn) throw mistake(span, "secondRows");
      this.rows.name = name;
      return this.rows;
    }
    if (range.kind === "levels") {
      const declaration = this.symbols.declared.get(range.data.text);
      if (declaration?.kind !== "quantity" || declaration.data?.type?.text !== "category") {
        throw mistake(range.data.span, "levelsOfNonCategory", range.data.text);
      }
      return Object.assign(this.seriesAxis(range.data.text), { name });
    }
    const from = this.constantOf(range.from, "The start of an index");
    if (from !== 1) throw mistake(range.from.span, "badIndexRange", `a start at ${from}`);
    const end = range.to && this.evaluate(range.to, NO_INDICES);
    const size = end && range.to && scalarTerm(end, "The end of an index", range.to.span);
    if (size && range.to && !isNumber(size, Infinity)) {
      return { ...this.axisOfSize(size, range.to.span), name, declared: true };
    }
    return newUnboundedSet(name);
  }

  /** The axis of a vector or matrix series, or the levels of a category. */
  seriesAxis(name: string): Dimension {
    const declaration = this.symbols.declared.get(name);
    if (declaration?.kind !== "quantity" || !declaration.data) throw new Echo();
    const { data } = declaration;
    return this.once(data, declaration.name, () => Quantity.axisOfSeries(data));
  }

  isVectorSeries(name: string): boolean {
    const declaration = this.symbols.declared.get(name);
    return declaration?.kind === "quantity" && declaration.data?.type?.text === "vector";
  }

  levelsOf(quantity: Quantity): Dimension | undefined {
    return quantity.seriesType === "category" ? this.seriesAxis(quantity.name) : undefined;
  }

  private once<Meaning>(
    key: object,
    name: { text: string; span: Span },
    find: () => Meaning,
  ): Meaning {
    if (this.meanings.has(key)) return this.meanings.get(key) as Meaning;
    if (this.unfinished.has(key)) throw mistake(name.span, "cycle", [name.text]);
    this.unfinished.add(key);
    try {
      const meaning = find();
      this.meanings.set(key, meaning);
      return meaning;
    } finally {
      this.unfinished.delete(key);
    }
  }
}
