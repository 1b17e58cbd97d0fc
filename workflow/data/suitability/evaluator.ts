import { between, EVERYTHING } from "../../../runtime/arithmetic/intervals.js";
import type { Operation } from "../../../runtime/arithmetic/operations.js";
import type { Expression } from "../../../runtime/demands.js";
import { cholesky } from "../../../runtime/math/cholesky.js";
import type { Rows } from "../../../runtime/rows.js";
import type { ModelData } from "../../../runtime/sampler.js";
import { apply, boundsOf, either, UNDECIDED, type Possible } from "./possible.js";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** A cell of the data, or a constant taken from them, that an expression read. */
export interface Reading {
  kind: "series" | "summary";
  name: string;
  offset: number;
  value: number;
}

const ANY_POSITION = between(0, Infinity);
const COMBINED_BY = { sum: "+", prod: "*", min: "min", max: "max" } as const;
const OF_NOTHING = { sum: 0, prod: 1, min: Infinity, max: -Infinity };

/** The indices that each expression depends on. */
function freeIndices(expressions: readonly Expression[]): number[][] {
  const free: number[][] = [];
  for (const expression of expressions) {
    const indices = new Set(expression.args.flatMap((arg) => free[arg]));
    if (expression.kind === "index") indices.add(expression.index);
    if (expression.kind === "reduce") indices.delete(expression.index);
    if (expression.kind === "definite") for (const own of expression.indices) indices.delete(own);
    free.push([...indices]);
  }
  return free;
}

/** Works expressions out exactly where the data fix them, and as bounds where parameters enter. */
export class Evaluator {
  /** Where each index stands, or -1 if it may be anywhere. */
  private readonly positions: Int32Array;
  private readonly free: number[][];
  /** Each expression's last value, and the positions of its free indices then. */
  private readonly values: (Possible | undefined)[];
  private readonly valuedAt: Int32Array[];
  private readings: Reading[] | undefined;

  constructor(
    private readonly expressions: readonly Expression[],
    private readonly data: ModelData,
    private readonly rows: Rows,
  ) {
    this.free = freeIndices(expressions);
    const highest = this.free.flat().reduce((a, b) => Math.max(a, b), -1);
    this.positions = new Int32Array(highest + 1).fill(-1);
    this.values = expressions.map(() => undefined);
    this.valuedAt = this.free.map(({ length }) => new Int32Array(length));
  }

  /** Runs `visit` with an index at one position. */
  at<Result>(index: number, position: number, visit: () => Result): Result {
    const outer = this.positions[index];
    this.positions[index] = position;
    const result = visit();
    this.positions[index] = outer;
    return result;
  }

  value(place: number): Possible {
    const free = this.free[place];
    const valuedAt = this.valuedAt[place];
    let known = this.values[place];
    for (let at = 0; at < free.length; at++) {
      if (valuedAt[at] !== this.positions[free[at]]) known = undefined;
      valuedAt[at] = this.positions[free[at]];
    }
    return (this.values[place] = known ?? this.compute(this.expressions[place]));
  }

  /** Whether a test fails whatever the parameters are. */
  fails(place: number): boolean {
    return boundsOf(this.value(place)).high === 0;
  }

  /** The data that go into an expression here. */
  readingsOf(place: number): Reading[] {
    const readings: Reading[] = (this.readings = []);
    this.values.fill(undefined);
    this.value(place);
    this.readings = undefined;
    return readings;
  }

  private compute(expression: Expression): Possible {
    const { args } = expression;
    switch (expression.kind) {
      case "number":
        return Number(expression.text);
      case "unknown":
        return between(this.value(args[0]) as number, this.value(args[1]) as number);
      case "index":
        return this.positions[expression.index] < 0
          ? ANY_POSITION
          : this.positions[expression.index];
      case "size":
        return expression.name === undefined
          ? this.data.rows
          : this.data.series[expression.name].size;
      case "series":
      case "summary":
        return this.read(expression);
      case "if": {
        const test = this.value(args[0]);
        if (typeof test === "number") return this.value(args[test === 0 ? 2 : 1]);
        return either(this.value(args[1]), this.value(args[2]));
      }
      case "reduce":
        return this.reduce(expression);
      case "definite":
        return this.isDefinite(expression);
      case "call":
        return this.call(expression.operation as Operation, args);
    }
  }

  /** A missing cell is drawn, so it may be anything. */
  private read(expression: Of<"series" | "summary">): Possible {
    const { kind, name, args } = expression;
    const offset = this.value(args[0]);
    const values = kind === "series" ? this.data.series[name].values : this.data.summaries?.[name];
    if (typeof offset !== "number") return EVERYTHING;
    const value = values?.[offset] ?? NaN;
    if (Number.isNaN(value)) return EVERYTHING;
    this.readings?.push({ kind, name, offset, value });
    return kind === "series" ? value + expression.shift : value;
  }

  private call(operation: Operation, args: readonly number[]): Possible {
    if (operation === "lastRow") return this.rows.count - 1;
    const first = this.value(args[0]);
    switch (operation) {
      case "not":
        return typeof first === "number" ? Number(first === 0) : UNDECIDED;
      case "and":
      case "or": {
        const settling = Number(operation === "or");
        if (first === settling) return settling;
        if (operation === "and" && (this.fails(args[0]) || this.fails(args[1]))) return 0;
        const second = this.value(args[1]);
        return second === settling || typeof first === "number" ? second : UNDECIDED;
      }
      case "place":
      case "firstRow":
      case "hasRow": {
        const { place, lag } = this.rows;
        if (typeof first !== "number") return operation === "hasRow" ? UNDECIDED : ANY_POSITION;
        if (operation === "place") return place[first];
        if (operation === "firstRow") return first - place[first] + lag;
        const ahead = this.value(args[1]) as number;
        return Number(place[first + ahead] === place[first] + ahead);
      }
      default:
        return apply(operation, first, args.length > 1 ? this.value(args[1]) : undefined);
    }
  }

  private reduce({ reduction, index, args: [body, size] }: Of<"reduce">): Possible {
    const count = size === undefined ? undefined : this.value(size);
    const term = (): Possible => this.value(body);
    if (typeof count !== "number") {
      const each = boundsOf(this.at(index, -1, term));
      if (reduction === "min" || reduction === "max") return each;
      return each.low >= 0 ? ANY_POSITION : EVERYTHING;
    }
    let result: Possible = OF_NOTHING[reduction];
    for (let position = 0; position < count; position++)
      result = apply(COMBINED_BY[reduction], result, this.at(index, position, term));
    return result;
  }

  private isDefinite({ indices: [down, across], args: [entry, size] }: Of<"definite">): Possible {
    const side = this.value(size);
    if (typeof side !== "number") return UNDECIDED;
    const entries = Array.from({ length: side * side }, (_, cell) =>
      this.at(down, Math.floor(cell / side), () =>
        this.at(across, cell % side, () => this.value(entry)),
      ),
    );
    if (entries.every((value) => typeof value === "number")) {
      const factor = cholesky(new Float64Array(side * side), Float64Array.from(entries), side);
      return Number(!Number.isNaN(factor[0]));
    }
    const diagonal = entries.filter((_, cell) => cell % (side + 1) === 0);
    return diagonal.some((value) => apply(">", value, 0) === 0) ? 0 : UNDECIDED;
  }
}
