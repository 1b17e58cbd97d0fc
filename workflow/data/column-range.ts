import { UserError } from "../base/user-error.js";
import { type Column, type Table, requireColumn } from "./table.js";
import { isTimeline } from "./timeline.js";

/**
 * The columns of `first..last` in the file's order, or of `first..` to the end. Those that date or
 * name the rows are passed over unless they are named. Undefined for other text.
 */
export function columnsInRange(table: Table, text: string, option: string): Column[] | undefined {
  const ends = /^\s*("[^"]+"|[^"[(]+?)\s*\.\.\s*("[^"]+"|[^"[(]*?)\s*$/.exec(text);
  if (!ends) return undefined;
  const [first, last] = ends
    .slice(1)
    .map((name) =>
      name === ""
        ? table.columns.length - 1
        : table.columns.indexOf(requireColumn(table, name.replaceAll('"', ""))),
    );
  const values = new Set(isTimeline(table) ? table.valueColumns : table.columns);
  const isNamed = (at: number): boolean => at === first || (at === last && ends[2] !== "");
  if (first <= last) {
    return table.columns.filter(
      (column, at) => isNamed(at) || (at > first && at <= last && values.has(column)),
    );
  }
  throw new UserError(
    `${option}: ${ends[2]} comes before ${ends[1]} in ${table.source}.`,
    `Write the range as ${ends[2]}..${ends[1]}.`,
  );
}
