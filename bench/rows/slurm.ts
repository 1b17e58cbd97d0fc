import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  startSlurm,
  until,
  type PrivateSlurm,
} from "../../test/workflow/executors/cluster/private-slurm.js";
import { median } from "../chain.js";
import { inTurn, lastLine } from "../child.js";
import { DIST_FOLDER, type Session } from "../session.js";
import { figure, type Lines } from "../table.js";

const SMALL_UNITS = "compare autoregression hamilton_gnp --score-from 1984 --effort 0.05";
const [FEW, MANY] = [8, 208];

/** Slurm hands the environment on, so this reports from the jobs as well as from the command. */
const REPORT_CPU = `if (require("node:worker_threads").isMainThread) process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  const role = process.argv.includes("--slurm-job") ? "job" : "command";
  require("node:fs").appendFileSync(process.env.CPU_LOG, role + " " + (user + system) / 1000 + "\\n");
});`;

/** In milliseconds. `command` and `jobs` are CPU time. */
type Cost = Record<"wall" | "command" | "jobs", number>;

/** Without `batch`, on one local thread. */
async function costOf(
  session: Session,
  cluster: PrivateSlurm,
  units: number,
  batch?: number,
): Promise<Cost> {
  const folder = mkdtempSync(join(session.scratch, "slurm-"));
  const [preload, log] = [join(folder, "cpu.cjs"), join(folder, "cpu.log")];
  writeFileSync(preload, REPORT_CPU);
  const where = batch ? `--executor slurm --batch ${batch}` : "--threads 1";
  const words = `${SMALL_UNITS} --replicates ${units} ${where} --out run`.split(" ");
  const env = {
    SLURM_CONF: cluster.env.SLURM_CONF!,
    NODE_OPTIONS: `--require ${JSON.stringify(preload)}`,
    CPU_LOG: log,
  };
  const began = performance.now();
  await lastLine([process.execPath, join(DIST_FOLDER, "cli.js"), ...words], { cwd: folder, env });
  const wall = performance.now() - began;
  await until("the jobs to end", () => cluster.command("squeue", "-h") === "");
  const lines = readFileSync(log, "utf8").split("\n");
  const spent = (role: string): number =>
    lines.reduce((sum, line) => sum + (line.startsWith(role) ? +line.split(" ")[1] : 0), 0);
  return { wall, command: spent("command"), jobs: spent("job") };
}

export async function* slurm(session: Session): Lines {
  if (!existsSync("/usr/sbin/slurmctld"))
    return yield { measure: "Slurm: overhead", ours: "", peer: "Slurm: not installed" };
  const cluster = await startSlurm({ cores: 1, maxArraySize: 1001 });
  try {
    const cost = (units: number, batch?: number) => costOf(session, cluster, units, batch);
    // Fills the cache, so that no measured run compiles.
    await cost(2);
    const runs = await inTurn(session.seeds, async () => {
      const [apart, few, many] = [await cost(FEW, 1), await cost(FEW, FEW), await cost(MANY, MANY)];
      const [fewHere, manyHere] = [await cost(FEW), await cost(MANY)];
      return {
        "wall ms a job": (apart.wall - few.wall) / (FEW - 1),
        "CPU ms a job, on the node": (apart.jobs - few.jobs) / (FEW - 1),
        "CPU ms a small unit, on the node": (many.jobs - few.jobs) / (MANY - FEW),
        "CPU ms a small unit, in the command": (many.command - few.command) / (MANY - FEW),
        "CPU ms a small unit, run locally instead":
          (manyHere.command - fewHere.command) / (MANY - FEW),
      };
    });
    for (const name of Object.keys(runs[0]) as (keyof (typeof runs)[0])[])
      yield { measure: `Slurm: ${name}`, ours: figure(median(runs.map((run) => run[name]))) };
  } finally {
    await cluster.stop();
  }
}
