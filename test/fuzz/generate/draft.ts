import type { Choices } from "./choices.js";
import { AWKWARD_NAMES } from "./awkward.js";

/**
 * What a scalar is fit for. A `tame` one has light tails and is seldom beyond 2, so it may be an
 * exponent or a lag's coefficient. `variance` and `rate` are positive, and differ in their usual prior.
 */
export type Kind = "real" | "tame" | "variance" | "rate" | "unit";

export interface Dimension {
  /** Its index names. */
  names: string[];
  range: string;
  size: number;
}

/** An expression that picks an element of a dimension, such as `s[t]` or `k`. */
export interface Selector {
  dimension: Dimension;
  at: string;
}

export interface Scope {
  /** The indices that have a value here. */
  free: string[];
  selectors: Selector[];
  /** How much deeper expressions and priors may nest. */
  depth: number;
}

export interface Parameter {
  name: string;
  /** A kind of scalar, or a shape such as `vector 2`. */
  type: string;
  dimensions: Dimension[];
}

export type Domain = "real" | "positive" | "unit" | "count" | "category" | "vector" | "matrix";

export interface Column {
  name: string;
  domain: Domain;
  size: number;
  modelled: boolean;
}

const DECLARED_AS = {
  count: ": int",
  category: ": category",
  vector: ": vector",
  matrix: ": matrix",
};
const FULL_AT_LINES = 14;

/** A model while it is being written. Only finished parts are offered for reuse, so none is circular. */
export class Draft {
  readonly lines: string[] = [];
  readonly parameters: Parameter[] = [];
  readonly columns: Column[] = [];
  /** What the label processes written so far give to every row. */
  readonly selectors: Selector[] = [];
  readonly conditions: string[] = [];
  /** Values of modelled series that a row may read: lags, and earlier series in the same row. */
  readonly observed: string[] = [];
  readonly t: string;
  readonly hasSequences: boolean;
  private readonly declarations: string[] = [];
  private readonly dimensions: Dimension[] = [];
  private readonly taken = new Set<string>();
  private readonly awkwardness: number;

  constructor(readonly choices: Choices) {
    this.awkwardness = choices.maybe(0.35, () => 0.5) ?? 0;
    this.hasSequences = choices.chance(0.2);
    this.t = this.name("t");
  }

  name(hint: string): string {
    const awkward = this.choices.maybe(this.awkwardness, () => this.choices.among(AWKWARD_NAMES));
    let name = awkward ?? hint;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${awkward ?? hint}${suffix}`;
    this.taken.add(name);
    return name;
  }

  constant(value: number): string {
    const name = this.name("K");
    this.declarations.push(`const ${name} = ${value === Infinity ? "inf" : value}`);
    return name;
  }

  dimension(size: number, range?: string): Dimension {
    const end = (): string =>
      this.choices.maybe(0.2, () => this.constant(size)) ?? (size === Infinity ? "" : `${size}`);
    const dimension = { names: [this.name("k")], range: range ?? `1..${end()}`, size };
    this.dimensions.push(dimension);
    return dimension;
  }

  /** A name of the dimension that is none of `inUse`. */
  index(dimension: Dimension, inUse: readonly string[]): string {
    if (dimension.names.every((name) => inUse.includes(name))) dimension.names.push(this.name("j"));
    return dimension.names.find((name) => !inUse.includes(name))!;
  }

  column(hint: string, domain: Domain, size: number, modelled: boolean): Column {
    const column = { name: this.name(hint), domain, size, modelled };
    this.columns.push(column);
    this.declarations.push(`data ${column.name}[${this.t}]${DECLARED_AS[domain] ?? ""}`);
    return column;
  }

  covariate(domain: Domain, size = 1): string {
    const known = this.columns.find(
      (column) => !column.modelled && column.domain === domain && column.size === size,
    );
    return (known ?? this.column("x", domain, size, false)).name;
  }

  rowScope(depth: number): Scope {
    return { free: [this.t], selectors: [...this.selectors], depth };
  }

  isInRow(scope: Scope): boolean {
    return scope.free.includes(this.t);
  }

  /** A factor for the weight of options that make the model larger. */
  room(scope: Scope): number {
    return scope.depth > 0 && this.lines.length < FULL_AT_LINES ? 1 : 0;
  }

  statements(): string[] {
    return [
      `index ${this.t} in rows${this.hasSequences ? " by subject" : ""}`,
      ...this.dimensions.map(({ names, range }) => `index ${names.join(", ")} in ${range}`),
      ...this.declarations,
      ...this.lines,
    ];
  }
}

export function deeper(scope: Scope): Scope {
  return { ...scope, depth: scope.depth - 1 };
}

export function subscripted(name: string, subscripts: readonly string[]): string {
  return subscripts.length === 0 ? name : `${name}[${subscripts.join(", ")}]`;
}

/** The expression, safe to use as an operand. */
export function operand(expression: string): string {
  let outline = expression;
  for (let before = ""; outline !== before;) {
    before = outline;
    outline = outline.replace(/\([^()[\]]*\)|\[[^()[\]]*\]/g, "");
  }
  return /[-+*/^ ]/.test(outline) ? `(${expression})` : expression;
}

/** A template in which every value is an operand. */
export function formula(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw(parts, ...values.map(operand));
}

/** `body for j`, with j running over a finite dimension. */
export function comprehension(
  draft: Draft,
  scope: Scope,
  dimension: Dimension,
  body: (inner: Scope, index: string) => string,
): string {
  const index = draft.index(dimension, scope.free);
  const selectors = [{ dimension, at: index }, ...scope.selectors];
  return `${body({ free: [...scope.free, index], selectors, depth: scope.depth - 1 }, index)} for ${index}`;
}
