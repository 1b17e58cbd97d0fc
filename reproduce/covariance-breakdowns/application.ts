import { join } from "node:path";
import { readLines } from "../../bench/csv.js";
import { timedFit, timedCompare } from "../commands.js";
import { type Study, type Table, withError } from "../study.js";
import { fileOf } from "./simulation.js";

const [FROM, SCORE_FROM, UNTIL] = ["2007", "2011", "2012"];
const SWEEPS = { warmup: 200, draws: 400 };
const PASSES = { effort: 0.1, replicates: 2 };

/** Table 6 of Jin and Maheu (2016), with the elements of the stock index and the long bond. */
const ESTIMATES = {
  "p[1]": 0.9773,
  "p[2]": 0.9563,
  "p[3]": 0.9665,
  "p[4]": 0.9296,
  "p[5]": 0.9474,
  "a[1]": 0.108,
  "a[2]": 0.103,
  "b[1]": 0.99,
  "b[2]": 0.989,
  d: 7.51,
  nu: 6.24,
  "Q[1,1]": 5.23,
  "Q[2,2]": 5.45,
};

/** Their Table 10: log predictive likelihoods over the eight years to 2011. */
const SCORES = [
  { label: "VDGARCH-t", model: "vector-garch", paper: 467.09 },
  { label: "VDGARCH-t-B", model: "covariance-breakdowns", paper: 484.68 },
  { label: "MS-VDGARCH-t", model: fileOf("switching"), paper: 474.82 },
];
const PAPER_YEARS = 8;

/** Percent log returns of the S&P 500 and of the dollar in yen, between days that quote both. */
function returnsOf({ dataFolder }: Study): { date: string[]; y: number[][] } {
  const yen = new Map(
    readLines(join(dataFolder, "usdjpy_daily.csv")).map((day) => [day.date, day.jpy_per_usd]),
  );
  const days = readLines(join(dataFolder, "sp500_daily.csv"))
    .filter(({ date }) => date >= FROM && date < UNTIL && yen.has(date))
    .map(({ date, close }) => ({ date, prices: [Number(close), Number(yen.get(date))] }));
  const later = days.slice(1);
  return {
    date: later.map(({ date }) => date),
    y: later.map(({ prices }, row) =>
      prices.map((price, at) => 100 * Math.log(price / days[row].prices[at])),
    ),
  };
}

export const estimates: Table = {
  header: ["Figure", "Paper", "Ours (sd)", "R-hat", "ESS"],
  async *lines(study) {
    const { result, cpuSeconds } = await timedFit("covariance-breakdowns", returnsOf(study), {
      chains: 2,
      threads: 1,
      warmup: Math.ceil(SWEEPS.warmup * study.effort),
      draws: Math.ceil(SWEEPS.draws * study.effort),
      out: join(study.workFolder, "covariance-breakdowns"),
      overwrite: true,
    });
    for (const [name, paper] of Object.entries(ESTIMATES)) {
      const { mean, sd, rhat, ess_bulk } = result.summary.variables[name];
      const ours = `${mean?.toPrecision(3)} (${sd?.toPrecision(2)})`;
      yield [name, String(paper), ours, rhat?.toFixed(2) ?? "-", ess_bulk?.toFixed(0) ?? "-"];
    }
    const days = readLines(join(result.folder, "rows.csv"));
    const calm = days.reduce((sum, day) => sum + Number(day["s.prob.1"]), 0) / days.length;
    yield ["Days in a breakdown", "42%", `${(100 * (1 - calm)).toFixed(0)}%`, "-", "-"];
    yield ["CPU seconds", "-", cpuSeconds.toFixed(0), "-", "-"];
  },
};

export const scores: Table = {
  header: ["Model", "Log score (error)", "Gain a year: paper", "Ours", "CPU seconds"],
  async *lines(study) {
    let plain: number | undefined;
    for (const { label, model, paper } of SCORES) {
      const { result, cpuSeconds } = await timedCompare([model], returnsOf(study), {
        ...PASSES,
        effort: PASSES.effort * study.effort,
        scoreFrom: SCORE_FROM,
        out: join(study.workFolder, label),
      });
      const [{ log_score, log_score_mcse }] = result.models;
      const ours = log_score ?? NaN;
      plain ??= ours;
      yield [
        label,
        withError(log_score, log_score_mcse),
        ((paper - SCORES[0].paper) / PAPER_YEARS).toFixed(1),
        (ours - plain).toFixed(1),
        cpuSeconds.toFixed(0),
      ];
    }
  },
};
