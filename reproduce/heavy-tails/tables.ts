import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readCells } from "../../bench/csv.js";
import { timedFit, timedCompare } from "../commands.js";
import type { Study, Table, Tables } from "../study.js";
import { meanLogScore } from "./plain-gibbs.js";

const ERRORS = {
  normal: { model: "ar-normal", set: { components: 1 } },
  "t, exponential": { model: "ar-student", set: { prior: 1 } },
  "t, uniform": { model: "ar-student", set: { prior: 2 } },
  "t, Jeffreys": { model: "ar-student", set: { prior: 3 } },
  Laplace: { model: "ar-laplace", set: {} },
  "two normals": { model: "ar-normal", set: { components: 2 } },
};
const VOLATILITIES = ["constant", "random walk", "AR(1)"];
const RANDOM_WALK = 1;
const FIRST_YEAR = "1975";
const LAST_DATE = "2014-01-01";

type Errors = keyof typeof ERRORS;
/** The mean log score, the RMSE and the CRPS. */
type Scores = [logScore: number, rmse: number, crps: number];

interface Exercise {
  data(study: Study): { file: string; column: string };
  horizon: number;
  /** The scores of normal errors with a random walk, and the others' gaps from and ratios to them. */
  reference: Scores;
  rivals: [errors: Errors, volatility: number, ...Scores][];
}

const precisely = (score: number, error: number): string =>
  `${score.toFixed(3)} (${error.toFixed(3)})`;

function rowsOf(file: string, column: string): { date: string; value: number }[] {
  const [header, ...rows] = readCells(file);
  const missing = ["date", column].find((name) => !header.includes(name));
  if (missing) throw new Error(`${file} has no column ${missing}.`);
  const [date, value] = [header.indexOf("date"), header.indexOf(column)];
  return rows.map((row) => ({ date: row[date], value: Number(row[value]) }));
}

const unitedStates: Exercise["data"] = ({ dataFolder }) => ({
  file: join(dataFolder, "us_macro_quarterly.csv"),
  column: "gdp_inflation",
});

/** Annualised inflation, from the mean price of each whole quarter. */
const canada: Exercise["data"] = ({ dataFolder, workFolder }) => {
  const months = rowsOf(join(dataFolder, "canada_cpi_monthly.csv"), "cpi");
  const quarters = months.flatMap(({ date }, at) => {
    const three = months.slice(at, at + 3);
    if (!/-(01|04|07|10)-/.test(date) || three.length < 3) return [];
    return [{ start: date, sum: three.reduce((sum, { value }) => sum + value, 0) }];
  });
  const lines = quarters
    .slice(1)
    .map(({ start, sum }, at) => `${start},${400 * Math.log(sum / quarters[at].sum)}\n`);
  const file = join(workFolder, "canada_quarterly.csv");
  mkdirSync(workFolder, { recursive: true });
  writeFileSync(file, `date,inflation\n${lines.join("")}`);
  return { file, column: "inflation" };
};

async function scoresOf(
  study: Study,
  { data, horizon }: Pick<Exercise, "data" | "horizon">,
  errors: Errors,
  volatility: number,
): Promise<{ scores: Scores; error: number; seconds: string }> {
  const { model, set } = ERRORS[errors];
  const { file, column } = data(study);
  const { result, cpuSeconds } = await timedCompare([model], file, {
    bind: { y: column },
    to: LAST_DATE,
    scoreFrom: FIRST_YEAR,
    horizon,
    set: { ...set, volatility },
    effort: 0.25 * study.effort,
    replicates: 4,
    threads: 1,
    out: join(study.workFolder, `heavy-tails-${column}-${horizon}`),
  });
  const [{ log_score, log_score_mcse, rmse, crps }] = result.models;
  const [mean, error] = [log_score, log_score_mcse].map((sum) => (sum ?? NaN) / result.rows_scored);
  return { scores: [mean, rmse ?? NaN, crps ?? NaN], error, seconds: cpuSeconds.toFixed(0) };
}

const tableOf = (exercise: Exercise): Table => ({
  header: [
    ...["Errors", "Volatility", "Log score (error)", "Paper"],
    ...["RMSE", "Paper", "CRPS", "Paper", "CPU seconds"],
  ],
  async *lines(study) {
    const cells = (ours: Scores, error: number, paper: Scores): string[] =>
      ours.flatMap((score, at) => [
        at === 0 ? precisely(score, error) : score.toFixed(2),
        paper[at].toFixed(2),
      ]);
    const base = await scoresOf(study, exercise, "normal", RANDOM_WALK);
    const levels = cells(base.scores, base.error, exercise.reference);
    yield ["normal", VOLATILITIES[RANDOM_WALK], ...levels, base.seconds];
    for (const [errors, volatility, ...paper] of exercise.rivals) {
      const { scores, error, seconds } = await scoresOf(study, exercise, errors, volatility);
      const [logScore, rmse, crps] = base.scores;
      const relative: Scores = [scores[0] - logScore, scores[1] / rmse, scores[2] / crps];
      const gaps = cells(relative, Math.hypot(error, base.error), paper);
      yield [errors, VOLATILITIES[volatility], ...gaps, seconds];
    }
  },
});

