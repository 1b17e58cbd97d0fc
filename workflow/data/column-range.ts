import { UserError } from "../user-error.js";
import { type Column, type Table, requireColumn } from "./table.js";

/** The columns of `first..last` in the file's order, or of `first..` to the end. Undefined for other text. */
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
  if (first <= last) return table.columns.slice(first, last + 1);
  throw new UserError(
    `${option}: ${ends[2]} comes before ${ends[1]} in ${table.source}.`,
    `Write the range as ${ends[2]}..${ends[1]}.`,
  );
}
