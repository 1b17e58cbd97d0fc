import { parseExpression } from "../../grammar/index.js";
import type { ModelDescription, SeriesDescription } from "../../runtime/description.js";
import { plural } from "../base/text.js";
import { didYouMean } from "../base/did-you-mean.js";
import { UserError } from "../base/user-error.js";
import { columnsInRange } from "./column-range.js";
import { columnFormula, compileWhole, FORMULA_HINT, type Formula } from "./formula.js";
import { partsOf } from "./layout.js";
import { allowingMinusInfinity } from "./log-densities.js";
import {
  adviceOn,
  findColumn,
  listColumns,
  requireColumn,
  type Column,
  type Table,
} from "./table.js";

export interface WrittenFormula extends Formula {
  text: string;
}

/** What feeds one `data` name. */
export interface Binding {
  series: SeriesDescription;
  /** As the user wrote it, or would have. */
  text: string;
  /** One for a number or a label; a vector's elements; a matrix's lower triangle by columns. */
  formulas: WrittenFormula[];
}

export function requireSeries(
  { name: model, series }: ModelDescription,
  name: string,
  option: string,
): SeriesDescription {
  const found = series.find((one) => one.name === name);
  if (found) return found;
  const names = series.map((one) => one.name);
  throw new UserError(
    `${option} ${name}=...: ${model} has no data named "${name}".`,
    names.length === 0
      ? `It declares no data: leave ${option} out.`
      : `${didYouMean(name, names)}Left of "=" goes one of its data names: ${names.join(", ")}.`,
  );
}

/** The formulas in `text`, which is a column, a formula or a list of them. `option` is for messages. */
export function readFormulas(table: Table, text: string, option: string): WrittenFormula[] {
  // A name such as Mkt-RF or Adj Close needs no quotes when it stands alone.
  const column = findColumn(table, text);
  if (column) return [writtenColumn(table, column)];
  const range = columnsInRange(table, text, option);
  if (range) return range.map((one) => writtenColumn(table, one));
  const { expression, mistakes } = parseExpression(text);
  if (!expression) {
    const onRanges = /\.\.|:/.test(text)
      ? "A range of columns stands alone, as a..z or a.. does. "
      : "";
    throw new UserError(
      `${option} is neither a column of ${table.source} nor a formula. ${mistakes[0].message}`,
      `${onRanges}${FORMULA_HINT} The columns are ${listColumns(table.columns)}.`,
    );
  }
  if (expression.kind !== "vector")
    return [{ ...compileWhole(expression, { table, option }), text }];
  return expression.items.map((item) => ({
    ...compileWhole(item, { table, option }),
    text: text.slice(item.span.start, item.span.end),
  }));
}

function writtenColumn(table: Table, column: Column): WrittenFormula {
  return { ...columnFormula(table, column), text: column.name };
}

export function bindAsWritten(table: Table, series: SeriesDescription, text: string): Binding {
  const option = `--bind ${series.name}=${text}`;
  const formulas = readFormulas(table, text, option);
  if (formulas.length !== 1 && !hasParts(series)) {
    throw new UserError(
      `${option} gives ${plural(formulas.length, "value")} a row, but the model takes one.`,
      `Bind one column, or declare \`data ${series.name}[t]: vector\`.`,
    );
  }
  if (formulas.some(({ isRanked }) => isRanked) && !["real", "vector"].includes(series.type)) {
    throw new UserError(
      `${option}: rank gives fractions between 0 and 1, and ${series.name} is declared as ${series.type}.`,
      `Declare \`data ${series.name}[t]\`, or leave rank out.`,
    );
  }
  // A covariate's columns are looked up again by name, in a file of rows to come that has its own order.
  const range = !series.modelled && !findColumn(table, text) && columnsInRange(table, text, option);
  return {
    series,
    text: range ? listOf(range) : text,
    formulas: formulas.map((one) => allowingMinusInfinity(series, one)),
  };
}

/**
 * The columns named after the series; or, if the model has just this series, the only column. A
 * vector that only factors read then takes every column.
 */
export function bindByDefault(
  table: Table,
  series: SeriesDescription,
  valueColumns: Column[],
  isOnlySeries: boolean,
): Binding {
  const named = namedColumns(table, series);
  const takesAll = isOnlySeries && series.onlyInFactors && series.type === "vector";
  if (named.length === 0 && takesAll && valueColumns.length > 1) {
    return {
      series,
      text: listOf(valueColumns),
      formulas: formulasOf(table, series, valueColumns),
    };
  }
  const isOnlyChoice = isOnlySeries && valueColumns.length === 1;
  const columns = named.length === 0 && isOnlyChoice ? valueColumns : named;
  if (columns.length === 0) throw unbound(table, series, valueColumns);
  const names = columns.map((column) => column.name).join(", ");
  return {
    series,
    text: columns.length > 1 ? `[${names}]` : names,
    formulas: formulasOf(table, series, columns),
  };
}

function formulasOf(table: Table, series: SeriesDescription, columns: Column[]): WrittenFormula[] {
  return columns.map((column) => allowingMinusInfinity(series, writtenColumn(table, column)));
}

/** A column's name as a formula has to write it. */
function spelled({ name }: Column): string {
  return /^[\p{L}_]\w*$/u.test(name) ? name : `"${name}"`;
}

function listOf(columns: Column[]): string {
  return `[${columns.map(spelled).join(", ")}]`;
}

function namedColumns(table: Table, series: SeriesDescription): Column[] {
  const { name, type } = series;
  const lastPart = (size: number): string => partsOf(name, type, size).at(-1)!.column;
  let size = 0;
  while (hasParts(series) && findColumn(table, lastPart(size + 1))) size++;
  if (size > 0) return partsOf(name, type, size).map((part) => requireColumn(table, part.column));
  const column = findColumn(table, name);
  return column ? [column] : [];
}

function unbound(table: Table, series: SeriesDescription, valueColumns: Column[]): UserError {
  const names = valueColumns.map(spelled);
  const example = hasParts(series)
    ? `[${names.slice(0, series.type === "matrix" ? 3 : (series.size ?? 2)).join(", ")}]`
    : names[0];
  const isWide = series.type === "vector" && series.size === undefined && names.length > 4;
  const range = isWide ? `, or a range with --bind ${series.name}=FIRST..LAST` : "";
  return new UserError(
    `${table.source} has no column "${series.name}", and it is not clear which to use instead.`,
    (names.length > 0
      ? `Choose with --bind, as in --bind '${series.name}=${example}'${range}. `
      : "") + `The columns are ${listColumns(table.columns)}.${adviceOn(table)}`,
  );
}

/** The rows at the start of a sequence that `diff` and `lag` use up. */
export function rowsLost(bindings: readonly Binding[]): number {
  return Math.max(0, ...bindings.flatMap(({ formulas }) => formulas.map(({ lost }) => lost)));
}

export function hasParts({ type }: SeriesDescription): boolean {
  return type === "vector" || type === "matrix";
}
