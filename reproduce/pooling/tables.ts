import { readFileSync } from "node:fs";
import { join } from "node:path";
import { timed } from "../../bench/cpu.js";
import { readCells } from "../../bench/csv.js";
import { timedCompare } from "../commands.js";
import { withError, type Study, type Table, type Tables } from "../study.js";
import { averagingWeights, columnSums, optimalWeights, scoreOf } from "./closed-forms.js";

/** The pools learn from the 10th month, and are scored from the 21st. */
const DATES = { learnFrom: "1959-10-01", scoreFrom: "1960-09-01", to: "2020-01-01" };
const PASSES = { effort: 0.25, replicates: 4, threads: 1 };

const RATE_MODELS: Record<string, Record<string, number>> = {
  VSK: { x: 0 },
  CIR: { x: 1 },
  BSZ: { x: 2 },
  GBM: { x: 2, hasLevel: 0 },
  MER: { x: 0, hasSlope: 0 },
};

/** Table 1 of Jin, Maheu and Yang (2020), for 1935 to 2020. */
const GROUPS = {
  basic: { K: 1, best: "204.2 (CIR)", BMA: "196.1", GA: "251.1", WZ: "276.0", IMP: "330.4" },
  ms2: { K: 2, best: "280.8 (CIR)", BMA: "272.6", GA: "263.5", WZ: "286.1", IMP: "330.8" },
};

function textOf(name: string): string {
  return readFileSync(new URL(`${name}.stk`, import.meta.url), "utf8");
}

/** Writes the five models' log densities, and returns the file's path. */
async function scoreRateModels(study: Study, K: number): Promise<string> {
  const sources = Object.entries(RATE_MODELS).map(([name, constants]) => ({
    name,
    text: Object.entries({ ...constants, K }).reduce(
      (text, [key, value]) =>
        text.replace(new RegExp(`const ${key} = \\d`), `const ${key} = ${value}`),
      textOf("rate"),
    ),
  }));
  const { result } = await timedCompare(sources, join(study.dataFolder, "tbill_monthly.csv"), {
    ...PASSES,
    effort: PASSES.effort * study.effort,
    scoreFrom: DATES.learnFrom,
    to: DATES.to,
    out: join(study.workFolder, `pooling-rates-${K}`),
  });
  return join(result.folder, "log_densities.csv");
}

function tableOf(group: keyof typeof GROUPS): Table {
  const { K, ...published } = GROUPS[group];
  return {
    header: ["Forecast", "Paper", "Log score (error)", "CPU seconds"],
    async *lines(study) {
      const { result: file, cpuSeconds } = await timed(() => scoreRateModels(study, K));
      const [[, ...names], ...lines] = readCells(file);
      const rows = lines.map(([, ...cells]) => cells.map(Number));
      const first = lines.findIndex(([date]) => date === DATES.scoreFrom);
      const singles = columnSums(rows.slice(first), names.length);
      const best = Math.max(...singles);
      const ours = `${best.toFixed(2)} (${names[singles.indexOf(best)]})`;
      yield ["Best single model", published.best, ours, cpuSeconds.toFixed(0)];
      yield [
        "Model averaging",
        published.BMA,
        scoreOf(rows, first, averagingWeights).toFixed(2),
        "-",
      ];
      yield [
        "Optimal static weights",
        published.GA,
        scoreOf(rows, first, optimalWeights).toFixed(2),
        "-",
      ];

      const pools = [
        ["Static pool", "-", "static-pool"],
        [
          "Two-state pool",
          published.WZ,
          { name: "two-state-pool", text: textOf("two-state-pool") },
        ],
        ["Infinite Markov pool", published.IMP, "forecast-pool"],
      ] as const;
      for (const [label, paper, model] of pools) {
        const { result, cpuSeconds: seconds } = await timedCompare([model], file, {
          ...PASSES,
          effort: PASSES.effort * study.effort,
          scoreFrom: DATES.scoreFrom,
          out: join(study.workFolder, `pooling-pools-${K}`),
        });
        const [{ log_score, log_score_mcse }] = result.models;
        yield [label, paper, withError(log_score, log_score_mcse), seconds.toFixed(0)];
      }
    },
  };
}

export const TABLES: Tables = {
  "pooling-basic": tableOf("basic"),
  "pooling-ms2": tableOf("ms2"),
};
