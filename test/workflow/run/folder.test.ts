import * as fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { SamplingError } from "../../../runtime/sampling-error.js";
import { UserError } from "../../../workflow/base/user-error.js";
import { workerExecutor } from "../../../workflow/executors/worker-threads.js";
import { fitRun, type FitRequest } from "../../../workflow/fit/fit-run.js";
import { sampleInProcess } from "../../../workflow/fit/in-process.js";
import { readSummary } from "../../../workflow/folder/read.js";
import { inProcessExecutor } from "../../../workflow/run/executor.js";
import type { Progress } from "../../../workflow/run/types.js";
import { scratchFolder } from "../../cli/stickle.js";
import { options, years } from "./toy.js";
import { slowSwitching, switching, unbounded } from "./toys.js";

const root = scratchFolder();

const settings = options({ draws: 30, thin: 2 });
const lines = (path: string) => fs.readFileSync(join(root, path), "utf8").trimEnd().split("\n");
const beside = (file: string) => fileURLToPath(new URL(file, import.meta.url));

function fit(folder: string, overrides: Partial<FitRequest> = {}) {
  return fitRun({
    module: switching,
    executor: inProcessExecutor(overrides.module ?? switching),
    dataset: years(100),
    options: settings,
    folder: join(root, folder),
    version: "1.2.3",
    samplerFiles: { "sampler.mjs": "// sampler" },
    ...overrides,
  });
}

describe("the run folder", () => {
  test("holds the inputs, CmdStan's layout and the summary", async () => {
    const dataset = years(100, { series: { x: { values: Float64Array.of(0.1, NaN), size: 1 } } });
    dataset.rowNames[1] = 'Jan 1, "01"';
    const summary = await fit("whole", { dataset, options: { ...settings, save: ["s"] } });
    expect(readSummary(join(root, "whole"))).toEqual(summary);
    expect(fs.readdirSync(join(root, "whole")).join(" ")).toBe(
      "checkpoints data.json draws labels model.stk paths rows.csv run.json sampler.mjs states.msgpack.gz summary.json",
    );
    expect(JSON.parse(lines("whole/data.json")[0]).data.series.x.values).toEqual([0.1, null]);

    const chain = lines("whole/draws/chain-2.csv");
    expect(chain.slice(0, 11)).toEqual([
      "# model = toy",
      "# method = sample",
      "# num_samples = 60",
      "# num_warmup = 5",
      "# save_warmup = 0",
      "# thin = 2",
      "# algorithm = gibbs",
      "# id = 2",
      "# seed = 1",
      "# metric = unit_e",
      "lp__,mu.1,mu.2,P.1.1,P.2.1,P.1.2,P.2.2,gap,log_likelihood,occupied_s",
    ]);
    const values = chain.slice(11).map((line) => line.split(",").map(Number));
    const { draws } = sampleInProcess(switching, dataset, settings);
    expect(values.map((row) => row[2])).toEqual([...draws["mu[2]"][1]]);
    for (const row of values) {
      expect([row[0], row[4]]).toEqual([-(row[1] * row[1] + row[2] * row[2]), 1 - 0.7]);
    }

    const rows = lines("whole/rows.csv");
    expect(rows.slice(0, 2)).toEqual([
      "year,s.prob.1,s.prob.2,s.change,s.mu.mean,s.mu.q05,s.mu.q95",
      "1900,,,,,,",
    ]);
    expect(rows[2]).toMatch(/^"Jan 1, ""01""",0,1,0,/);
    expect(lines("whole/paths/s/chain-4.csv")[30]).toMatch(/^NaN,2,2,.*,1$/);
  });

  test("holds unbounded regimes in long format", async () => {
    await fit("long", { module: unbounded });
    const [header, ...rest] = lines("long/regimes/k.csv").map((line) => line.split(","));
    expect(header).toEqual([".chain", ".iteration", ".label", ".regime", "s.count", "mu"]);
    const means: Record<string, number> = { 1: -5, 2: 0, 3: 5, other: 50 };
    for (const row of rest) expect(Math.abs(Number(row[5]) - means[row[3]])).toBeLessThan(5);
    expect(rest.reduce((total, row) => total + Number(row[4]), 0)).toBe(4 * 30 * 100);
  });

  test("is replaced only on request, and the user's own files stay", async () => {
    await fit("again");
    fs.writeFileSync(join(root, "again/notes.txt"), "mine");
    await expect(fit("again")).rejects.toThrow("already holds a run");
    const wrong = { overwrite: true, options: { ...settings, save: ["z"] } };
    await expect(fit("again", wrong)).rejects.toThrow("--save names z");
    expect(readSummary(join(root, "again")).chains).toBe(4);
    await fit("again", { overwrite: true, options: { ...settings, chains: 1 } });
    expect(fs.readdirSync(join(root, "again/draws"))).toEqual(["chain-1.csv"]);
    expect(lines("again/notes.txt")).toEqual(["mine"]);
  });

  test("is never put where something else is", async () => {
    fs.mkdirSync(join(root, "thesis"));
    fs.writeFileSync(join(root, "thesis/run.json"), "{}");
    await expect(fit("thesis", { overwrite: true })).rejects.toThrow("is not a run");
    await expect(fit("thesis/run.json")).rejects.toThrow("is a file");
    await expect(fit("thesis/run.json/inside")).rejects.toThrow(UserError);
    expect(() => readSummary(join(root, "thesis"))).toThrow("is not a run folder");
    expect(() => readSummary(join(root, "nowhere"))).toThrow("There is no folder");
  });

  test("says when it is unfinished, damaged or too new", async () => {
    const folder = join(root, "failed");
    await expect(fit("failed", { dataset: years(13) })).rejects.toThrow(UserError);
    expect(lines("failed/model.stk")).toEqual(["# A toy."]);
    expect(() => readSummary(folder)).toThrow("has not finished");
    fs.writeFileSync(join(folder, "summary.json"), "{");
    expect(() => readSummary(folder)).toThrow("is damaged");
    fs.writeFileSync(join(folder, "run.json"), '{"format":"stickle-run","format_version":2}');
    expect(() => readSummary(folder)).toThrow("has format 2");
  });

  test("is not made for impossible options", async () => {
    await expect(fit("none", { options: options({ draws: 0 }) })).rejects.toThrow("--draws");
    const saved = { module: unbounded, options: options({ save: ["mu"] }) };
    await expect(fit("none", saved)).rejects.toThrow("unbounded index");
    expect(fs.existsSync(join(root, "none"))).toBe(false);
  });
});

