import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { timed } from "../../bench/cpu.js";
import { readLines } from "../../bench/csv.js";
import { built, type Built } from "../../bench/library.js";
import { hammingError } from "../hamming.js";
import { normalDensity } from "../numbers.js";
import type { Study, Table, Tables } from "../study.js";
import { LAGS, MEANS, SPREAD, type Simulated, simulated, started } from "./design.js";

const ROWS = 500;
const DATA_SETS = 9;
const WARMUP = 300;
const DRAWS = 400;
const STATES = 10;
const LONGEST_LAG = 10;
const GRID = Array.from({ length: 241 }, (_, at) => -6 + at / 20);
const FIRST_ORDER = fileURLToPath(new URL("first-order.stk", import.meta.url));

/** Tables 1 and 2 of Sarkar and Dunson (2018), times 100: the HDP-HMM, then their model. */
const PAPER = {
  A: { error: [0.37, 0.37], hamming: [3.77, 2.56] },
  B: { error: [10.96, 0.82], hamming: [19.02, 2.43] },
  C: { error: [11.39, 0.88], hamming: [20.46, 2.5] },
  D: { error: [10.91, 0.71], hamming: [16.45, 2.33] },
};

/** The median, with the quartiles. */
function middleOf(values: readonly number[]): string {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (share: number): string => sorted[Math.round(share * (sorted.length - 1))].toFixed(2);
  return `${at(0.5)} (${at(0.25)} to ${at(0.75)})`;
}

interface Figures {
  error: number;
  hamming: number;
  lags: number[];
}

/** The row to forecast is added as a missing one, whose state has the probabilities `next`. */
function figuresOf(module: Built, truth: Simulated, seed: number, effort: number): Figures {
  const sampler = started(module, Float64Array.of(...truth.y, NaN), seed);
  const hasLags = module.description.quantities.some(({ name }) => name === "matters");
  for (let sweep = 0; sweep < WARMUP * effort; sweep++) sampler.sweep(true);
  const draws = Math.ceil(DRAWS * effort);
  const density = GRID.map(() => 0);
  const matters = new Float64Array(LONGEST_LAG);
  let hamming = 0;
  for (let draw = 0; draw < draws; draw++) {
    sampler.sweep(false);
    const [mu, v] = [sampler.read("mu"), sampler.read("v")];
    sampler
      .read("next")
      .subarray(ROWS * STATES)
      .forEach((chance, k) => {
        GRID.forEach((x, at) => (density[at] += (chance * normalDensity(x - mu[k], v[k])) / draws));
      });
    hamming += hammingError(truth.states, [...sampler.read("c")]) / draws;
    if (hasLags) sampler.read("matters").forEach((flag, lag) => (matters[lag] += flag / draws));
  }
  const gaps = GRID.map((x, at) =>
    truth.next.reduce(
      (gap, chance, k) => gap - chance * normalDensity(x - MEANS[k], SPREAD ** 2),
      density[at],
    ),
  );
  return {
    error: 100 * gaps.reduce((sum, gap) => sum + gap ** 2, 0) * (GRID[1] - GRID[0]),
    hamming: 100 * hamming,
    lags: [...matters.keys()].filter((lag) => matters[lag] > 0.5).map((lag) => lag + 1),
  };
}

const simulation: Table = {
  header: [
    "True lags",
    "Model",
    "ISE, paper",
    "ISE, ours",
    "Hamming, paper",
    "Hamming, ours",
    "Lags right",
    "CPU seconds",
  ],
  async *lines({ effort }) {
    const modules = [await built(FIRST_ORDER), await built("higher-order-hmm")];
    for (const name of ["A", "B", "C", "D"] as const) {
      const lags = LAGS[name];
      const seeds = Array.from({ length: DATA_SETS }, (_, at) => at + 1);
      for (const [which, module] of modules.entries()) {
        const { result, cpuSeconds } = await timed(async () =>
          seeds.map((seed) => figuresOf(module, simulated(lags, ROWS, seed), 100 + seed, effort)),
        );
        const right = result.filter((figures) => figures.lags.join() === lags.join()).length;
        yield [
          `${name}: ${lags.join(", ")}`,
          which ? "Higher order" : "HDP-HMM",
          PAPER[name].error[which].toFixed(2),
          middleOf(result.map(({ error }) => error)),
          PAPER[name].hamming[which].toFixed(2),
          middleOf(result.map(({ hamming }) => hamming)),
          which ? `${right} of ${DATA_SETS}` : "-",
          cpuSeconds.toFixed(0),
        ];
      }
    }
  },
};

const GEYSER = { chains: 4, warmup: 1000, draws: 2000 };
/** A state with fewer rows than this holds a few outliers. */
const FEWEST_ROWS = 6;

function durations({ dataFolder }: Study): Float64Array {
  const data = readLines(join(dataFolder, "geyser.csv"));
  const values = Float64Array.from(data, ({ duration }) => Number(duration));
  if (values.some(Number.isNaN)) throw new Error("geyser.csv needs a full column duration.");
  return values;
}

function geyserChain(module: Built, y: Float64Array, chain: number, effort: number): string[] {
  const sampler = started(module, y, 1, chain);
  for (let sweep = 0; sweep < GEYSER.warmup * effort; sweep++) sampler.sweep(true);
  const draws = Math.ceil(GEYSER.draws * effort);
  const states = new Float64Array(STATES + 1);
  const matters = new Float64Array(LONGEST_LAG);
  for (let draw = 0; draw < draws; draw++) {
    sampler.sweep(false);
    const sizes = new Int32Array(STATES);
    for (const label of sampler.read("c")) sizes[label - 1]++;
    states[sizes.filter((rows) => rows >= FEWEST_ROWS).length] += 1 / draws;
    sampler.read("matters").forEach((flag, lag) => (matters[lag] += flag / draws));
  }
  const shares = [states[3], states[4], matters[0], matters[1], Math.max(...matters.subarray(2))];
  return shares.map((share) => share.toFixed(2));
}

const geyser: Table = {
  header: ["Chain", "3 states", "4 states", "Lag 1", "Lag 2", "Likeliest other lag", "CPU seconds"],
  async *lines(study) {
    const [y, module] = [durations(study), await built("higher-order-hmm")];
    for (let chain = 0; chain < GEYSER.chains; chain++) {
      const { result, cpuSeconds } = await timed(async () =>
        geyserChain(module, y, chain, study.effort),
      );
      yield [String(chain + 1), ...result, cpuSeconds.toFixed(0)];
    }
  },
};

export const TABLES: Tables = {
  "higher-order-simulation": simulation,
  "higher-order-geyser": geyser,
};
