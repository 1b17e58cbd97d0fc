import * as fs from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import { fit, forecast, resume, summary, update } from "../../../index.js";
import { decode, encode } from "../../../workflow/run/record/codec.js";
import { workspace } from "../../cli/stickle.js";
import { FIXED, MODEL, TARGET } from "./cases.js";
import { filesIn } from "./files.js";

const disk = vi.hoisted(() => ({ writesLeft: Infinity }));
vi.mock("node:fs", async (original) => {
  const real = await original<typeof fs>();
  const writeFileSync = (file, data, options) => {
    if (typeof file !== "number" || disk.writesLeft-- > 0)
      return real.writeFileSync(file, data, options);
    real.writeFileSync(file, data.slice(0, data.length >> 1));
    throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC", syscall: "write" });
  };
  return { ...real, writeFileSync };
});
// Chains take their turns on this thread, which is quick and stops at the same sweeps every time.
vi.mock("../../../workflow/executors/worker-threads.js", async () => {
  const { inProcessExecutor } = await import("../../../workflow/run/executor.js");
  return { workerExecutor: () => inProcessExecutor(loaded.at(-1)) };
});
const loaded = vi.hoisted(() => []);
vi.mock("../../../workflow/compile/compile.js", async (original) => {
  const real = await original<typeof import("../../../workflow/compile/compile.js")>();
  const samplers = new Map();
  const loadSampler = async (source, { set = {}, without = [] }) => {
    const key = JSON.stringify([source.name, source.text, set, without]);
    if (!samplers.has(key)) samplers.set(key, await real.loadSampler(source, { set, without }));
    loaded.push(samplers.get(key).module);
    return { ...samplers.get(key), code: "// sampler" };
  };
  return { ...real, loadSampler };
});

const { path, read, write } = workspace();
const y = Array.from({ length: 40 }, (_, row) => Math.sin(row * row) + (row % 20 < 8 ? 2 : 0));
const DATA = { y: y.with(5, NaN).with(6, -0) };
const FINITE = { text: `${MODEL.text}total = sum(level[t] for t)\n` };
/** Its chains never converge, so a run with a target climbs to its limit. */
const SLOW = { text: `${FINITE.text}a ~ Cauchy(0, scale: 1)\nb ~ Cauchy(a, scale: 0.0001)\n` };
const UNBOUNDED = { chains: 2, warmup: 10, draws: 20, save: ["s"] };

const run = (name, options, model: any = FINITE, data = DATA) =>
  fit(model, data, { ...options, out: path(name) });

function stoppingAfter(turns: number) {
  const stopper = new AbortController();
  return { signal: stopper.signal, onProgress: () => void (--turns === 0 && stopper.abort()) };
}

async function stopped(name, turns, options = FIXED) {
  await expect(run(name, { ...options, ...stoppingAfter(turns) })).rejects.toThrow("was stopped");
  return path(name);
}

function editCheckpoint(name, edit) {
  const file = path(`${name}/checkpoints/chain-1.msgpack.gz`);
  const checkpoint = decode(gunzipSync(fs.readFileSync(file)));
  edit(checkpoint);
  fs.writeFileSync(file, gzipSync(encode(checkpoint)));
}

await run("fixed", FIXED);
const WHOLE = filesIn(path("fixed"));

describe("a run that is stopped again and again ends with the files of an unbroken one", () => {
  it.each([
    ["of fixed length", FIXED, FINITE, 45],
    ["with a target", TARGET, SLOW, 70],
    ["of an unbounded model", UNBOUNDED, "infinite-hmm", 25],
    ["by a sequential pass", { ...FIXED, method: "smc", effort: 0.05 }, FINITE, 45],
  ])("%s", async (name, options, model, turns) => {
    const whole = await run(name, options, model);
    if (options === TARGET) expect(whole.summary.thin).toBeGreaterThan(1);
    let stops = 0;
    for (; stops < 50; stops++) {
      const again = { ...options, resume: true, ...stoppingAfter(turns) };
      const ended = await run(`${name} stopped`, again, model).catch((error) => {
        expect(error.hint).toContain("--resume");
      });
      if (ended) break;
    }
    expect(stops).toBeGreaterThan(1);
    expect(filesIn(path(`${name} stopped`))).toEqual(filesIn(path(name)));
  });
});

