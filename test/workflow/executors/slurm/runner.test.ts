import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { cancel } from "../../../../index.js";
import {
  checkExecutor,
  openRunner,
  type ExecutorOptions,
} from "../../../../workflow/executors/open-runner.js";
import { batchSize } from "../../../../workflow/executors/slurm/batching.js";
import { ClusterError, JobsLeft, TaskLost } from "../../../../workflow/executors/slurm/errors.js";
import { SharedFolder, writeLightly } from "../../../../workflow/executors/slurm/folder.js";
import { secondsIn } from "../../../../workflow/executors/slurm/settings.js";
import type { Task } from "../../../../workflow/executors/tasks.js";
import { encode } from "../../../../workflow/run/record/codec.js";
import { mockSlurm } from "./mock-slurm.js";

afterEach(() => vi.unstubAllEnvs());

const until = (condition: () => boolean) =>
  vi.waitUntil(condition, { timeout: 20_000, interval: 10 });

/** A cluster whose jobs never run: the test plays the nodes. */
function cluster(maxArraySize?: number) {
  const top = realpathSync(mkdtempSync(join(tmpdir(), "stickle-")));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const slurm = mockSlurm(join(top, "bin"), maxArraySize);
  vi.stubEnv("PATH", slurm.PATH);
  const folder = join(top, "run");
  const shared = new SharedFolder(join(folder, "slurm"));
  const notes: string[] = [];
  const submissions = () => notes.filter((note) => note.startsWith("Submitted")).length;
  return {
    ...{ top, slurm, folder, shared, notes },
    submitted: (count: number) => until(() => submissions() >= count),
    /** The record of the array that was submitted last. */
    latest: () => shared.ownArrays([slurm.calls("sbatch").at(-1)?.at(-1) ?? ""])[0],
    finish: (key: string, result: string) =>
      writeLightly(shared.file("results", key), encode({ finished: { result, seconds: 1 } })),
    /** Each task's result, or its error. */
    start(count: number, options: ExecutorOptions = {}) {
      const onNote = (note: string) => notes.push(note);
      const runner = openRunner({ executor: "slurm", poll: 0.01, onNote, ...options }, folder);
      onTestFinished(() => runner.stop());
      return Promise.all(
        Array.from({ length: count }, (_, replicate) =>
          runner
            .run("", { replicate } as Task, () => {})
            .then(({ result }): unknown => result)
            .catch((error: unknown) => error),
        ),
      );
    },
  };
}

test("batches tasks, keeps arrays within the limit and passes the options on", async () => {
  const { slurm, start, submitted } = cluster(2);
  void start(9, { batch: 2, partition: "a b", account: "$x", time: "5", memory: "1G" });
  await submitted(3);
  const calls = slurm.calls("sbatch");
  expect(calls.map((call) => call[2])).toEqual(["--array=0-1", "--array=0-1", "--array=0-0"]);
  expect(calls[0]).toEqual(
    expect.arrayContaining(["--partition=a b", "--account=$x", "--time=5", "--mem=1G"]),
  );
});

test("a task that keeps failing is reported with its log, and those behind it finish", async () => {
  const { slurm, shared, start, submitted, latest, finish } = cluster();
  const outcomes = start(3, { batch: 3, retries: 1 });
  await submitted(1);
  const [first, second, third] = latest().batches[0];
  finish(first, "a");
  slurm.write("queue");
  await submitted(2);
  const { name, batches } = latest();
  expect(batches).toEqual([[second], [third]]);
  finish(third, "c");
  writeFileSync(shared.log(name, 0), "killed for its size\n");
  slurm.write("queue", `${name}|2|0|OUT_OF_MEMORY|None\n`);
  const [a, lost, c] = await outcomes;
  expect([a, c]).toEqual(["a", "c"]);
  expect(lost).toBeInstanceOf(TaskLost);
  expect(lost).toMatchObject({
    message: expect.stringMatching(/2 times, last as OUT_OF_MEMORY.*killed for its size/s),
    hint: expect.stringContaining("--memory"),
  });
  expect(slurm.calls("sbatch")).toHaveLength(2);
});

test("a batch that never began is submitted whole again", async () => {
  const { slurm, start, submitted, latest } = cluster();
  void start(3, { batch: 3 });
  await submitted(1);
  const { batches } = latest();
  slurm.write("queue");
  await submitted(2);
  expect(latest().batches).toEqual(batches);
});

