import { statSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";

export interface Options {
  dataFolder: string | undefined;
  rows: string[];
  quick: boolean;
  seeds: number;
}

export function usage(rowNames: string[]): string {
  return `Usage: npm run bench -- [DATA_DIR] [--only NAME,...] [--quick] [--seeds N]
The names are ${rowNames.join(", ")}.`;
}

export function readOptions(args: string[], rowNames: string[]): Options {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { only: { type: "string" }, quick: { type: "boolean" }, seeds: { type: "string" } },
  });
  if (positionals.length > 1) throw new Error(`Give one data folder, not ${positionals.length}.`);
  // npm runs a script from the package's folder, wherever it was called.
  const dataFolder = positionals[0] && resolve(process.env.INIT_CWD ?? "", positionals[0]);
  if (dataFolder && !statSync(dataFolder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`${dataFolder} is not a folder. Leave it out to run on simulated series.`);
  }
  const rows = [...new Set(values.only?.split(",") ?? rowNames)];
  const unknown = rows.find((name) => !rowNames.includes(name));
  if (unknown !== undefined) throw new Error(`--only: there is no row "${unknown}".`);
  const quick = values.quick ?? false;
  const seeds = Number(values.seeds ?? (quick ? 1 : 3));
  if (!Number.isInteger(seeds) || seeds < 1) {
    throw new Error(`--seeds cannot be ${values.seeds}. Give a whole number from 1.`);
  }
  return { dataFolder, rows, quick, seeds };
}
