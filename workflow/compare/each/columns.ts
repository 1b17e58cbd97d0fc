import { parseExpression } from "../../../grammar/index.js";
import type { Expression } from "../../../grammar/syntax-tree.js";
import { readFormulas } from "../../data/bindings.js";
import { columnsInRange } from "../../data/column-range.js";
import { findColumn, positionalName, requireColumn, type Table } from "../../data/table.js";
import { UserError } from "../../base/user-error.js";
import type { Candidate } from "../candidates.js";
import { dealOut } from "../scopes.js";
import type { Settings } from "../settings.js";
import type { CompareEachOptions } from "./types.js";

const EXAMPLE = "as in --each y=a,b,c or --each y=first..last";
const COMMA_OUTSIDE_QUOTES = /,(?=[^"]*(?:"[^"]*"[^"]*)*$)/;

/** The name that stands for a column, and its columns by names that tell them apart. */
export function readEach(
  each: CompareEachOptions["each"],
  table: Table,
): { name: string; columns: string[] } {
  const given = typeof each === "object" && each !== null ? Object.entries(each) : [];
  if (given.length !== 1 || !isName(given[0][0]))
    throw new UserError("--each takes one name, for all models.", `Write it ${EXAMPLE}.`);
  const [[name, list]] = given;
  const isList = typeof list === "string" && !findColumn(table, list);
  const items = isList ? list.split(COMMA_OUTSIDE_QUOTES) : [list].flat().map(String);
  if (items.length === 0 || items.some((item) => item.trim() === ""))
    throw new UserError(`--each ${name} lacks a column's name.`, `List the columns, ${EXAMPLE}.`);
  const chosen = items.flatMap(
    (item) =>
      findColumn(table, item.trim()) ??
      columnsInRange(table, item, `--each ${name}=${item}`) ??
      requireColumn(table, item.trim().replace(/^"(.*)"$/, "$1")),
  );
  const counts = new Map<string, number>();
  for (const column of table.columns) counts.set(column.name, (counts.get(column.name) ?? 0) + 1);
  const columns = [...new Set(chosen)].map((column) =>
    counts.get(column.name) === 1 ? column.name : positionalName(table.columns.indexOf(column)),
  );
  return { name, columns };
}

/** Gives the settings of the single comparison for a column. Mistakes common to all are thrown now. */
export function settingsByColumn(
  name: string,
  candidates: readonly Candidate[],
  table: Table,
  settings: Settings,
): (column: string) => Settings {
  const holders = candidates.map(({ source, sampler }) => ({
    source,
    names: sampler.module.description.series.map((series) => series.name),
  }));
  const dataNames = [...new Set(holders.flatMap(({ names }) => names))];
  const isData = dataNames.includes(name);
  const bind = { ...(isData && { [name]: name }), ...settings.bind };
  // In a target, a model's name for a series comes before a column's.
  const target = settings.target === undefined ? undefined : String(settings.target);
  const isTargetFormula = target !== undefined && !(isData && target.trim() === name);
  const formulas = dealOut("--bind", "data named", bind, holders)
    .flatMap((binds) => [...binds.values()].map(({ value }) => value))
    .concat(isTargetFormula ? target : []);
  if (formulas.every((formula) => mentions(name, formula, table).length === 0)) {
    // A formula that does not parse mentions nothing, and its own mistake says more.
    for (const formula of formulas.filter((text) => !parseExpression(text).expression))
      readFormulas(table, formula.trim(), formula);
    throw new UserError(
      `--each ${name}=... would compare the same data every time: no model reads ${name}.`,
      isData
        ? `Write ${name} for the column in --bind, as in --bind '${name}=diff(log(${name}))'.`
        : `Left of "=" goes a data name (${dataNames.join(", ")}), or a name that a --bind formula uses.`,
    );
  }
  return (column) => {
    const filled = (formula: string): string => substitute(name, column, formula, table);
    return {
      ...settings,
      bind: Object.fromEntries(Object.entries(bind).map(([key, text]) => [key, filled(text)])),
      target: isTargetFormula ? filled(target) : target,
    };
  };
}

function isName(text: string): boolean {
  const { expression } = parseExpression(text);
  return expression?.kind === "name" && expression.text === text;
}

/** Where `name` starts in a formula. Text that is the name of another column is no formula. */
function mentions(name: string, formula: string, table: Table): number[] {
  if (formula.trim() !== name && findColumn(table, formula.trim())) return [];
  const within = (node: Expression): number[] => {
    if (node.kind === "name") return node.text === name ? [node.span.start] : [];
    if (node.kind === "call") return node.args.flatMap(({ value }) => within(value));
    if (node.kind === "unary") return within(node.operand);
    if (node.kind === "binary") return [node.left, node.right].flatMap(within);
    return node.kind === "vector" ? node.items.flatMap(within) : [];
  };
  const { expression } = parseExpression(formula);
  return expression ? within(expression) : [];
}

function substitute(name: string, column: string, formula: string, table: Table): string {
  if (formula.trim() === name) return column;
  const starts = mentions(name, formula, table);
  if (starts.length === 0) return formula;
  if (/["\r\n]/.test(column)) {
    throw new UserError(
      "A formula cannot name a column with a quotation mark or a line break in its name.",
      "Rename the column.",
    );
  }
  const spelledAs = (word: string): string =>
    starts.reduceRight(
      (text, at) => text.slice(0, at) + word + text.slice(at + name.length),
      formula,
    );
  // The formula a-b must not turn into the name of a column.
  const isPlain = isName(column) && !findColumn(table, spelledAs(column).trim());
  return spelledAs(isPlain ? column : `"${column}"`);
}
