import { join } from "node:path";
import { timedFit, timedCompare } from "../commands.js";
import { withError, type Study, type Table, type Tables } from "../study.js";

const FILE = "us_macro_quarterly.csv";
const SAMPLE = {
  bind: { y: "[gdp_inflation, gdp_growth, fedfunds]" },
  to: "2015-01-01",
  threads: 1,
};

/** Table 4.4: the gain over a VAR(1) in the mean log score of the funds rate, a quarter ahead. */
const GAINS = {
  "vector-autoregression": 0.01,
  "double-chain-var": 0.69,
};

async function meanScore(
  study: Study,
  model: string,
  p: number,
): Promise<{ mean: number; error: number; seconds: string }> {
  const { result, cpuSeconds } = await timedCompare([model], join(study.dataFolder, FILE), {
    ...SAMPLE,
    set: { p },
    target: "fedfunds",
    scoreFrom: "1970",
    effort: 0.1 * study.effort,
    replicates: 2,
    out: join(study.workFolder, "double-chain-var-scores"),
  });
  const [{ log_score, log_score_mcse }] = result.models;
  const [mean, error] = [log_score, log_score_mcse].map((sum) => (sum ?? NaN) / result.rows_scored);
  return { mean, error, seconds: cpuSeconds.toFixed(0) };
}

const scores: Table = {
  header: ["Model, with two lags", "Paper", "Gain (error)", "CPU seconds"],
  async *lines(study) {
    const base = await meanScore(study, "vector-autoregression", 1);
    for (const [model, paper] of Object.entries(GAINS)) {
      const { mean, error, seconds } = await meanScore(study, model, 2);
      const gain = withError(mean - base.mean, Math.hypot(error, base.error));
      yield [model, paper.toFixed(2), gain, seconds];
    }
  },
};

/** Table 4.1: minutes for 10,000 sweeps, in MATLAB on an i7-2600. */
const MINUTES = { "double-chain-var": 3.7, "single-chain-var": 2.5 };

const fits: Table = {
  header: ["Model", "Mean regimes (R-hat)", "Paper's minutes", "CPU minutes"],
  async *lines(study) {
    const length = { chains: 4, warmup: 200, draws: Math.ceil(300 * study.effort) };
    const sweeps = length.chains * (length.warmup + length.draws);
    for (const [model, paper] of Object.entries(MINUTES)) {
      const { result, cpuSeconds } = await timedFit(model, join(study.dataFolder, FILE), {
        ...SAMPLE,
        ...length,
        set: { p: 2 },
        out: join(study.workFolder, model),
        overwrite: true,
      });
      const { labels, variables } = result.summary;
      const counts = Object.keys(labels).map((name) => {
        const { mean, rhat } = variables[`occupied(${name})`];
        return `${name}: ${withError(mean, rhat)}`;
      });
      const minutes = (cpuSeconds / 60) * (10_000 / sweeps);
      yield [model, counts.join(", "), String(paper), minutes.toFixed(1)];
    }
  },
};

export const TABLES: Tables = {
  "double-chain-var-scores": scores,
  "double-chain-var-fits": fits,
};
