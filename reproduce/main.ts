// Regenerates the tables of Stickle's results beside the papers'. See docs/gallery.md.
import { existsSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { cpuSeconds } from "../bench/cpu.js";
import { DIST_FOLDER } from "../bench/session.js";
import { markdownTable } from "../bench/table.js";
import { PAGES } from "./pages.js";
import type { Study, Tables } from "./study.js";

const TABLES: Tables = Object.assign({}, ...Object.values(PAGES));

const USAGE = `Usage: npm run reproduce -- DATA_DIR [--only NAME,...] [--effort X] [--work DIR]
A name is that of a page, or of one of its tables:
${Object.entries(PAGES)
  .map(([page, tables]) => `  ${page}: ${Object.keys(tables).join(", ")}`)
  .join("\n")}`;

function tablesNamed(name: string): string[] {
  if (Object.hasOwn(PAGES, name)) return Object.keys(PAGES[name]);
  if (Object.hasOwn(TABLES, name)) return [name];
  throw new Error(`--only: there is no page or table "${name}".`);
}

function readOptions(): { study: Study; names: string[] } {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { only: text, effort: text, work: text },
  });
  // npm runs a script from the package's folder, wherever it was called.
  const place = (path: string): string => resolve(process.env.INIT_CWD ?? "", path);
  if (positionals.length !== 1) throw new Error("Give one data folder.");
  const dataFolder = place(positionals[0]);
  if (!statSync(dataFolder, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`${dataFolder} is not a folder.`);
  const effort = Number(values.effort ?? 1);
  if (!(effort > 0 && effort < Infinity))
    throw new Error(`--effort cannot be ${values.effort}. Give a positive number.`);
  const names = new Set(values.only?.split(",").flatMap(tablesNamed) ?? Object.keys(TABLES));
  const workFolder = place(values.work ?? "runs/reproduce");
  return { study: { dataFolder, workFolder, effort }, names: [...names] };
}

function checkedOptions(): ReturnType<typeof readOptions> {
  try {
    if (!existsSync(DIST_FOLDER)) throw new Error("Nothing is built yet. Run `npm run build`.");
    return readOptions();
  } catch (error) {
    console.error(`${(error as Error).message}\n${USAGE}`);
    process.exit(1);
  }
}

/** False if it failed. It then prints the lines that it had, and the reason under them. */
async function printTable(study: Study, name: string): Promise<boolean> {
  const { header, lines } = TABLES[name];
  const body: string[][] = [];
  const began = cpuSeconds();
  let failure: string | undefined;
  try {
    for await (const line of lines(study)) {
      console.error(`${name}: ${line.join(", ")}`);
      body.push(line);
    }
  } catch (error) {
    const { message, hint = "" } = error as Error & { hint?: string };
    failure = `${name} failed: ${message} ${hint}`.trim();
    console.error(failure);
  }
  console.log(`## ${name}\n\n${markdownTable(header, body)}\n`);
  if (failure) console.log(`${failure}\n`);
  console.error(`${name} took ${(cpuSeconds() - began).toFixed(1)} CPU seconds`);
  return failure === undefined;
}

const { study, names } = checkedOptions();
const failed: string[] = [];
for (const name of names) if (!(await printTable(study, name))) failed.push(name);
if (failed.length > 0) {
  console.error(`These tables failed: ${failed.join(", ")}.`);
  process.exitCode = 1;
}
