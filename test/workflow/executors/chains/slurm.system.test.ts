import type { ChildProcess } from "node:child_process";
import { afterAll, beforeAll, expect, test } from "vitest";
import { started } from "../../../cli/started.js";
import { CLI, workspace } from "../../../cli/stickle.js";
import { startSlurm, until, type PrivateSlurm } from "../cluster/private-slurm.js";
import { filesIn } from "../../resume/files.js";

const ON_SLURM = ["--executor", "slurm", "--poll", "0.3"];

const { path } = workspace();
const commands: ChildProcess[] = [];
let slurm: PrivateSlurm;

beforeAll(async () => void (slurm = await startSlurm({ cores: 2, maxArraySize: 10 })));

afterAll(async () => {
  for (const command of commands) command.kill("SIGKILL");
  await slurm?.stop();
});

function start(...args: string[]) {
  const command = started([CLI, ...args], path, slurm.env);
  commands.push(command.child);
  return command;
}

async function succeeded(...args: string[]) {
  const outcome = await start(...args).ended;
  expect(outcome.status, outcome.stderr).toBe(0);
  return outcome;
}

test("a fit that is left and resumed finds its jobs, and writes the local files", async () => {
  const fit = ["fit", "infinite-hmm", "hamilton_gnp", "--chains", "2", "--warmup", "50"];
  fit.push("--draws", "100", "--save", "s");
  // The jobs wait in the queue until the second command has found them.
  slurm.command("scontrol", "update", "PartitionName=main", "State=DOWN");
  const first = start(...fit, ...ON_SLURM, "--out", "there");
  await until("a submission", () => first.printed.stderr.includes("Submitted 2 tasks"));
  first.child.kill("SIGINT");
  expect((await first.ended).stderr).toContain("2 tasks left to run");

  const second = start("fit", "--resume", ...ON_SLURM, "--out", "there");
  await until("the jobs to be found", () => second.printed.stderr.includes("Picked up 2 jobs"));
  slurm.command("scontrol", "update", "PartitionName=main", "State=UP");
  const { status, stderr } = await second.ended;
  expect(status, stderr).toBe(0);
  expect(stderr).not.toContain("Submitted");

  await succeeded(...fit, "--out", "here");
  const own = Object.entries(filesIn(path("there"))).filter(([name]) => !name.startsWith("slurm"));
  expect(Object.fromEntries(own)).toEqual(filesIn(path("here")));
});

test("an evidence is the local one, and is found again in its default folder", async () => {
  const evidence = ["evidence", "poisson-breaks", "coal_disasters", "--json"];
  evidence.push("--replicates", "2", "--effort", "0.1");
  const there = await succeeded(...evidence, ...ON_SLURM);
  expect(there.stdout).toBe((await succeeded(...evidence)).stdout);
  const again = await succeeded(...evidence, ...ON_SLURM, "--resume");
  expect(again.stdout).toBe(there.stdout);
  expect(again.stderr).not.toContain("Submitted");
});