describe("resuming", () => {
  it("makes only the sweeps that are left", async () => {
    const seen = [];
    await resume(await stopped("left", 50), { onProgress: ({ sweeps }) => seen.push(sweeps) });
    expect(seen).toHaveLength(2 * 90 - 50);
    expect(filesIn(path("left"))).toEqual(WHOLE);
  });

  it("loses nothing to a disk that fills at any write", async () => {
    const options = { ...FIXED, draws: 2, warmup: 1, thin: 1, checkpointEvery: 0 };
    await run("roomy", options);
    let writes = 0;
    for (; ; writes += import.meta.env.MODE === "long" ? 1 : 3) {
      disk.writesLeft = writes;
      const error = await run(`full-${writes}`, options).catch((thrown) => thrown);
      disk.writesLeft = Infinity;
      if (error.summary) break;
      expect(`${error.name} ${error.message} ${error.hint}`).toMatch(
        /^UserError .*the disk is full.*--resume/,
      );
      await run(`full-${writes}`, { ...options, resume: true });
      expect(filesIn(path(`full-${writes}`))).toEqual(filesIn(path("roomy")));
    }
    expect(writes).toBeGreaterThan(20);
  });

  it.each(["chain-1.msgpack.gz", "chain-1-thin-2.spool"])("gets past a cut %s", async (file) => {
    const notes = [];
    fs.truncateSync(`${await stopped(file, 120)}/checkpoints/${file}`, 300);
    await resume(path(file), { onNote: (note) => notes.push(note) });
    expect(notes.join()).toMatch(/by chain: 0, 30.*chain 1 is damaged/);
    expect(filesIn(path(file))).toEqual(WHOLE);
  });

  it("takes up another build's state, with a note, but not a newer version's", async () => {
    const notes = [];
    await stopped("other", 50);
    editCheckpoint("other", (checkpoint) => (checkpoint.version = 2));
    await expect(resume(path("other"))).rejects.toThrow("has version 2");
    editCheckpoint("other", (checkpoint) => {
      Object.assign(checkpoint, { version: 1, build: { version: "0.0.1", hash: "0" } });
      checkpoint.chain.state.values["an auxiliary"] = Float64Array.of(1);
      Object.assign(checkpoint.chain, { steps: ["Another kernel."], tuning: [[1, 2]] });
    });
    await resume(path("other"), { onNote: (note) => notes.push(note) });
    expect(notes.join()).toMatch(/by chain: 50, 0.*another build of Stickle \(0.0.1\).*may differ/);
    expect(filesIn(path("other"))).toEqual(WHOLE);
  });

  it("says what differs, and changes nothing", async () => {
    const refused = (options, model?, data?) =>
      expect(run("fixed", { ...FIXED, resume: true, ...options }, model, data)).rejects;
    await refused({ seed: 2, chains: 3 }).toThrow(/--chains is 2 in the run and 3 here. --seed/);
    await refused({ save: ["s"] }).toThrow("--save is level,s in the run and s here");
    await refused({ method: "smc" }).toThrow("--method is mcmc in the run");
    await refused({ set: { K: 3 } }).toThrow("The constant K is 2 in the run and 3 here");
    await refused({}, { text: FINITE.text.replace("sd: 2", "sd: 3") }).toThrow("on line 7");
    await refused({}, FINITE, { y }).toThrow("At row 6, y is missing in the run and");
    await refused({ to: 30 }).toThrow("40 rows (1 to 40) in the run and 30 rows");
    await refused({ draws: 39 }).toThrow("would shorten");
    await refused({ overwrite: true }).toThrow("contradict");
    await expect(fit(FINITE, DATA, { resume: true })).rejects.toThrow("needs the run's folder");
    await expect(resume(path("nowhere"))).rejects.toThrow("There is no folder");
    expect((await resume(path("fixed"))).summary).toEqual(summary(path("fixed")));
    expect(filesIn(path("fixed"))).toEqual(WHOLE);
  });
});

