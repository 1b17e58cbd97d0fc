import { median } from "../../bench/chain.js";
import { timed } from "../../bench/cpu.js";
import { built, type Built, seriesData } from "../../bench/library.js";
import { Random } from "../../runtime/random.js";
import { hammingError } from "../hamming.js";
import type { Table, Tables } from "../study.js";

interface Simulated {
  y: Float64Array;
  states: Int32Array;
}

const LIMIT = 8;
const ROWS = 1000;
const DATA_SETS = 5;
const SWEEPS = 600;
/** The first two states emit alike, and differ only in how long they last. */
const MEANS = [0, 0, 2, 4];
const STAYS = [8, 40, 15, 25];

const MODELS: [label: string, name: string, set: Record<string, number>][] = [
  ["HDP-HSMM, Poisson", "hdp-hsmm", { poisson: 1 }],
  ["HDP-HSMM, negative binomial", "hdp-hsmm", {}],
  ["Sticky HDP-HMM", "sticky-hdp-hmm", {}],
];

/** The two that emit alike never follow one another, which would leave their boundary unseen. */
function simulated(seed: number, rows: number): Simulated {
  const random = new Random(seed);
  const states = new Int32Array(rows);
  for (let row = 0, state = 2; row < rows;) {
    const end = row + 1 + random.poisson(STAYS[state] - 1);
    states.fill(state, row, end);
    row = end;
    const from = state;
    while (state === from || Math.max(state, from) < 2) state = random.integer(MEANS.length);
  }
  return { states, y: Float64Array.from(states, (state) => MEANS[state] + random.normal()) };
}

function changesIn(path: Float64Array | Int32Array): number {
  return [...path].filter((label, row) => row > 0 && label !== path[row - 1]).length;
}

/** The error, the states in use and the changes over the true ones, averaged over a chain's second half. */
function figuresOf(module: Built, { y, states }: Simulated, sweeps: number): number[] {
  const sampler = module.createSampler(seriesData(y), new module.Random(1));
  sampler.initialise(0);
  const kept = Math.ceil(sweeps / 2);
  const means = [0, 0, 0];
  for (let sweep = 0; sweep < kept; sweep++) sampler.sweep(true);
  for (let sweep = 0; sweep < kept; sweep++) {
    sampler.sweep(false);
    const path = sampler.read("s");
    [
      hammingError([...states], [...path]),
      new Set(path).size,
      changesIn(path) / changesIn(states),
    ].forEach((figure, at) => (means[at] += figure / kept));
  }
  return means;
}

function across(values: number[], digits: number): string {
  const [middle, low, high] = [median(values), Math.min(...values), Math.max(...values)].map(
    (value) => value.toFixed(digits),
  );
  return `${middle} (${low} to ${high})`;
}

const stays: Table = {
  header: ["Model", "Hamming error", "States in use", "Changes over true", "CPU s a chain"],
  async *lines({ effort }) {
    for (const [label, name, set] of MODELS) {
      const module = await built(name, { set: { K: LIMIT, ...set } });
      const runs: number[][] = [];
      for (let seed = 1; seed <= DATA_SETS; seed++) {
        const { result, cpuSeconds } = await timed(async () =>
          figuresOf(module, simulated(seed, ROWS), SWEEPS * effort),
        );
        runs.push([...result, cpuSeconds]);
      }
      const column = (at: number): number[] => runs.map((run) => run[at]);
      const figures = [2, 1, 2].map((digits, at) => across(column(at), digits));
      yield [label, ...figures, median(column(3)).toFixed(1)];
    }
  },
};

const scaling: Table = {
  header: ["Rows", "CPU ms a sweep", "Microseconds a row"],
  async *lines({ effort }) {
    const module = await built("hdp-hsmm", { set: { K: LIMIT, poisson: 1 } });
    for (const rows of [1000, 10_000, 100_000]) {
      const { y } = simulated(1, rows);
      const sampler = module.createSampler(seriesData(y), new module.Random(1));
      sampler.initialise(0);
      const sweeps = Math.ceil((4e5 * effort) / rows);
      const { cpuSeconds } = await timed(async () => {
        for (let sweep = 0; sweep < sweeps; sweep++) sampler.sweep(true);
      });
      const each = cpuSeconds / sweeps;
      yield [String(rows), (1e3 * each).toFixed(1), ((1e6 * each) / rows).toFixed(1)];
    }
  },
};

export const TABLES: Tables = {
  "durations-stays": stays,
  "durations-scaling": scaling,
};
