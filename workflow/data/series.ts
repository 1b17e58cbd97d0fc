import type { Series } from "../../runtime/sampler.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Binding } from "./bindings.js";
import { isMissing, isNumber, quote } from "./cells.js";
import type { Formula } from "./formula.js";
import { partsOf, rowWidth } from "./layout.js";
import { rankColumn } from "./ranks.js";
import { placeOf, type Table } from "./table.js";

/** The values of one `data` name on these rows of the table. */
export function readSeries(table: Table, binding: Binding, rows: number[]): Series {
  if (binding.series.type === "category") return readCategory(table, binding, rows);
  const { name, type } = binding.series;
  const size = sizeOf(binding);
  const width = rowWidth(type, size);
  const parts = partsOf(name, type, size);
  const values = new Float64Array(rows.length * width);
  rows.forEach((row, position) => {
    binding.formulas.forEach((formula, part) => {
      const value = type === "int" ? readWhole(table, name, formula, row) : formula.at(row);
      for (const offset of parts[part].offsets) values[position * width + offset] = value;
    });
  });
  binding.formulas.forEach(({ isRanked }, part) => isRanked && rankColumn(values, part, width));
  return { values, size };
}

/** The first of a binding's formulas that has no value on this row. */
export function findMissing({ series, formulas }: Binding, row: number): Formula | undefined {
  return formulas.find((formula) => lacksValue(series, formula, row));
}

/** Whether any part of a binding has a value on this row. */
export function isObserved({ series, formulas }: Binding, row: number): boolean {
  return formulas.some((formula) => !lacksValue(series, formula, row));
}

function lacksValue({ type }: Binding["series"], formula: Formula, row: number): boolean {
  return type === "category" ? labelAt(formula, row) === undefined : Number.isNaN(formula.at(row));
}

function sizeOf({ series, text, formulas: { length } }: Binding): number {
  const size = series.type === "matrix" ? (Math.sqrt(8 * length + 1) - 1) / 2 : length;
  if (Number.isInteger(size) && size > 0 && size === (series.size ?? size)) return size;
  const given = `${series.name} = ${text} gives ${plural(length, "value")} a row`;
  if (series.type !== "matrix") {
    throw new UserError(
      `${given}, but the model needs ${series.size ?? "at least 1"}.`,
      `List a column for each element, as in --bind '${series.name}=[a, b]'.`,
    );
  }
  const shape = series.size ? `${series.size} x ${series.size} matrix` : "square matrix";
  throw new UserError(
    `${given}, which is not the lower triangle of a ${shape}.`,
    `List the triangle by columns, as in --bind '${series.name}=[a11, a21, a22]'.`,
  );
}

/** Arithmetic such as 100 * 0.07 misses the whole number by this much at most. */
const ROUNDING_ERROR = 1e-9;

function readWhole(table: Table, name: string, formula: Formula, row: number): number {
  const value = formula.at(row);
  const whole = Math.round(value);
  if (Number.isNaN(value) || Math.abs(value - whole) <= ROUNDING_ERROR) return whole;
  throw new UserError(
    `${placeOf(table, row, formula.column)}: ${value} is not a whole number, and ${name} is an int.`,
    "Correct the cell, bind a column of counts, or use a model for real values.",
  );
}

function labelAt({ column, at }: Formula, row: number): string | undefined {
  const label = column ? column.cells[row].normalize() : String(at(row));
  return isMissing(label) ? undefined : label;
}

function readCategory(table: Table, binding: Binding, rows: number[]): Series {
  const [formula] = binding.formulas;
  const labels = rows.map((row) => labelAt(formula, row));
  const seen = [...new Set(labels)].filter((label) => label !== undefined);
  const numeric = seen.every(isNumber);
  const sorted = numeric ? seen.sort((a, b) => Number(a) - Number(b)) : seen.sort();
  const twin = numeric ? sorted.findIndex((label, i) => +label === +sorted[i + 1]) : -1;
  if (twin >= 0) {
    throw new UserError(
      `${placeOf(table, rows[labels.indexOf(sorted[twin + 1])], formula.column)}: the labels ` +
        `${quote(sorted[twin])} and ${quote(sorted[twin + 1])} are one number spelled two ways.`,
      "Spell each label the same way on every row.",
    );
  }
  const levels = fitLevels(sorted, binding);
  const codes = new Map<string | undefined, number>(levels.map((label, i) => [label, i + 1]));
  const values = Float64Array.from(labels, (label) => codes.get(label) ?? NaN);
  return { values, size: levels.length, levels };
}

/** Only a warning, since "C" and "c" may well be two labels. */
export function warnOfLookalikes(name: string, { levels = [] }: Series): string[] {
  const byLook = new Map<string, string>();
  for (const label of levels) {
    const look = label
      .normalize("NFKC")
      .toLowerCase()
      .replace(/(?<=.)[.,;]$/, "");
    const other = byLook.get(look);
    if (other !== undefined) {
      return [
        `${name} has both ${quote(other)} and ${quote(label)}, which count as two labels. ` +
          "If they are one, spell them alike.",
      ];
    }
    byLook.set(look, label);
  }
  return [];
}

export function numberedLevels(size: number): string[] {
  return Array.from({ length: size }, (_, level) => String(level + 1));
}

/** Where the model fixes the number of levels, labels 1, 2, ... need not all occur. */
function fitLevels(labels: string[], { series, text }: Binding): string[] {
  if (series.size === undefined || series.size === labels.length) return labels;
  const numbered = numberedLevels(series.size);
  if (labels.every((label) => numbered.includes(label))) return numbered;
  throw new UserError(
    `${series.name}${text === series.name ? "" : ` = ${text}`} has ${plural(labels.length, "label")}, but the model needs ${series.size}.`,
    `Code the labels 1 to ${series.size}, or size the model with \`index v in levels(${series.name})\`.`,
  );
}
