import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readLines, type CsvLine } from "../../bench/csv.js";
import type { DataInput, FitOptions, Summary } from "../../index.js";
import { timedFit } from "../commands.js";
import type { Study } from "../study.js";

export interface Fitted {
  /** The next fit overwrites it. */
  folder: string;
  variables: Summary["variables"];
  /** The modelled lines of `rows.csv`, with the first column as `name`. */
  rows: CsvLine[];
  column(name: string): number[];
  cpuSeconds: number;
}

export function ownModel(name: string): string {
  return fileURLToPath(new URL(`${name}.stk`, import.meta.url));
}

export async function fitted(
  { workFolder }: Study,
  model: string,
  data: DataInput,
  options: FitOptions,
): Promise<Fitted> {
  const out = join(workFolder, "renewal-breaks");
  const { result, cpuSeconds } = await timedFit(model, data, {
    threads: 1,
    seed: 1,
    ...options,
    out,
    overwrite: true,
  });
  const rows = readLines(join(out, "rows.csv"))
    .filter((line) => line["regime.change"] !== "")
    .map((line) => ({ ...line, name: Object.values(line)[0] }) as CsvLine);
  const column = (name: string): number[] => rows.map((line) => Number(line[name]));
  return { folder: out, variables: result.summary.variables, rows, column, cpuSeconds };
}

export function span(values: readonly number[]): string {
  return `${Math.min(...values).toFixed(2)} to ${Math.max(...values).toFixed(2)}`;
}

/** The rows at which a path most likely breaks, in order of time, each with its probability. */
export function likeliestBreaks({ rows }: Fitted, path: string, count: number): string {
  const chanceOf = (line: CsvLine): number => Number(line[`${path}.change`]);
  const top = rows.toSorted((a, b) => chanceOf(b) - chanceOf(a)).slice(0, count);
  return rows
    .filter((line) => top.includes(line))
    .map((line) => `${line.name} (${chanceOf(line).toFixed(2)})`)
    .join(", ");
}
