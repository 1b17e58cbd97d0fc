import { join } from "node:path";
import { readLines } from "../../bench/csv.js";
import type { CompareOptions, Comparison } from "../../index.js";
import { timedCompare } from "../commands.js";
import { withError, type Study, type Table } from "../study.js";
import { ENTRIES, FILE, FLAGSHIP, SAMPLE, textOf, type Entry } from "./entries.js";

const WORST_DATES = 4;
const SPACED_DATES = 3;
/** Four chains of 4,000 sweeps, half of them warm-up. */
const REFIT = { effort: 2, replicates: 4 };

export async function backtest(
  study: Study,
  entry: Entry,
  changes: Partial<CompareOptions> = {},
): Promise<Comparison> {
  const { name, model, set, window, effort } = entry;
  const options = { ...SAMPLE, set, window, effort, bind: { y: "rate" }, ...changes };
  const folder = `${name} ${options.scoreFrom} ${options.effort}`.replace(/[^\w.]+/g, "-");
  const { result } = await timedCompare(
    [{ text: textOf(entry), name: model }],
    join(study.dataFolder, FILE),
    {
      ...options,
      effort: options.effort * study.effort,
      out: join(study.workFolder, folder),
    },
  );
  return result;
}

function figuresOf({ effort, models: [model] }: Comparison): string[] {
  return [
    withError(model.log_score, model.log_score_mcse),

    String(effort),
    model.sweeps.toLocaleString("en-US"),
  ];
}

const FIGURES = ["Log score (error)", "Effort", "Sweeps"];

export const scores: Table = {
  header: ["Model", "Paper", ...FIGURES, "Ours less the paper's"],
  async *lines(study) {
    for (const entry of ENTRIES) {
      const comparison = await backtest(study, entry);
      const gap = (comparison.models[0].log_score ?? NaN) - entry.published;
      yield [entry.name, entry.published.toFixed(2), ...figuresOf(comparison), gap.toFixed(2)];
    }
  },
};

export const effort: Table = {
  header: FIGURES,
  async *lines(study) {
    for (const effort of [FLAGSHIP.effort / 4, FLAGSHIP.effort])
      yield figuresOf(await backtest(study, FLAGSHIP, { effort }));
  },
};

function scoresByDate({ folder }: Comparison): { date: string; log_score: number }[] {
  return readLines(join(folder, "scores.csv")).map(({ date, log_score }) => ({
    date,
    log_score: Number(log_score),
  }));
}

export const refits: Table = {
  header: ["Date", "Chosen as", "One pass", "Refit (error)", "Difference"],
  async *lines(study) {
    const all = scoresByDate(await backtest(study, FLAGSHIP));
    const worst = all.toSorted((a, b) => a.log_score - b.log_score).slice(0, WORST_DATES);
    const spaced = Array.from(
      { length: SPACED_DATES },
      (_, at) => all[Math.floor(((at + 1) * (all.length - 1)) / SPACED_DATES)],
    );
    for (const week of all.filter((one) => worst.includes(one) || spaced.includes(one))) {
      const { date, log_score: passed } = week;
      const { models } = await backtest(study, FLAGSHIP, { ...REFIT, scoreFrom: date, to: date });
      const [{ log_score: refitted, log_score_mcse: error }] = models;
      yield [
        date,
        worst.includes(week) ? "among the worst" : "evenly spaced",
        passed.toFixed(2),
        withError(refitted, error),
        (passed - (refitted ?? NaN)).toFixed(2),
      ];
    }
  },
};