describe("worker threads", () => {
  const outfile = join(root, "worker.mjs");
  const bundle = { bundle: true, format: "esm" } as const;
  buildSync({ ...bundle, entryPoints: [beside("worker-entry.ts")], platform: "node", outfile });
  const executor = workerExecutor(pathToFileURL(outfile), "switching");

  test("give the same results whatever their number, and report progress", async () => {
    const expected = await fit("threads-0");
    for (const threads of [1, 3]) {
      const last: Progress[] = [];
      const summary = await fit(`threads-${threads}`, {
        executor,
        options: { ...settings, threads },
        onProgress: (progress) => (last[progress.chain] = progress),
      });
      expect(summary).toEqual(expected);
      for (const file of ["draws/chain-4.csv", "rows.csv"]) {
        expect(lines(`threads-${threads}/${file}`)).toEqual(lines(`threads-0/${file}`));
      }
      expect(last).toEqual(
        [0, 1, 2, 3].map((chain) => ({
          chain,
          sweeps: 65,
          totalSweeps: 65,
          chains: 4,
          hasTarget: false,
        })),
      );
    }
  });

  test("lengthen a run alike, with spare workers too, and the files say how", async () => {
    const target = { ess: 400, maxSweeps: 1200 };
    const expected = await fit("longer-0", {
      module: slowSwitching,
      options: { ...settings, target },
    });
    expect(expected.thin).toBeGreaterThan(settings.thin);
    expect(lines("longer-0/draws/chain-1.csv")).toHaveLength(11 + expected.draws);
    expect(lines("longer-0/draws/chain-1.csv").slice(2, 6)).toEqual([
      `# num_samples = ${expected.draws * expected.thin}`,
      `# num_warmup = ${expected.warmup}`,
      "# save_warmup = 0",
      `# thin = ${expected.thin}`,
    ]);
    for (const spare of [false, true]) {
      const summary = await fit(`longer-${spare}`, {
        module: slowSwitching,
        executor: workerExecutor(pathToFileURL(outfile), "slowSwitching", spare),
        options: { ...settings, target, threads: 2 },
      });
      expect(summary).toEqual(expected);
      expect(lines(`longer-${spare}/rows.csv`)).toEqual(lines("longer-0/rows.csv"));
    }
  });

  test("pass errors on with their kind, and a row as its date", async () => {
    const chains = executor({ data: years(13).data, options: settings });
    await expect(chains.advance(settings, () => {})).rejects.toBeInstanceOf(SamplingError);
    await chains.stop();
    await expect(fit("user", { executor, dataset: years(13) })).rejects.toMatchObject({
      name: "UserError",
      message: "At year 1907: The variance is negative.",
      hint: "Use fewer rows.",
    });
    await expect(fit("ours", { executor, dataset: years(14) })).rejects.toMatchObject({
      name: "RangeError",
    });
  });

  test("fail, and do not hang, if the entry serves nothing", async () => {
    fs.writeFileSync(join(root, "idle.mjs"), "");
    const idle = workerExecutor(pathToFileURL(join(root, "idle.mjs")));
    await expect(fit("idle", { executor: idle })).rejects.toThrow("before its chain was done");
  });

  test("are not needed in a web page", () => {
    const entryPoints = [beside("../../../workflow/fit/in-process.ts")];
    const { outputFiles } = buildSync({
      ...bundle,
      entryPoints,
      platform: "browser",
      write: false,
    });
    expect(outputFiles[0].text).not.toContain("node:");
  });
});