test("jobs that were left are picked up once, though squeue fails", async () => {
  const { slurm, start, submitted, latest, finish } = cluster();
  const stopper = new AbortController();
  const first = start(2, { signal: stopper.signal });
  await submitted(1);
  stopper.abort();
  expect((await first)[0]).toBeInstanceOf(JobsLeft);

  slurm.write("squeue.fails", "Socket timed out");
  const looks = slurm.calls("squeue").length;
  const second = start(2, { retries: 0 });
  await until(() => slurm.calls("squeue").length >= looks + 3);
  for (const failure of [1, 2]) {
    slurm.write("squeue.fails", `Socket timed out ${failure}`);
    await until(() => slurm.read("squeue.fails") === "");
  }
  latest().batches.forEach(([key], index) => finish(key, `result ${index}`));
  expect(await second).toEqual(["result 0", "result 1"]);
  expect(slurm.calls("sbatch")).toHaveLength(1);
  expect(slurm.calls("scancel")).toEqual([]);
});

test("cancelling ends the folder's own jobs and the command that waits for them", async () => {
  const { top, slurm, folder, start, submitted } = cluster();
  const outcomes = start(2);
  await submitted(1);
  slurm.write("queue", `${slurm.read("queue")}stickle-0123456789ab|77|0|RUNNING|None\n`);
  cpSync(folder, join(top, "copy"), { recursive: true });
  expect(await cancel(join(top, "copy"))).toEqual({ arrays: [], jobs: 0 });
  expect(await cancel(folder)).toEqual({ arrays: ["1"], jobs: 2 });
  expect(slurm.calls("scancel")[0]).toEqual(["--quiet", "1"]);
  expect(String((await outcomes)[0])).toContain("were cancelled");
  expect(slurm.calls("sbatch")).toHaveLength(1);
});

test("a refusal is passed on, and a limit on submissions makes arrays smaller", async () => {
  const { slurm, start, submitted } = cluster();
  slurm.write("sbatch.fails", "QOSMaxWallDurationPerJobLimit (job submit limit, user's size");
  const [refusal] = await start(4);
  expect(refusal).toBeInstanceOf(ClusterError);
  expect(String(refusal)).toContain("QOSMaxWallDurationPerJobLimit");
  slurm.write("sbatch.fails", "sbatch: error: QOSMaxSubmitJobPerUserLimit");
  void start(4);
  await submitted(2);
  const arrays = slurm.calls("sbatch").map((call) => call[2]);
  expect(arrays.slice(1)).toEqual(["--array=0-3", "--array=0-1", "--array=0-1"]);
});

test("options are checked, and sbatch is looked for", () => {
  const { top } = cluster();
  expect(() => checkExecutor({ partition: "a" })).toThrow("--partition applies only on a cluster");
  expect(() => checkExecutor({ executor: "slurm", time: "2h" })).toThrow("--time cannot be 2h");
  expect(() => checkExecutor({ executor: "slurm", memory: "1.5G" })).toThrow("--memory cannot");
  mkdirSync(join(top, "empty"));
  vi.stubEnv("PATH", join(top, "empty"));
  expect(() => checkExecutor({ executor: "slurm" })).toThrow("sbatch is not on the path");
});

test("a batch is about a minute's work, within the time limit", () => {
  const limits = ["30", "1:30", "2:00:05", "1-12", "1-0:30", "0"].map(secondsIn);
  expect(limits).toEqual([1800, 90, 7205, 129_600, 88_200, Infinity]);
  expect(batchSize(1000, 2)).toBe(30);
  expect(batchSize(1000, 2, "1")).toBe(7);
  expect(batchSize(1000, 500)).toBe(1);
  expect(batchSize(16, 0.1)).toBe(2);
});

test("a result that cannot be read for a moment is not thrown away", async () => {
  const { slurm, shared, start, submitted, latest, finish } = cluster();
  const outcomes = start(2, { batch: 2, nodejs: "./bin/node" });
  await submitted(1);
  expect(slurm.calls("sbatch")[0]).toContain(join(process.cwd(), "bin/node"));
  const [first, second] = latest().batches[0];
  const elsewhere = shared.file("tasks", "late");
  finish(second, "b");
  symlinkSync(elsewhere, shared.file("results", first));
  await sleep(500);
  writeLightly(elsewhere, encode({ finished: { result: "a", seconds: 1 } }));
  expect(await outcomes).toEqual(["a", "b"]);
});
