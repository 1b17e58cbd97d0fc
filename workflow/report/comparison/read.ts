import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ComparisonSummary } from "../../compare/types.js";
import { reading } from "../../base/files.js";
import { readJson } from "../../folder/manifest.js";
import { plural } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";
import { folderContext, type FolderContext } from "../context.js";
import type { Csv } from "../csv.js";

const AGAIN =
  "Give the same `stickle compare` command again: it reuses what the folder has stored.";

export interface ComparisonContext extends FolderContext {
  ranking: ComparisonSummary;
}

export function comparisonContext(folder: string): ComparisonContext {
  if (!existsSync(join(folder, "ranking.json"))) {
    throw new UserError(
      `The comparison in ${folder} has not finished, so it has no ranking.`,
      `Wait for it if it is still going. ${AGAIN}`,
    );
  }
  const ranking = jsonIn<ComparisonSummary>(folder, "ranking.json");
  const lists = [ranking?.models, ranking?.failed, ranking?.warnings, ranking?.scored];
  if (!lists.every(Array.isArray) || typeof ranking?.models?.[0]?.name !== "string")
    throw new UserError(`${join(folder, "ranking.json")} is damaged.`, AGAIN);
  return { ...folderContext(folder), ranking: ranking as ComparisonSummary };
}

export function jsonIn<Value>(folder: string, name: string): Partial<Value> | undefined {
  const path = join(folder, name);
  const value = reading(path, () => readJson(path));
  return (value as Partial<Value> | null) ?? undefined;
}

export function comparisonTitle({ models, failed }: ComparisonSummary): string {
  const count = models.length + failed.length;
  return count === 1 ? `Backtest of ${models[0].name}` : `Comparison of ${plural(count, "model")}`;
}

export function mismatch(name: string): UserError {
  return new UserError(`${name} does not match ranking.json. Run the comparison again.`, AGAIN);
}

/** A table with a `model` column, and the lines of each model in the order of the ranking. */
export function linesByModel(
  { csv, ranking }: ComparisonContext,
  name: string,
): { table: Csv; lines: number[][] } {
  const table = csv(name);
  if (!table) throw new UserError(`The folder has no ${name}. Run the comparison again.`, AGAIN);
  const lines = new Map(ranking.models.map(({ name }) => [name, [] as number[]]));
  table.texts("model").forEach((model, line) => {
    if (!lines.has(model)) throw mismatch(name);
    lines.get(model)!.push(line);
  });
  return { table, lines: [...lines.values()] };
}
