import type { Expression, Loop } from "../../runtime/demands.js";
import { TINY } from "../../runtime/distributions/family.js";
import { POSITIVE } from "../distributions/family.js";
import { offsetOf } from "../graph/layout.js";
import type { Graph } from "../graph/graph.js";
import { number, read, sizeOf } from "../term/algebra.js";
import { OPERATIONS } from "../../runtime/arithmetic/operations.js";
import { isSquare, rangeOf } from "../term/range.js";
import {
  type Binder,
  EVERYTHING,
  type Interval,
  type Read,
  type Term,
  type Variable,
} from "../term/term.js";
import { rewriter } from "../term/traverse.js";
import { IS_DEFINITE } from "./conditions.js";

/** The operations that are worked out with no `evaluate` of their own. */
const SPECIAL = ["and", "or", "not", "place", "firstRow", "lastRow", "hasRow"];

/** By induction: if every line of a recursion keeps it from being negative, it never is. */
function rangeOfRecursion({ assignments }: Graph, variable: Variable): Interval {
  // The name is part of a term's key.
  const standIn = read({ ...variable, name: "", range: POSITIVE }, []);
  const assume = rewriter((term) =>
    term.kind === "read" && term.variable === variable ? standIn : undefined,
  );
  const lines = assignments.filter((line) => line.variable === variable);
  return lines.every(({ value }) => rangeOf(assume(value)).low >= 0) ? POSITIVE : EVERYTHING;
}

/** Writes terms as one list of expressions, in which all that is drawn is just its support. */
export class Encoder {
  readonly expressions: Expression[] = [];
  private readonly byKey = new Map<string, number>();
  private readonly byText = new Map<string, number>();
  private readonly indices = new Map<Binder, number>();

  constructor(private readonly graph: Graph) {}

  term(term: Term): number {
    const place = this.byKey.get(term.key) ?? this.encode(term);
    this.byKey.set(term.key, place);
    return place;
  }

  index(binder: Binder): number {
    if (!this.indices.has(binder)) this.indices.set(binder, this.indices.size);
    return this.indices.get(binder) as number;
  }

  loop(binder: Binder): Loop {
    return { index: this.index(binder), size: this.term(sizeOf(binder.dimension)) };
  }

  private add(expression: Expression): number {
    const text = JSON.stringify(expression);
    if (!this.byText.has(text)) this.byText.set(text, this.expressions.push(expression) - 1);
    return this.byText.get(text) as number;
  }

  private list(terms: readonly Term[]): number[] {
    return terms.map((term) => this.term(term));
  }

  private unknown({ low, high }: Interval): number {
    return this.add({ kind: "unknown", args: this.list([number(low), number(high)]) });
  }

  private encode(term: Term): number {
    switch (term.kind) {
      case "number":
        return this.add({ kind: "number", text: String(term.value), args: [] });
      case "binder":
        return this.add({ kind: "index", index: this.index(term.binder), args: [] });
      case "size":
        if (term.dimension.kind !== "rows") return this.unknown(POSITIVE);
        return this.add({ kind: "size", args: [] });
      case "read":
        return this.read(term);
      case "if":
        return this.add({ kind: "if", args: this.list(term.args) });
      case "reduce":
        return term.bound.reduceRight((body, binder) => {
          const size = binder.dimension.kind === "finite" ? [sizeOf(binder.dimension)] : [];
          const args = [body, ...this.list(size)];
          return this.add({
            kind: "reduce",
            reduction: term.reduction,
            index: this.index(binder),
            args,
          });
        }, this.term(term.args[0]));
      case "call":
        return this.call(term);
      default:
        return this.unknown(EVERYTHING);
    }
  }

  private read({ variable, args }: Read): number {
    const { name, role, range, domain, labelsOf } = variable;
    if (role === "recursion") return this.unknown(rangeOfRecursion(this.graph, variable));
    // A continuous variable is never exactly at 0, so its product with a negative number is negative.
    if (role !== "data" && role !== "summary")
      return this.unknown(domain === "real" && range.low === 0 ? { ...range, low: TINY } : range);
    const sized = this.graph.series.find(({ axis }) => axis.size?.variables.has(variable));
    if (sized) return this.add({ kind: "size", name: sized.variable.name, args: [] });
    const offset = this.list([offsetOf(variable, args)]);
    if (role === "summary") return this.add({ kind: "summary", name, args: offset });
    return this.add({ kind: "series", name, shift: labelsOf ? -1 : 0, args: offset });
  }

  private call(term: Term & { kind: "call" }): number {
    const { operation, args } = term;
    const [first, matrix, side] = args;
    if (operation === "checked") return this.term(first);
    if (first?.kind === "local" && first.name === IS_DEFINITE && matrix.kind === "array") {
      const indices = matrix.bound.map((binder) => this.index(binder));
      return this.add({ kind: "definite", indices, args: this.list([matrix.args[0], side]) });
    }
    if (isSquare(term))
      return this.add({ kind: "call", operation: "pow", args: this.list([first, number(2)]) });
    if (!OPERATIONS[operation].evaluate && !SPECIAL.includes(operation))
      return this.unknown(rangeOf(term));
    return this.add({ kind: "call", operation, args: this.list(args) });
  }
}
