import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readLines } from "./csv.js";
import { library } from "./library.js";
import type { Session } from "./session.js";
import { WORKLOADS, type Workload, type WorkloadName } from "./workloads.js";

/** The CSV file that both Stickle and the peer read: a column y, or columns y1 and y2. */
export function dataFile(session: Session, name: WorkloadName): Promise<string> {
  return session.once(`data ${name}`, async () => {
    const workload = WORKLOADS[name];
    const source = sourceFile(session, name);
    if (!source) {
      session.notes.add(`${name}: no ${workload.file}, so ${workload.rows} rows were SIMULATED.`);
    }
    const raw = source ? readColumns(source, workload) : await simulateColumns(workload);
    const columns = raw.map((column) => workload.transform?.(column) ?? column);
    const header = columns.length === 1 ? "y" : columns.map((_, index) => `y${index + 1}`).join();
    const lines = columns[0].map((_, row) => columns.map((column) => column[row]).join());
    const file = join(session.scratch, `${name}.csv`);
    writeFileSync(file, [header, ...lines, ""].join("\n"));
    return file;
  });
}

/** The real series, if the data folder has it. */
export function sourceFile({ dataFolder }: Session, name: WorkloadName): string | undefined {
  const file = dataFolder && join(dataFolder, WORKLOADS[name].file);
  return file && existsSync(file) ? file : undefined;
}

function readColumns(file: string, { columns, dates, rows }: Workload): number[][] {
  const records = readLines(file).filter(
    ({ date }) => !dates || (date >= dates[0] && date <= dates[1]),
  );
  if (records.length < rows) {
    const window = dates ? ` with a date from ${dates[0]} to ${dates[1]}` : "";
    throw new Error(`${file} has ${records.length} rows${window}; the workload needs ${rows}.`);
  }
  return columns.map((name) => {
    const column = records.slice(-rows).map((record) => Number(record[name] || NaN));
    if (column.every(Number.isFinite)) return column;
    throw new Error(`${file} needs a column ${name} with a number in each of ${rows} rows.`);
  });
}

async function simulateColumns({ model, rows, standIn }: Workload): Promise<number[][]> {
  const { model: generator = model, ...options } = standIn;
  const { data } = await (await library()).simulate(generator, { ...options, rows });
  const series = Object.entries(data).filter(([name]) => name.startsWith("y"));
  return series.map(([, cells]) => cells.map(Number));
}
