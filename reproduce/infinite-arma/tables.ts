// Bauwens, Carpantier and Dufays (2015), tables 4 to 8.
import { join } from "node:path";
import { timedFit, timedCompare, timedEvidence } from "../commands.js";
import { readDraws } from "../fits.js";
import { type Table, withError, type Tables } from "../study.js";

const GROWTH = {
  file: "us_macro_quarterly.csv",
  options: { bind: { y: "gdp_growth / 4" }, to: "2014-01-01", threads: 1 },
};
const INFLATION = {
  file: "us_macro_monthly.csv",
  options: { bind: { y: "inflation" }, to: "2012-11-01", threads: 1 },
};
const CONSTANT = { model: "single-chain-arma", set: { K: 1 } };
const LASTING = { omega: 1000 };
const RECURRING = { omega: 10 };

const POSTERIORS = [
  { name: "Growth, CP", ...GROWTH, set: LASTING, paper: ["1 (0.99)", "2 (0.80)"] },
  { name: "Growth, MS", ...GROWTH, set: RECURRING, paper: ["1 (0.62)", "4 (0.26)"] },
  { name: "Inflation, CP", ...INFLATION, set: LASTING, paper: ["2 (0.70)", "2 (0.87)"] },
];

function modeOf(values: string[]): string {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [[mode, count]] = [...counts].sort((a, b) => b[1] - a[1]);
  return `${mode} (${(count / values.length).toFixed(2)})`;
}

const regimes: Table = {
  header: ["Series, prior", "Mean: paper", "Here", "Variance: paper", "Here", "R-hats", "CPU s"],
  async *lines({ dataFolder, workFolder, effort }) {
    const out = join(workFolder, "infinite-arma");
    const length = { chains: 2, warmup: 500, draws: Math.ceil(1500 * effort) };
    for (const { name, file, options, set, paper } of POSTERIORS) {
      const { result, cpuSeconds } = await timedFit("infinite-arma", join(dataFolder, file), {
        ...options,
        ...length,
        set,
        out,
        overwrite: true,
      });
      const draws = readDraws(out);
      const paths = ["a", "b"];
      const modes = paths.map((path) => modeOf(draws.map((line) => line[`occupied_${path}`])));
      const rhats = paths.map(
        (path) => result.summary.variables[`occupied(${path})`].rhat?.toFixed(2) ?? "-",
      );
      yield [name, paper[0], modes[0], paper[1], modes[1], rhats.join(", "), cpuSeconds.toFixed(0)];
    }
  },
};

/** `paper` is the log evidence less that of the constant ARMA. */
const RIVALS = [
  { name: "Constant ARMA", ...CONSTANT, paper: 0 },
  { name: "ARMA, CP", model: "infinite-arma", set: LASTING, paper: 25.44 },
  { name: "ARMA, MS", model: "infinite-arma", set: RECURRING, paper: 26.67 },
  { name: "AR, MS", model: "infinite-arma", set: { ...RECURRING, ma: 0 }, paper: 25.03 },
];

const evidences: Table = {
  header: ["Model", "Log evidence (error)", "Gain", "Paper's gain", "CPU s"],
  async *lines({ dataFolder, effort }) {
    let base: number | undefined;
    for (const { name, model, set, paper } of RIVALS) {
      const { result, cpuSeconds } = await timedEvidence(model, join(dataFolder, GROWTH.file), {
        ...GROWTH.options,
        set,
        effort: 0.1 * effort,
        replicates: 4,
      });
      const { log_evidence, mcse } = result;
      base ??= log_evidence;
      const gains = [log_evidence - base, paper].map((gain) => gain.toFixed(1));
      yield [name, withError(log_evidence, mcse), ...gains, cpuSeconds.toFixed(0)];
    }
  },
};

const FORECASTERS = [
  { ...RIVALS[0], paper: ["0.40", "0.37"] },
  { ...RIVALS[1], paper: ["0.37", "0.33"] },
];

const scores: Table = {
  header: ["Model", "MSFE: paper", "Here", "CRPS: paper", "Here", "Log score (error)", "CPU s"],
  async *lines({ dataFolder, workFolder, effort }) {
    for (const { name, model, set, paper } of FORECASTERS) {
      const { result, cpuSeconds } = await timedCompare([model], join(dataFolder, GROWTH.file), {
        ...GROWTH.options,
        set,
        scoreFrom: "1987",
        effort: 0.3 * effort,
        replicates: 2,
        out: join(workFolder, "infinite-arma-scores"),
      });
      const [{ rmse, crps, log_score, log_score_mcse }] = result.models;
      const [squares, ranked] = [(rmse ?? NaN) ** 2, crps ?? NaN].map((one) => one.toFixed(2));
      const score = withError(log_score, log_score_mcse);
      yield [name, paper[0], squares, paper[1], ranked, score, cpuSeconds.toFixed(0)];
    }
  },
};

export const TABLES: Tables = {
  "infinite-arma-regimes": regimes,
  "infinite-arma-evidence": evidences,
  "infinite-arma-scores": scores,
};
