import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import type { Chain } from "./chain.js";
import { inTurn, measure } from "./child.js";
import { dataFile } from "./data.js";
import { library } from "./library.js";
import type { ChainJob } from "./probes/chain.js";
import type { Usage } from "./probes/usage.js";
import { BENCH_FOLDER, DIST_FOLDER, type Session } from "./session.js";
import { WORKLOADS, type WorkloadName } from "./workloads.js";

/** A probe as plain JavaScript, so that no TypeScript loader is measured with it. */
export function probe(session: Session, name: "chain" | "forward" | "usage"): Promise<string> {
  return session.once(`probe ${name}`, async () => {
    const outfile = join(session.scratch, `${name}.mjs`);
    const entryPoints = [join(BENCH_FOLDER, "probes", `${name}.ts`)];
    await build({ entryPoints, outfile, bundle: true, platform: "node", format: "esm" });
    return outfile;
  });
}

export async function runChain(
  session: Session,
  workload: WorkloadName,
  { seed, chain, without = [] }: { seed: number; chain: number; without?: string[] },
): Promise<Chain> {
  const { model, seconds } = WORKLOADS[workload];
  const samplerFile = await session.once(`sampler ${workload} ${without}`, async () => {
    const file = join(mkdtempSync(join(session.scratch, "sampler-")), "sampler.mjs");
    writeFileSync(file, await (await library()).compile(model, { format: "javascript", without }));
    return file;
  });
  const job: ChainJob = {
    workload,
    samplerFile,
    dataFile: await dataFile(session, workload),
    seed,
    chain,
    warmupSeconds: session.length(seconds[0]),
    keptSeconds: session.length(seconds[1]),
  };
  return measure([process.execPath, await probe(session, "chain"), JSON.stringify(job)]);
}

/** One chain a seed, each from a start of its own. */
export function ourChains(
  session: Session,
  workload: WorkloadName,
  count: number = session.seeds,
): Promise<Chain[]> {
  return session.once(`chains ${workload} ${count}`, () =>
    inTurn(count, (chain) => runChain(session, workload, { seed: chain + 1, chain })),
  );
}

export function flagsOf(options: Record<string, number>): string[] {
  return Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);
}

/** What `stickle fit` uses from start to exit. */
export async function fitUsage(
  session: Session,
  workload: WorkloadName,
  options: Record<string, number>,
  cache?: string,
): Promise<Usage> {
  const inputs = [WORKLOADS[workload].model, await dataFile(session, workload)];
  return commandUsage(session, [...inputs, ...flagsOf(options)], cache);
}

/** The same, for any words after `fit`. */
export async function commandUsage(
  session: Session,
  words: string[],
  cache: string = join(session.scratch, "cache"),
): Promise<Usage & { folder: string }> {
  const preload = pathToFileURL(await probe(session, "usage")).href;
  const out = join(mkdtempSync(join(session.scratch, "fit-")), "run");
  const node = [process.execPath, "--import", preload, join(DIST_FOLDER, "cli.js")];
  const command = [...node, "fit", ...words, "--out", out];
  return { ...(await measure<Usage>(command, { env: { STICKLE_CACHE: cache } })), folder: out };
}
