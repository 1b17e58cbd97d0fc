import { join } from "node:path";
import { shellWord } from "../../base/shell.js";
import { OVERVIEW_CSV, OVERVIEW_JSON } from "../../compare/each/folders.js";
import type { ColumnsSummary } from "../../compare/each/types.js";
import { COLUMNS_FORMAT } from "../../compare/store.js";
import { UserError } from "../../base/user-error.js";
import { jsonIn } from "./read.js";

const MOST_FOLDERS_LISTED = 10;

/** The top folder of a comparison over many columns has no page: its series have. */
export function requireOneSeries(folder: string): void {
  if (jsonIn<{ format: string }>(folder, "comparison.json")?.format !== COLUMNS_FORMAT) return;
  const series = jsonIn<ColumnsSummary>(folder, OVERVIEW_JSON)?.series;
  if (!Array.isArray(series) || series.some((one) => typeof one?.folder !== "string")) {
    throw new UserError(
      `The comparison over many columns in ${folder} has not finished, or ${OVERVIEW_JSON} is damaged.`,
      `Wait for it, or give the same \`stickle compare\` command again. Then report on a folder in ${join(folder, "series")}.`,
    );
  }
  const lines = series
    .slice(0, MOST_FOLDERS_LISTED)
    .map((one) => `stickle report ${shellWord(join(folder, one.folder))}`);
  if (series.length > lines.length) lines.push(`${OVERVIEW_CSV} names the folders of the others.`);
  throw new UserError(
    `${folder} holds a comparison for each of ${series.length} series, and a report is of one.`,
    ["Give a series' folder:", ...lines].join("\n  "),
  );
}
