import * as runtime from "../../runtime/index.js";
import type { Graph } from "../graph/graph.js";
import type { Plan } from "../plan/step.js";
import { type Dimension, type Variable, setOf } from "../term/term.js";
import { Code } from "./code.js";
import { Names } from "./names.js";
import { RowTables } from "./row-tables.js";

export interface Signature {
  name: string;
  /** One line on what the function does. It may hold names, but none of the user's free text. */
  doc: string;
  parameters?: Record<string, string>;
  returns?: string;
}

export interface Routine extends Required<Signature> {
  statements: string[];
}

/** The sampler being written: its names, its declarations and its functions. */
export class Unit {
  readonly graph: Graph;
  readonly names = new Names();
  readonly imports = new Set<string>();
  /** Kernels and working memory. */
  readonly declarations: string[] = [];
  readonly functions: Routine[] = [];
  readonly tables: RowTables = new RowTables(this);
  private readonly identifiers = new Map<object | string, Map<string, string>>();

  constructor(
    readonly plan: Plan,
    private readonly isTyped: boolean,
  ) {
    this.graph = plan.graph;
    // The user's own names get first pick.
    for (const { variable } of this.graph.series) this.identifier(variable);
    for (const variable of this.graph.latents) this.identifier(variable);
  }

  /** A name as it is declared, with its type if types are written. */
  typed(name: string, type: string): string {
    return this.isTyped ? `${name}: ${type}` : name;
  }

  identifier(variable: Variable): string {
    return this.named(variable, "", () => this.names.claim(variable.name));
  }

  logIdentifier(weights: Variable): string {
    return this.named(weights, "log", () => this.names.claim("log", weights.name));
  }

  missingIdentifier(series: Variable): string {
    return this.named(series, "missing", () => this.names.claim(series.name, "missing"));
  }

  setIdentifier(dimension: Dimension): string {
    return this.named(setOf(dimension), "set", () => this.names.claim(dimension.name, "set"));
  }

  /** The identifier that `create` made the first time that this was asked for. */
  named(owner: object | string, purpose: string, create: () => string): string {
    const known = this.identifiers.get(owner) ?? new Map<string, string>();
    this.identifiers.set(owner, known);
    if (!known.has(purpose)) known.set(purpose, create());
    return known.get(purpose) as string;
  }

  /** Imports what a piece of code such as `Normal.logDensity` starts with, if the runtime has it. */
  use(text: string): string {
    const [head] = text.split(".");
    if (Object.hasOwn(runtime, head)) this.imports.add(head);
    return text;
  }

  /** Declares an instance of one of the runtime's classes. */
  kernel(hint: string[], className: keyof typeof runtime, ...args: string[]): string {
    const name = this.names.claim(...hint);
    this.declarations.push(`const ${name} = new ${this.use(className)}(${args.join(", ")});`);
    return name;
  }

  addFunction(
    { name, doc, parameters = {}, returns = "void" }: Signature,
    write: (code: Code) => void,
  ): string {
    const routine: Routine = { name, doc, parameters, returns, statements: [] };
    this.functions.push(routine);
    const code = new Code(this, Object.keys(parameters));
    write(code);
    routine.statements = code.finish();
    return name;
  }
}