describe("lengthening", () => {
  it.each([35, 8])("from %i draws gives the files of a fresh run", async (draws) => {
    const name = `from-${draws}`;
    await run(name, { ...FIXED, draws });
    const longer = resume(path(name), { draws: 40, ...stoppingAfter(3) });
    await expect(longer).rejects.toThrow("was stopped");
    expect(summary(path(name)).draws).toBe(draws);
    await resume(path(name));
    expect(filesIn(path(name))).toEqual(WHOLE);
  });

  it("does so after a sequential pass too", async () => {
    const options = { ...FIXED, method: "smc", effort: 0.05 };
    await run("pass", { ...options, draws: 20 });
    await resume(path("pass"), { draws: 40 });
    await run("fresh pass", options);
    expect(filesIn(path("pass"))).toEqual(filesIn(path("fresh pass")));
  });

  const densities = (name) => read(`${name}/draws/chain-2.csv`).match(/^-?[\d.]+/gm);

  it.each([
    ["a higher limit", TARGET, { maxSweeps: 800 }],
    ["a higher target", TARGET, { ess: 300, maxSweeps: 800 }],
    ["a fixed length after a target", TARGET, { draws: 350 }],
    ["a target after a fixed length", FIXED, { ess: 50, maxSweeps: 200 }],
  ])("to %s keeps every draw, stopped or not", async (name, first, longer) => {
    await run(name, first, SLOW);
    const before = densities(name);
    fs.cpSync(path(name), path(`${name} stopped`), { recursive: true });
    await resume(path(name), longer);
    expect(densities(name).length).toBeGreaterThan(before.length);
    expect(densities(name).slice(0, before.length)).toEqual(before);
    const cut = resume(path(`${name} stopped`), { ...longer, ...stoppingAfter(9) });
    await expect(cut).rejects.toThrow("was stopped");
    await resume(path(`${name} stopped`), longer);
    expect(filesIn(path(`${name} stopped`))).toEqual(filesIn(path(name)));
  });

  it("is refused after an update, which is left as it is", async () => {
    fs.cpSync(path("fixed"), path("updated"), { recursive: true });
    await update(path("updated"), { y: [...DATA.y, 0.5] });
    const before = filesIn(path("updated"));
    await expect(resume(path("updated"), { draws: 50 })).rejects.toThrow("has been updated");
    expect((await resume(path("updated"))).summary.updated.rows).toBe(41);
    expect(filesIn(path("updated"))).toEqual(before);
  });
});

it("keeps spooled paths out of the checkpoints", async () => {
  const long = { y: Array.from({ length: 3000 }, (_, row) => Math.sin(row * row)) };
  const sizeAfter = async (draws) => {
    await run(`size-${draws}`, { chains: 1, warmup: 0, draws, save: ["s"] }, FINITE, long);
    const file = path(`size-${draws}/checkpoints/chain-1.msgpack.gz`);
    const { quantities } = (decode(gunzipSync(fs.readFileSync(file))) as any).chain.recordings[0];
    return encode(quantities).length;
  };
  // The two densities are all that a draw adds.
  expect((await sizeAfter(20)) - (await sizeAfter(10))).toBeLessThan(10 * 20);
});

it("lets no forecast replace a file that is not a forecast's", async () => {
  fs.mkdirSync(path("mine"));
  write("mine/summary.csv", "mine");
  const options = { horizon: 1, out: path("mine") };
  await expect(forecast(path("fixed"), options)).rejects.toThrow("already has a summary.csv");
  expect(fs.readdirSync(path("mine"))).toEqual(["summary.csv"]);
});
