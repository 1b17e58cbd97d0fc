import type { ModelDescription, SeriesDescription } from "../../runtime/description.js";
import type { Series } from "../../runtime/sampler.js";
import { bindAsWritten, type Binding } from "../data/bindings.js";
import { quote } from "../data/cells.js";
import { refuseRanks } from "../data/ranks.js";
import { findMissing, readSeries } from "../data/series.js";
import { findColumn, placeOf, type Table } from "../data/table.js";
import { columnsRead, writtenBindings } from "../folder/bindings.js";
import { listed, plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Dataset } from "../data/types.js";
import type { Future, Outlook } from "./future.js";

/** The forecast needs covariates that it was not given. */
export class MissingCovariates extends UserError {}

interface Covariate {
  series: SeriesDescription;
  text: string;
  columns: string[];
}

/** A covariate bound to one sequence's rows to come, which follow `first` rows of its past. */
interface Continuation {
  table: Table;
  binding: Binding;
  first: number;
}

/** Works out each covariate on the rows to come, through the bindings of the fit. */
export class FutureCovariates {
  private readonly covariates: Covariate[];

  constructor(
    private readonly dataset: Dataset,
    private readonly description: ModelDescription,
    private readonly future: Future,
  ) {
    const texts = writtenBindings(dataset, description);
    const known = dataset.lastCells?.sequences[0].map(({ name }) => name);
    const isColumn = (text: string): boolean =>
      known?.includes(text) ?? (!!future.table && !!findColumn(future.table, text));
    this.covariates = description.series
      .filter(({ modelled, onlyInFactors }) => !modelled && !onlyInFactors)
      .map((series) => {
        const text = texts[series.name];
        return { series, text, columns: columnsRead(text, isColumn(text)) };
      });
  }

  /** By name, the values on the rows of a sequence that the forecast reads. Later rows are left out. */
  read(sequence: number): Map<string, Float64Array> {
    const outlook = this.future.outlooks[sequence];
    const reads = this.covariates.map((covariate) => {
      const continuation = this.continuation(covariate, sequence);
      const { binding, first } = continuation;
      const all = outlook.dates.map((_, step) => first + step);
      const isMissing = (row: number): boolean => findMissing(binding, row) !== undefined;
      const unread = all.some(isMissing) ? (covariate.series.leastLag ?? Infinity) : 0;
      const rows = all.slice(0, Math.max(0, all.length - unread));
      return { covariate, continuation, rows, gap: rows.findIndex(isMissing) };
    });
    const lacking = reads.filter(({ gap }) => gap >= 0);
    if (lacking.length > 0) throw this.lack(outlook, lacking);
    return new Map(
      reads.map(({ covariate: { series }, continuation, rows }) => [
        series.name,
        valuesOn(continuation, rows, this.dataset.data.series[series.name]),
      ]),
    );
  }

  private continuation({ series, text, columns }: Covariate, sequence: number): Continuation {
    const { table: given, outlooks } = this.future;
    const { earlier, given: rows, dates } = outlooks[sequence];
    const { lastCells, data } = this.dataset;
    const stored = lastCells?.rows === data.rows ? lastCells.sequences[sequence] : undefined;
    const first = stored ? (stored.at(0)?.cells.length ?? 0) : earlier.length;
    const table: Table = {
      source: given?.source ?? this.dataset.source,
      rows: first + dates.length,
      columns: columns.map((name) => {
        const column = given && findColumn(given, name);
        const own = column?.cells ?? [];
        const past =
          stored?.find((one) => one.name === name)?.cells ?? earlier.map((row) => own[row] ?? "");
        // The column that names the sequence is known on its rows to come.
        const known = this.namesSequences(name) ? outlooks[sequence].name : undefined;
        const cells = [...past, ...dates.map((_, step) => known ?? own[rows[step]] ?? "")];
        return { name, cells, doubt: column?.doubt };
      }),
      lines: [...Array(first).fill(1), ...dates.map((_, step) => lineOf(given, rows[step]))],
      format: {},
      remarks: [],
    };
    const binding = bindAsWritten(table, series, text);
    refuseRanks(binding);
    const lost = Math.max(...binding.formulas.map((formula) => formula.lost));
    if (lost <= first) return { table, binding, first };
    throw new MissingCovariates(
      `The covariate ${series.name} = ${text} looks back ${plural(lost, "row")}, to cells that the run does not hold.`,
      `Give --future a dated file with ${quoted(columns)} that begins with the last ${plural(lost, "fitted row")}.`,
    );
  }

  private namesSequences(column: string): boolean {
    return column.toLowerCase() === this.description.sequenceColumn?.toLowerCase();
  }

  private lack(
    { name, given, dates }: Outlook,
    lacking: { covariate: Covariate; rows: number[]; gap: number }[],
  ): MissingCovariates {
    const { table } = this.future;
    const { sequenceColumn } = this.description;
    const columns = [...new Set(lacking.flatMap(({ covariate }) => covariate.columns))];
    const steps = Math.max(...lacking.map(({ rows }) => rows.length));
    const needs = listed(
      lacking.map(({ covariate: { series, text } }) =>
        text === series.name ? text : `${series.name} = ${text}`,
      ),
    );
    const hint =
      `Give --future FILE, with ${quoted([...new Set(sequenceColumn ? [sequenceColumn, ...columns] : columns)])} ` +
      `and ${plural(steps, "row")}${sequenceColumn ? " for each sequence" : ""}, oldest first.`;
    const subject = `The forecast needs ${needs} on the rows to come`;
    if (!table) return new MissingCovariates(`${subject}.`, hint);
    const absent = columns.filter((column) => !findColumn(table, column));
    if (absent.length > 0)
      return new MissingCovariates(
        `${subject}, and ${table.source} lacks ${quoted(absent)}.`,
        hint,
      );
    const { covariate, gap } = lacking.reduce((a, b) => (b.gap < a.gap ? b : a));
    if (gap < given.length) {
      return new MissingCovariates(
        `${placeOf(table, given[gap])}: ${covariate.series.name} is missing at step ${gap + 1}, ${dates[gap]}.`,
        `Fill in ${quoted(covariate.columns)}, or shorten --horizon.`,
      );
    }
    const where = name === undefined ? "" : ` for sequence "${name}"`;
    return new MissingCovariates(
      `${subject}: ${plural(steps, "row")}, but ${table.source} has ${given.length}${where}.`,
      "Add rows, or shorten --horizon.",
    );
  }
}

function quoted(columns: readonly string[]): string {
  return `the column${columns.length > 1 ? "s" : ""} ${listed(columns.map(quote))}`;
}

function lineOf(table: Table | undefined, row: number = 0): number {
  return table?.lines?.[row] ?? table?.numbers?.[row] ?? row + 1;
}

/** A category keeps the codes of the fit, whichever levels these rows happen to hold. */
function valuesOn({ table, binding }: Continuation, rows: number[], fitted: Series): Float64Array {
  const { levels } = fitted;
  if (!levels) return readSeries(table, binding, rows).values;
  const free = { ...binding, series: { ...binding.series, size: undefined } };
  const own = readSeries(table, free, rows);
  return own.values.map((code, at) => {
    const label = own.levels![code - 1];
    if (levels.includes(label)) return levels.indexOf(label) + 1;
    throw new UserError(
      `${placeOf(table, rows[at], binding.formulas[0].column)}: the fit never saw ${binding.series.name} = ${quote(label)}.`,
      `Use one of its levels: ${levels.slice(0, 20).join(", ")}. For a new one, fit with a row between the others that has it, and empty modelled cells.`,
    );
  });
}
