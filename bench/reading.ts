// Times the reading of data files. Each is read in a process of its own, so that its memory can be told.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { modelWith } from "../test/workflow/data/describe-model.js";
import { readDataset } from "../workflow/data/dataset.js";
import { readTable } from "../workflow/inputs/files.js";

const valueOf = (row: number): string => Math.sin(row).toFixed(6);
const minuteOf = (row: number): string => new Date(1e12 + 60_000 * row).toISOString().slice(0, 16);

function continental(row: number): string {
  const [year, month, day, time] = minuteOf(-row).split(/[-T]/);
  return `${day}.${month}.${year} ${time};${valueOf(row).replace(".", ",")}`;
}

const CASES: [name: string, header: string, line: (row: number) => string, sizes: number[]][] = [
  ["ISO times and a value", "date,y", (row) => `${minuteOf(row)},${valueOf(row)}`, [1e4, 1e5, 1e6]],
  ["One column", "y", valueOf, [1e6]],
  ["`31.01.1990 09:30;1,5`, newest first", "date;y", continental, [1e6]],
];

const given = process.argv.at(2);
if (given) {
  const start = performance.now();
  readDataset(await readTable(given), modelWith([{}]));
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${seconds} | ${Math.round(process.resourceUsage().maxRSS / 1000)} MB |`);
} else {
  const folder = mkdtempSync(join(tmpdir(), "stickle-"));
  const path = join(folder, "data.csv");
  for (const [name, header, line, sizes] of CASES) {
    for (const rows of sizes) {
      writeFileSync(
        path,
        `${header}\n${Array.from({ length: rows }, (_, row) => line(row)).join("\n")}`,
      );
      const result = execFileSync(process.execPath, [...process.execArgv, process.argv[1], path]);
      console.log(`| ${name} | ${rows.toLocaleString("en")} | ${String(result).trim()}`);
    }
  }
  rmSync(folder, { recursive: true });
}