const independent: Table = {
  header: ["Normal errors, constant volatility", "Paper", "Stickle (error)", "Plain Gibbs"],
  async *lines(study) {
    for (const [name, data, paper] of [
      ["United States", unitedStates, -1.54],
      ["Canada", canada, -2.31],
    ] as const) {
      const { scores, error } = await scoresOf(study, { data, horizon: 1 }, "normal", 0);
      const { file, column } = data(study);
      const rows = rowsOf(file, column).filter(({ date }) => date <= LAST_DATE);
      const first = rows.findIndex(({ date }) => date >= FIRST_YEAR);
      const plain = meanLogScore(
        rows.map(({ value }) => value),
        first,
      );
      yield [name, paper.toFixed(2), precisely(scores[0], error), plain.toFixed(3)];
    }
  },
};

const mixing: Table = {
  header: ["Rules off", "CPU ms a sweep", "Smallest ESS", "ESS a CPU second"],
  async *lines(study) {
    const { file, column } = unitedStates(study);
    const length = { chains: 1, warmup: 500, draws: Math.ceil(3000 * study.effort) };
    for (const without of [[], ["scale-mixtures"]]) {
      const { result, cpuSeconds } = await timedFit("ar-student", file, {
        ...length,
        bind: { y: column },
        to: LAST_DATE,
        without,
        out: join(study.workFolder, "heavy-tails-fit"),
        overwrite: true,
      });
      const sizes = Object.values(result.summary.variables).map(({ ess_bulk }) => ess_bulk);
      const least = Math.min(...sizes.map((size) => size ?? Infinity));
      const sweep = (1000 * cpuSeconds) / (length.warmup + length.draws);
      const name = without.join() || "none";
      yield [name, sweep.toFixed(1), least.toFixed(0), (least / cpuSeconds).toFixed(0)];
    }
  },
};

/** Tables 2.2 and 2.4 of Hou (2017). */
export const TABLES: Tables = {
  "heavy-tails-us": tableOf({
    data: unitedStates,
    horizon: 1,
    reference: [-1.35, 0.92, 0.5],
    rivals: [
      ["normal", 0, -0.19, 1.02, 1.04],
      ["t, exponential", 0, -0.13, 1.01, 1.03],
      ["t, uniform", 0, -0.14, 1.01, 1.03],
      ["t, Jeffreys", 0, -0.13, 1.01, 1.03],
      ["Laplace", 0, -0.1, 1.02, 1.03],
      ["two normals", 0, -0.17, 1.02, 1.04],
      ["t, exponential", 1, 0.01, 1, 1],
      ["t, uniform", 1, 0.01, 1, 1],
      ["t, Jeffreys", 1, 0.01, 1, 1],
      ["Laplace", 1, 0.01, 1.01, 1.01],
      ["two normals", 1, -0.02, 1.01, 1.01],
      ["normal", 2, -0.01, 1, 1],
      ["t, exponential", 2, -0.01, 1.01, 1.01],
      ["t, uniform", 2, -0.01, 1.01, 1],
      ["t, Jeffreys", 2, -0.01, 1.01, 1],
      ["Laplace", 2, -0.03, 1.01, 1.02],
      ["two normals", 2, -0.01, 1, 1],
    ],
  }),
  "heavy-tails-us-8": tableOf({
    data: unitedStates,
    horizon: 8,
    reference: [-1.8, 1.69, 0.93],
    rivals: [
      ["normal", 0, -0.21, 1.04, 1.09],
      ["Laplace", 2, -0.16, 1.04, 1.06],
    ],
  }),
  "heavy-tails-canada": tableOf({
    data: canada,
    horizon: 1,
    reference: [-2.31, 2.2, 1.25],
    rivals: [
      ["normal", 0, 0, 1, 0.99],
      ["Laplace", 0, 0.03, 1.01, 1],
      ["t, Jeffreys", 2, 0.03, 1, 0.99],
    ],
  }),
  "heavy-tails-independent": independent,
  "heavy-tails-mixing": mixing,
};
