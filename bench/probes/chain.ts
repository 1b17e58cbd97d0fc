// Runs one chain of a compiled sampler for a set time, and prints it.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { ModelData } from "../../runtime/sampler.js";
import type { Chain } from "../chain.js";
import { cpuSeconds } from "../cpu.js";
import type { Built } from "../library.js";
import type { WorkloadName } from "../workloads.js";
import { peakMegabytes } from "./memory.js";
import { WATCHERS } from "./watch.js";

export interface ChainJob {
  workload: WorkloadName;
  samplerFile: string;
  dataFile: string;
  seed: number;
  chain: number;
  warmupSeconds: number;
  keptSeconds: number;
}

/** Beyond this many, the stored draws would be what the peak memory measures. */
const MOST_DRAWS = 50_000;
/** Sweeps, since a quick run on a busy machine may end its warm-up before any kernel is tuned. */
const LEAST_WARMUP = 200;

function readData(file: string): ModelData {
  const lines = readFileSync(file, "utf8").trim().split("\n").slice(1);
  const values = Float64Array.from(lines.flatMap((line) => line.split(",").map(Number)));
  const y = { values, size: values.length / lines.length };
  return { rows: lines.length, sequenceStarts: [0], series: { y } };
}

async function runChain(job: ChainJob): Promise<Chain> {
  const module: Built = await import(pathToFileURL(job.samplerFile).href);
  const random = new module.Random(job.seed, job.chain);
  const sampler = module.createSampler(readData(job.dataFile), random);
  sampler.initialise(job.chain);
  const warm = performance.now() + 1000 * job.warmupSeconds;
  for (let sweep = 0; sweep < LEAST_WARMUP || performance.now() < warm; sweep++)
    sampler.sweep(true);

  const draws: Chain["draws"] = {};
  let sweeps = 0;
  let sweeping = 0;
  const cpuBefore = cpuSeconds();
  const began = performance.now();
  for (; sweeps < MOST_DRAWS && performance.now() - began < 1000 * job.keptSeconds; sweeps++) {
    const before = performance.now();
    sampler.sweep(false);
    sweeping += performance.now() - before;
    for (const [name, value] of Object.entries(WATCHERS[job.workload](sampler))) {
      (draws[name] ??= []).push(value);
    }
  }
  // The CPU clock is too coarse for one sweep, so the wall clock gives the sweeps' share of it.
  const seconds = (cpuSeconds() - cpuBefore) * (sweeping / (performance.now() - began));
  return { sweeps, seconds, peakMegabytes: peakMegabytes(), draws };
}

console.log(JSON.stringify(await runChain(JSON.parse(process.argv[2]))));
