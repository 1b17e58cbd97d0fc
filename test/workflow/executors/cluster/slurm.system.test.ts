import type { ChildProcess } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { started } from "../../../cli/started.js";
import { CLI, inRepository, workspace } from "../../../cli/stickle.js";
import { startSlurm, until, type PrivateSlurm } from "./private-slurm.js";

// A shell would run parts of these, and sbatch would read %j as a job's number.
const DATA = `gnp '$(touch ran)' %j; "x".csv`;
const COLUMN = "growth $(touch ran); it's %a";
const FOLDER = "study $(touch ran) 'a' %j";
const ON_SLURM = ["--executor", "slurm", "--poll", "0.3"];
// As in a requeued job, or from a shell profile. Neither may reach the jobs or hide them.
const STRAY_VARIABLES = { SLURM_RESTART_COUNT: "9", SQUEUE_PARTITION: "other" };
const BIND = ["--bind", `y=${COLUMN}`];

const { path, read, write } = workspace();
const commands: ChildProcess[] = [];
let slurm: PrivateSlurm;

beforeAll(async () => {
  const gnp = readFileSync(inRepository("models/data/hamilton_gnp.csv"), "utf8");
  write(
    DATA,
    gnp.replace("growth", () => COLUMN),
  );
  slurm = await startSlurm({ cores: 2, maxArraySize: 2 });
});

afterAll(async () => {
  for (const command of commands) command.kill("SIGKILL");
  await slurm?.stop();
});

function start(...args: string[]) {
  const command = started([CLI, ...args], path, { ...slurm.env, ...STRAY_VARIABLES });
  commands.push(command.child);
  return command;
}

async function succeeded({ ended }: ReturnType<typeof start>) {
  const outcome = await ended;
  expect(outcome.status, outcome.stderr).toBe(0);
  return outcome;
}

function logsOf(folder: string): { file: string; text: string }[] {
  const logs = join(folder, "slurm", "logs");
  if (!existsSync(path(logs))) return [];
  return readdirSync(path(logs)).map((file) => ({ file, text: read(join(logs, file)) }));
}

const allLogs = (folder: string): string =>
  logsOf(folder)
    .map(({ text }) => text)
    .join("");

/** The first task to begin, and Slurm's number for its job. */
async function runningTask(folder: string): Promise<{ key: string; job: string }> {
  const { file, text } = await until("a task to begin", () =>
    logsOf(folder).find((log) => /Starting \w+\n/.test(log.text)),
  );
  const [, name, index] = /^(.*)-(\d+)\.log$/.exec(file)!;
  const array = slurm.command("squeue", "-h", `--name=${name}`, "--format=%F").split("\n")[0];
  return { key: /Starting (\w+)/.exec(text)![1], job: `${array}_${index}` };
}

function expectSameFiles(folder: string, local: string, files: string[]): void {
  for (const file of files) expect(read(join(folder, file)), file).toBe(read(join(local, file)));
}

test("a comparison with a task cancelled midway gives the local answer", async () => {
  const compare = ["compare", "markov-switching", DATA, ...BIND, "--score-from", "1965"];
  compare.push("--replicates", "3", "--effort", "4", "--json");
  const limits = ["--partition", "main", "--account", "lab", "--time", "5", "--memory", "500M"];
  const run = start(...compare, ...ON_SLURM, ...limits, "--out", FOLDER);

  const { key, job } = await runningTask(FOLDER);
  await sleep(200);
  slurm.command("scancel", job);
  const shown = slurm.command("squeue", "-h", "--states=all", "-j", job, "-o", "%P %a %l %m");
  expect(shown.trim()).toBe("main lab 5:00 500M");
  const there = await succeeded(run);
  const here = await succeeded(start(...compare, "--out", "local"));

  const figures = (json: string): unknown =>
    JSON.parse(json, (name, value) => (["seconds", "folder"].includes(name) ? undefined : value));
  expect(figures(there.stdout)).toEqual(figures(here.stdout));
  expectSameFiles(FOLDER, "local", ["scores.csv", "forecasts.csv", "log_densities.csv"]);

  const logs = allLogs(FOLDER);
  expect(logs).toContain(`saved ${key}`);
  expect(logs).toContain(`Continuing ${key} from its checkpoint`);
  expect(logs.match(/Starting/g)).toHaveLength(3);
  expect(there.stderr.match(/(?<=to Slurm in )\d+/g)).toEqual(["2", "1", "1"]);
  const files = readdirSync(path("."), { recursive: true, encoding: "utf8" });
  expect(files.filter((file) => /(^|\/)ran$/.test(file))).toEqual([]);
});
test("a fit that is left, cancelled and resumed gives the local draws", async () => {
  const fit = ["fit", "markov-switching", DATA, ...BIND];
  fit.push("--chains", "2", "--warmup", "120000", "--draws", "100");
  const first = start(...fit, ...ON_SLURM, "--out", "fit");
  const { key, job } = await runningTask("fit");
  first.child.kill("SIGINT");
  expect((await first.ended).stderr).toContain("stickle cancel fit");
  expect(slurm.command("squeue", "-h", "--states=running")).not.toBe("");

  // Held, or the chain could finish while the next command starts. Cancelling wakes it.
  slurm.command("scancel", "--full", "--signal=STOP", job);
  expect((await succeeded(start("cancel", "fit"))).stdout).toMatch(/Cancelled \d jobs? of fit/);
  await until("the jobs to end", () => slurm.command("squeue", "-h") === "");
  await succeeded(start(...fit, ...ON_SLURM, "--out", "fit", "--resume"));
  await succeeded(start(...fit, "--out", "local-fit"));

  expect(allLogs("fit")).toContain(`Continuing ${key} from its checkpoint`);
  expectSameFiles("fit", "local-fit", ["draws/chain-1.csv", "draws/chain-2.csv"]);
});
