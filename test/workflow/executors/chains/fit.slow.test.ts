import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { evidence, fit, resume, UserError } from "../../../../index.js";
import { JobsLeft } from "../../../../workflow/executors/slurm/errors.js";
import { workspace } from "../../../cli/stickle.js";
import { DATA, FIXED, MODEL, STUCK, TARGET } from "../../resume/cases.js";
import { filesIn } from "../../resume/files.js";
import { StandIn } from "./runner.js";

const now = vi.hoisted(() => ({ cluster: undefined as any }));
vi.mock("../../../../workflow/executors/open-runner.js", async (original) => ({
  ...(await original<object>()),
  checkExecutor: () => {},
  openRunner: () => now.cluster,
}));
vi.mock("../../../../workflow/executors/slurm/commands.js", async (original) => ({
  ...(await original<object>()),
  isOnPath: () => false,
}));
vi.mock("../../../../workflow/executors/worker-threads.js", async () => {
  const { inProcessExecutor } = await import("../../../../workflow/run/executor.js");
  return { workerExecutor: () => inProcessExecutor(now.cluster.module) };
});
vi.mock("../../../../workflow/compile/compile.js", async (original) => {
  const real = await original<typeof import("../../../../workflow/compile/compile.js")>();
  const loadSampler = async (source, options) => {
    const sampler = await real.loadSampler(source, options);
    now.cluster.module = sampler.module;
    return sampler;
  };
  return { ...real, loadSampler };
});

const { path } = workspace();
const SLURM = { executor: "slurm" } as const;
let cluster: StandIn;
beforeEach(() => void (cluster = now.cluster = new StandIn()));

const run = (name, options, model: any = MODEL) =>
  fit(model, DATA, { ...options, out: path(name) });
const expectSame = (first, second) => expect(filesIn(path(first))).toEqual(filesIn(path(second)));

describe("a fit on a cluster", () => {
  it.each([
    ["target", TARGET, STUCK, { maxSweeps: 900 }],
    ["fixed", FIXED, MODEL, { draws: 60 }],
    ["smc", { ...FIXED, method: "smc", effort: 0.1 }, MODEL, { draws: 60 }],
  ])(
    "writes the files of a local one, and lengthens alike: %s",
    async (name, options, model, more) => {
      await run(`${name}-local`, options, model);
      await run(name, { ...options, ...SLURM }, model);
      expect(cluster.takenUp).toBeGreaterThanOrEqual(2);
      expectSame(name, `${name}-local`);
      await resume(path(`${name}-local`), more);
      await resume(path(name), { ...more, ...SLURM });
      expectSame(name, `${name}-local`);
    },
  );

  it("asks on resuming for the task that it left, in a later stretch", async () => {
    const [name, stuck] = ["left", 3];
    const left = new JobsLeft("Stopped waiting.", "Resume.");
    cluster.intercept = () => (cluster.asked.length === stuck ? Promise.reject(left) : undefined);
    const options = { ...TARGET, ...SLURM, set: { K: 2 }, checkpointEvery: 1000 };
    await expect(run(name, options, STUCK)).rejects.toBe(left);
    const before = cluster.asked.splice(0);
    cluster.intercept = () => undefined;
    await resume(path(name), SLURM);
    expect(cluster.asked.filter((key) => before.includes(key))).toEqual([before[stuck - 1]]);
    await run(`${name}-local`, { ...TARGET, set: { K: 2 } }, STUCK);
    expectSame(name, `${name}-local`);
  });

  it("keeps the other chains' work when one fails", async () => {
    const failure = new UserError("It kept failing.", "See its log.");
    cluster.intercept = ({ chain }) => (chain === 0 ? Promise.reject(failure) : undefined);
    await expect(run("failing", { ...FIXED, ...SLURM })).rejects.toBe(failure);
    const [first] = cluster.asked.splice(0);
    cluster.intercept = () => undefined;
    await resume(path("failing"), SLURM);
    expect(cluster.asked).toEqual([first]);
    await run("sound", FIXED);
    expectSame("failing", "sound");
  });

  it("loses its cluster files to --overwrite", async () => {
    await run("twice", { ...FIXED, ...SLURM });
    mkdirSync(path("twice/slurm/arrays"), { recursive: true });
    await run("twice", { ...FIXED, overwrite: true });
    expect(existsSync(path("twice/slurm"))).toBe(false);
  });

  it("is refused for a point estimate, before a folder is made", async () => {
    await expect(run("point", { method: "map", ...SLURM })).rejects.toThrow("--method map");
    expect(existsSync(path("point"))).toBe(false);
  });
});

describe("an evidence on a cluster", () => {
  const SMALL = { effort: 0.05, replicates: 2 };

  it("asks for the same passes again, and waits for the others when one fails", async () => {
    const options = { ...SMALL, ...SLURM, out: path("evidence") };
    let hasEnded = false;
    const late = () => new Promise((resolve) => setTimeout(() => resolve((hasEnded = true)), 20));
    cluster.intercept = ({ replicate }) => (replicate ? late() : Promise.reject(new Error("Lost")));
    await expect(evidence(MODEL, DATA, options)).rejects.toThrow("Lost");
    expect(hasEnded).toBe(true);
    const before = cluster.asked.splice(0);
    cluster.intercept = () => undefined;
    const found = await evidence(MODEL, DATA, { ...options, resume: true });
    expect(cluster.asked).toEqual(before);
    expect(found).toEqual(await evidence(MODEL, DATA, SMALL));
  });

  it("refuses a folder of other files, and a folder without a cluster", async () => {
    mkdirSync(path("mine"));
    writeFileSync(path("mine/notes.txt"), "");
    const options = { ...SMALL, out: path("mine") };
    await expect(evidence(MODEL, DATA, { ...options, ...SLURM })).rejects.toThrow("holds files");
    await expect(evidence(MODEL, DATA, options)).rejects.toThrow("only on a cluster");
  });
});
