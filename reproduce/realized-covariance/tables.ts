import { join } from "node:path";
import { readCells } from "../../bench/csv.js";
import { timedCompare } from "../commands.js";
import { withError, type Study, type Table, type Tables } from "../study.js";

const FILE = "realized_cov_5.csv";
const DAYS_SCORED = 500;
const PASSES = { effort: 0.1, replicates: 2 };
const CONSTANTS = { k1: 2, longest: 60 };

/** Tables 1 and 2 of Jin, Maheu and Yang (2019): ten stocks, five factors, one day ahead. */
const MODELS = [
  { label: "IW-F", model: "realized-covariance", score: -36_694, error: 86.25 },
  { label: "IW-DPM-F", model: "realized-covariance-dp", score: -29_713, error: 84.83 },
  { label: "IW-IHMM-F", model: "realized-covariance-hdp", score: -28_624, error: 78.28 },
];
const PAPER_CELLS = 55;

async function* lines(study: Study): AsyncGenerator<string[]> {
  const file = join(study.dataFolder, FILE);
  const [[, ...cells], ...days] = readCells(file);
  let single: { score: number; error: number } | undefined;
  for (const { label, model, ...paper } of MODELS) {
    const { result, cpuSeconds } = await timedCompare([model], file, {
      ...PASSES,
      effort: PASSES.effort * study.effort,
      set: CONSTANTS,
      bind: { S: `[${cells.join(", ")}]` },
      scoreFrom: days[days.length - DAYS_SCORED][0],
      out: join(study.workFolder, model),
    });
    const [{ log_score, log_score_mcse, rmse }] = result.models;
    const ours = { score: log_score ?? NaN, error: rmse ?? NaN };
    single ??= ours;
    // The data differ, so only gains over the single-state model can be set side by side.
    yield [
      label,
      paper.score.toLocaleString("en-US"),
      withError(log_score, log_score_mcse),
      ((paper.score - MODELS[0].score) / DAYS_SCORED / PAPER_CELLS).toFixed(3),
      ((ours.score - single.score) / DAYS_SCORED / cells.length).toFixed(3),
      (paper.error / MODELS[0].error).toFixed(3),
      (ours.error / single.error).toFixed(3),
      cpuSeconds.toFixed(0),
    ];
  }
}

const scores: Table = {
  header: [
    "Model",
    "Log score: paper",
    "Ours (error)",
    "Gain a cell: paper",
    "Ours",
    "RMSE ratio: paper",
    "Ours",
    "CPU seconds",
  ],
  lines,
};

export const TABLES: Tables = { "realized-covariance": scores };
