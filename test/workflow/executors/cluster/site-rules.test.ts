import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { openRunner } from "../../../../workflow/executors/open-runner.js";
import { call } from "../../../../workflow/executors/slurm/commands.js";
import type { Task } from "../../../../workflow/executors/tasks.js";
import { workspace } from "../../../cli/stickle.js";
import { mockSlurm } from "../slurm/mock-slurm.js";
import { until } from "./private-slurm.js";

const { path } = workspace();
afterEach(() => vi.unstubAllEnvs());

function site(name: string) {
  const slurm = mockSlurm(join(path(name), "bin"));
  vi.stubEnv("PATH", slurm.PATH);
  const notes: string[] = [];
  const onNote = (note: string) => notes.push(note);
  const runner = openRunner({ executor: "slurm", poll: 0.01, onNote }, path(name));
  onTestFinished(() => runner.stop());
  const run = (replicate: number) => runner.run("", { replicate } as Task, () => {});
  return { slurm, notes, run };
}

test("a job that is held in a state of its own is reported", async () => {
  const { slurm, notes, run } = site("held");
  void run(0);
  await until("a submission", () => notes.length > 0);
  const held = "SPECIAL_EXIT|job requeued in held state";
  slurm.write("queue", slurm.read("queue").replace("PENDING|Priority", held));
  await until("a second note", () => notes.length > 1);
  expect(notes[1]).toContain("job requeued in held state");
});

test("a limit on each job is not taken for a full queue", async () => {
  const { slurm, run } = site("limit");
  slurm.write(
    "sbatch.fails",
    "QOSMaxWallDurationPerJobLimit\n" +
      "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)",
  );
  await expect(Promise.all([run(0), run(1)])).rejects.toThrow("QOSMaxWallDurationPerJobLimit");
  expect(slurm.calls("sbatch")).toHaveLength(1);
});

test("every program asks the cluster that sbatch submits to", async () => {
  vi.stubEnv("SBATCH_CLUSTERS", "second");
  expect(await call("printenv", ["SLURM_CLUSTERS"])).toEqual({ output: "second\n" });
});
