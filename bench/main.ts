import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir, totalmem, type } from "node:os";
import { join } from "node:path";
import { readOptions, usage, type Options } from "./options.js";
import { firstDraw, memory, threads } from "./rows/command.js";
import { covariance } from "./rows/covariance.js";
import { flagship } from "./rows/flagship.js";
import { flow } from "./rows/flow.js";
import { forward } from "./rows/forward.js";
import { higherOrder } from "./rows/higher-order.js";
import { longBreaks } from "./rows/long-breaks.js";
import { map } from "./rows/map.js";
import { panelScaling, panelSize } from "./rows/panel.js";
import { arma, bayesm, garch, jags, mcmcpack, pyhsmm, stan, stochvol } from "./rows/peers.js";
import { scaling } from "./rows/scaling.js";
import { slurm } from "./rows/slurm.js";
import { volatilityMemory, volatilityScaling } from "./rows/volatility.js";
import { DIST_FOLDER, Session } from "./session.js";
import { formatTable, type Line, type Lines } from "./table.js";

const ROWS: Record<string, (session: Session) => Lines> = {
  "first-draw": firstDraw,
  jags,
  stan,
  garch,
  arma,
  pyhsmm,
  stochvol,
  mcmcpack,
  bayesm,
  forward,
  threads,
  memory,
  scaling,
  "long-breaks": longBreaks,
  "volatility-scaling": volatilityScaling,
  "volatility-memory": volatilityMemory,
  "panel-scaling": panelScaling,
  "panel-size": panelSize,
  covariance,
  "higher-order": higherOrder,
  flagship,
  map,
  flow,
  slurm,
};

function heading({ quick, seeds }: Options): string {
  const memory = Math.round(totalmem() / 2 ** 30);
  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${memory} GB, ${type()}`;
  const caution = quick ? " A quick run: too short to quote." : "";
  return `${machine}; Node ${process.versions.node}. Seeds: ${seeds}.${caution}`;
}

/** A row that fails says so in the table, and the others still run. */
async function runRow(session: Session, name: string): Promise<Line[]> {
  const lines: Line[] = [];
  const began = performance.now();
  console.error(`${name} ...`);
  try {
    for await (const line of ROWS[name](session)) lines.push(line);
  } catch (error) {
    console.error((error as Error).message);
    lines.push({ measure: name, ours: "", verdict: "failed" });
    process.exitCode = 1;
  }
  console.error(`${name} took ${Math.round((performance.now() - began) / 1000)} s`);
  return lines;
}

async function run(options: Options): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "stickle-bench-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  process.on("SIGINT", () => process.exit(130));
  process.env.STICKLE_CACHE = join(scratch, "cache");

  const session = new Session(scratch, options.dataFolder, options.quick, options.seeds);
  const lines: Line[] = [];
  for (const name of options.rows) lines.push(...(await runRow(session, name)));
  const notes = [...session.notes].map((note) => `- ${note}`).join("\n");
  console.log([heading(options), formatTable(lines), notes].filter(Boolean).join("\n\n"));
}

function checkedOptions(): Options {
  const names = Object.keys(ROWS);
  try {
    if (!existsSync(DIST_FOLDER)) throw new Error("Nothing is built yet. Run `npm run build`.");
    return readOptions(process.argv.slice(2), names);
  } catch (error) {
    console.error(`${(error as Error).message}\n${usage(names)}`);
    process.exit(1);
  }
}

await run(checkedOptions());
