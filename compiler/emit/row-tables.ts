import { type WindowSum, parametersOf, rowOfStorable, windowSumOf } from "../analyse/row-terms.js";
import { OPERATIONS } from "../../runtime/arithmetic/operations.js";
import { ONE, array, at, local, multiply } from "../term/algebra.js";
import { canonicalKeys } from "../term/canonical.js";
import { shapeOf } from "../term/matrix.js";
import { type Binder, type Term, isCall } from "../term/term.js";
import type { Code } from "./code.js";
import { denseOffset, denseSize } from "../graph/layout.js";
import type { Unit } from "./unit.js";

/** How a function uses tables: not at all, for all that they can hold, or to fill that of a term. */
export type TableUse = "none" | "all" | Term;

/** Names a term just outside the loops in which it is constant. */
type Hoist = (term: Term) => string;

const isArray = (term: Term): boolean =>
  term.kind === "call" && OPERATIONS[term.operation].result === "array";

/** The tables of one sampler, each shared by all the functions that read its term. */
export class RowTables {
  /** Of the functions that are begun now. Tables pay only in those that pass over all the rows. */
  use: TableUse = "none";
  hasAny: boolean = false;
  private readonly keyOf = canonicalKeys();

  constructor(private readonly unit: Unit) {}

  using<Result>(use: TableUse, write: () => Result): Result {
    const outer = this.use;
    this.use = this.unit.plan.isWithoutTables ? "none" : use;
    const result = write();
    this.use = outer;
    return result;
  }

  /** Every place that decomposes one matrix shares one memory of the answer. */
  eigenOf(matrix: Term): string {
    return this.unit.named(this.keyOf(matrix), "eigen", () => this.unit.kernel(["eigen"], "Eigen"));
  }

  hasRunningSums(use: TableUse, sum: Term): boolean {
    return use !== "none" && windowSumOf(sum, this.unit.graph.rows) !== undefined;
  }

  /** A term as a read of its table, if it has one. */
  read(code: Code, use: TableUse, term: Term, hoist: Hoist): string | undefined {
    if (use === "none") return undefined;
    const upToDate = (table: string): string =>
      hoist({ ...local(`${table}.update()`), variables: term.variables });
    const window = windowSumOf(term, this.unit.graph.rows);
    if (window) {
      const { cells, first, last } = window;
      const cell = denseOffset(dimensionsOf(cells), cells.map(at));
      return `${upToDate(this.runningSums(window))}.between(${code.list(first, last, cell)})`;
    }
    const row = rowOfStorable(term);
    if (!row || (use !== "all" && !outlasts(term, use))) return undefined;
    const table = upToDate(this.rowTable(term, row));
    return `${table}.${isArray(term) ? "rows" : "values"}[${code.number(at(row))}]`;
  }

  private rowTable(term: Term, row: Binder): string {
    return this.declare("RowTable", [row], term, term, (code, table) => {
      const width = isArray(term) ? shapeOf(term).reduce(multiply) : ONE;
      code.line(`${table}.prepare(${code.number(width)});`);
      code.each([row], () => {
        const [place, value] = [code.number(at(row)), code.number(term)];
        code.line(
          isArray(term)
            ? `${table}.put(${place}, ${value});`
            : `${table}.values[${place}] = ${value};`,
        );
      });
    });
  }

  private runningSums({ row, cells, term }: WindowSum): string {
    const binders = [row, ...cells];
    return this.declare("RunningSums", binders, term, "none", (code, table) => {
      const width = code.number(denseSize(dimensionsOf(cells)));
      const values = code.constant("values", `${table}.prepare(${width})`);
      const offset = denseOffset(dimensionsOf(binders), binders.map(at));
      const write = (): void =>
        code.line(`${values}[${code.number(offset)}] = ${code.number(term)};`);
      code.each(binders, write, [], "all rows");
    });
  }

  private declare(
    kind: "RowTable" | "RunningSums",
    binders: readonly Binder[],
    body: Term,
    use: TableUse,
    write: (code: Code, table: string) => void,
  ): string {
    const { unit } = this;
    this.hasAny = true;
    return unit.named(this.keyOf(array({ binders, body })), kind, () => {
      const watch = unit.named("data", "watch", () =>
        unit.kernel(["dataWatch"], "DataWatch", "store"),
      );
      const what = kind === "RowTable" && body.kind === "call" ? body.operation : "window";
      const name = unit.names.claim("fill", what, "table");
      const parameters = parametersOf(body).map((variable) => unit.identifier(variable));
      const table = unit.kernel(
        [what, "table"],
        kind,
        watch,
        name,
        `() => [${parameters.join(", ")}]`,
      );
      const doc = `Fills ${table}, which follows from ${["the data", ...parameters].join(", ")}.`;
      this.using(use, () => unit.addFunction({ name, doc }, (code) => write(code, table)));
      return table;
    });
  }
}

function dimensionsOf(binders: readonly Binder[]): Binder["dimension"][] {
  return binders.map(({ dimension }) => dimension);
}

/** Whether a part of a table's term needs its own table: it changes less often, or others share it. */
function outlasts(part: Term, whole: Term): boolean {
  const count = parametersOf(part).length;
  const isSharedFactor = count > 0 && isCall(part, "cholesky") && part.key !== whole.key;
  return count < parametersOf(whole).length || isSharedFactor;
}
