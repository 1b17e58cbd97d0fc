import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../runtime/random.js";
import type { SamplerModule } from "../../runtime/sampler.js";
import { cpuSeconds } from "../cpu.js";
import { built, seriesData } from "../library.js";
import type { Session } from "../session.js";
import { commandUsage } from "../stickle.js";
import { figure, under, type Lines, growth } from "../table.js";

const MODEL = "sv-infinite-hmm";
const FILE = "sp500_daily.csv";
const DAYS = 17_395;
const MOST_MEGABYTES = 500;
/** Enough draws to fill the bounded stores of paths and labels. */
const SWEEPS = { warmup: 100, draws: 400 };

const ROWS = [10_000, 100_000];
/** Ten times the rows may cost this much more. A quadratic method would cost a hundred times. */
const MOST_GROWTH = 15;
/** Timed after as many of warm-up, at either length, so that both chains have grown alike. */
const TIMED_SWEEPS = 40;

/** Returns with a persistent log variance, and now and then a jump. */
function returns(rows: number): Float64Array {
  const random = new Random(1);
  let h = 0;
  return new Float64Array(rows).map(() => {
    h = 0.99 * h + 0.1 * random.normal();
    return (random.uniform() < 0.02 ? 3 : 1) * Math.exp(h / 2) * random.normal();
  });
}

function secondsASweep(module: SamplerModule, rows: number): number {
  const sampler = module.createSampler(seriesData(returns(rows)), new Random(1));
  sampler.initialise(0);
  for (let sweep = 0; sweep < TIMED_SWEEPS; sweep++) sampler.sweep(true);
  const began = cpuSeconds();
  for (let sweep = 0; sweep < TIMED_SWEEPS; sweep++) sampler.sweep(false);
  return (cpuSeconds() - began) / TIMED_SWEEPS;
}

export async function* volatilityScaling(session: Session): Lines {
  for (const model of ["stochastic-volatility", MODEL]) {
    const module = await built(model);
    const lengths = ROWS.map((full) => session.length(full));
    const [short, long] = lengths.map((rows) => secondsASweep(module, rows));
    const measure = (rows: number): string => `${model}, ${figure(rows)} rows: CPU ms a sweep`;
    yield { measure: measure(lengths[0]), ours: figure(1000 * short) };
    yield growth(measure(lengths[1]), 1000 * long, 1000 * short, MOST_GROWTH);
  }
}

function dailyReturns({ dataFolder, scratch, notes }: Session): string {
  if (dataFolder && existsSync(join(dataFolder, FILE))) return join(dataFolder, FILE);
  notes.add(`${MODEL}: no ${FILE}, so ${DAYS} rows were SIMULATED.`);
  const file = join(scratch, FILE);
  writeFileSync(file, `ret\n${returns(DAYS).join("\n")}\n`);
  return file;
}

/** The model of Li, Maheu and Yang (2022) on 69 years of daily returns. */
export async function* volatilityMemory(session: Session): Lines {
  const flags = Object.entries(SWEEPS).flatMap(([name, full]) => [
    `--${name}`,
    String(session.length(full)),
  ]);
  const options = ["--bind", "y=ret", "--chains", "4", "--threads", "2", "--thin", "1"];
  const usage = await commandUsage(session, [MODEL, dailyReturns(session), ...options, ...flags]);
  const name = `${MODEL}, ${DAYS.toLocaleString("en-US")} days, four chains`;
  yield under(`${name}: peak MB`, usage.peakMegabytes, MOST_MEGABYTES);
  yield { measure: `${name}: CPU seconds`, ours: figure(usage.cpuSeconds) };
}
