import { median } from "../../bench/chain.js";
import { library } from "../../bench/library.js";
import { Random } from "../../runtime/random.js";
import { sum } from "../../workflow/diagnostics/estimates.js";
import type { Table } from "../study.js";
import { type Fitted, fitted, ownModel, span } from "./fits.js";

const DATA_SETS = 6;

/** The expected number of breaks within some rows of the row, from 1, at which a regime begins. */
function breaksNear(fit: Fitted, row: number, within: number): number {
  return sum(fit.column("regime.change").slice(row - 1 - within, row + within));
}

function across(fits: Fitted[], figure: (fit: Fitted) => number): string {
  const values = fits.map(figure);
  return `${median(values).toFixed(2)} (${span(values)})`;
}

const breaks = (fit: Fitted): number => sum(fit.column("regime.change"));

function gaussianData(seed: number): { y: number[] } {
  const random = new Random(seed);
  const draw = (row: number): number => (row < 40 ? 2 : 0) + (row < 100 ? 1 : 2) * random.normal();
  return { y: Array.from({ length: 200 }, (_, row) => draw(row)) };
}

/** The second of a pair is drawn by inverting its distribution given the first. */
function claytonData(seed: number): { u: number[]; w: number[] } {
  const random = new Random(seed);
  const u = Array.from({ length: 400 }, () => random.uniform());
  const w = u.map((first, row) => {
    const theta = row < 100 ? 0.1 : row < 300 ? 2 : 5;
    return (1 + first ** -theta * (random.uniform() ** (-theta / (1 + theta)) - 1)) ** (-1 / theta);
  });
  return { u, w };
}

export const gaussian: Table = {
  header: ["Kernel", "Breaks", "Within 5 of row 41", "Within 10 of row 101", "CPU s a fit"],
  async *lines(study) {
    const kernels = { "Filter over segments": [], "Local moves": ["segments"] };
    for (const [kernel, without] of Object.entries(kernels)) {
      const fits: Fitted[] = [];
      const options = { chains: 1, warmup: 1000, draws: 1000, without };
      for (let seed = 1; seed <= Math.ceil(DATA_SETS * study.effort); seed++)
        fits.push(await fitted(study, ownModel("gaussian"), gaussianData(seed), options));
      yield [
        kernel,
        across(fits, breaks),
        across(fits, (fit) => breaksNear(fit, 41, 5)),
        across(fits, (fit) => breaksNear(fit, 101, 10)),
        median(fits.map(({ cpuSeconds }) => cpuSeconds)).toFixed(1),
      ];
    }
  },
};

export const copula: Table = {
  header: ["Figure", "Truth", "Median (range)"],
  async *lines(study) {
    const fits: Fitted[] = [];
    const options = { chains: 1, warmup: 1000, draws: 2000 };
    for (let seed = 1; seed <= Math.ceil(DATA_SETS * study.effort); seed++)
      fits.push(await fitted(study, "copula-breaks", claytonData(seed), options));
    yield ["Breaks", "2", across(fits, breaks)];
    for (const row of [101, 301])
      yield [`Within 10 of row ${row}`, "1", across(fits, (fit) => breaksNear(fit, row, 10))];
    for (const [row, truth] of Object.entries({ 50: "0.1", 200: "2", 350: "5" })) {
      const theta = (fit: Fitted): number => fit.column("regime.theta.mean")[Number(row) - 1];
      yield [`theta at row ${row}`, truth, across(fits, theta)];
    }
    yield ["CPU seconds a fit", "", across(fits, ({ cpuSeconds }) => cpuSeconds)];
  },
};

export const forecast: Table = {
  header: ["Horizon", "Exact mean", "Mean", "Exact sd", "Sd"],
  async *lines(study) {
    // These rows pin the last regime near a mean of 5 and a variance of 1.
    const y = Array.from({ length: 400 }, (_, row) => (row % 2 ? 4 : 6));
    const options = { chains: 1, warmup: 200, draws: 1000, set: { B: 9, S: 6 } };
    const { folder } = await fitted(study, ownModel("gaussian"), { y }, options);
    const paths = Math.ceil(10_000 * study.effort);
    const { draws } = await (await library()).forecast(folder, { horizon: 300, draws: paths });
    for (const horizon of [1, 20, 100, 300]) {
      const unbroken = 0.99 ** horizon;
      // After a break, y is a Student t with 6 degrees of freedom and a squared scale of 10.
      const exactSd = Math.sqrt(26 * unbroken + 15 * (1 - unbroken) - (5 * unbroken) ** 2);
      const values = [...draws.y[horizon - 1]];
      const mean = sum(values) / paths;
      const sd = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (paths - 1));
      yield [String(horizon), ...[5 * unbroken, mean, exactSd, sd].map((one) => one.toFixed(2))];
    }
  },
};
