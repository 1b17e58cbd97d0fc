import { join } from "node:path";
import { timedFit, timedCompare } from "../commands.js";
import { withError, type Study, type Table, type Tables } from "../study.js";

const FILE = "wti_oil_daily.csv";
const SAMPLE = { bind: { y: "ret" }, to: "2020-12-31", threads: 1 };

/** Table 2, panel C: each posterior mean with its 95% interval. */
const POSTERIORS: Record<string, Record<string, string>> = {
  "sv-infinite-hmm": {
    phi: "0.9933 (0.9901, 0.9961)",
    v: "0.0098 (0.0066, 0.0137)",
    alpha: "1.55 (0.85, 2.48)",
    eta: "0.55 (0.17, 1.21)",
    "occupied(s)": "5.6 (4, 10)",
  },
  "sv-dp-mixture": {
    phi: "0.9893 (0.9851, 0.9931)",
    v: "0.0164 (0.0120, 0.0214)",
    eta: "0.42 (0.12, 0.92)",
    "occupied(s)": "6.1 (3, 12)",
  },
  "sv-student": {
    phi: "0.9875 (0.9826, 0.9916)",
    v: "0.0182 (0.0139, 0.0237)",
    nu: "8.9 (7.4, 10.9)",
    mu: "-0.059 (-0.097, -0.023)",
  },
};

const posteriors: Table = {
  header: ["Model", "Quantity", "Paper (95% interval)", "Mean (sd)", "R-hat", "CPU seconds"],
  async *lines(study) {
    const [warmup, draws] = [100, 400].map((sweeps) => Math.ceil(sweeps * study.effort));
    for (const [model, published] of Object.entries(POSTERIORS)) {
      const { result, cpuSeconds } = await timedFit(model, join(study.dataFolder, FILE), {
        ...SAMPLE,
        chains: 2,
        warmup,
        draws,
        thin: 1,
        out: join(study.workFolder, model),
        overwrite: true,
      });
      for (const [line, [name, paper]] of Object.entries(published).entries()) {
        const { mean, sd, rhat } = result.summary.variables[name];
        const ours = `${mean?.toPrecision(name === "phi" ? 4 : 3)} (${sd?.toPrecision(2)})`;
        const [title, seconds] = line === 0 ? [model, cpuSeconds.toFixed(0)] : ["", ""];
        yield [title, name, paper, ours, rhat?.toFixed(2) ?? "-", seconds];
      }
    }
  },
};

/** Table 3, industrial production: how far each rival's log score falls short of the main model's. */
const RIVALS: { model: string; set: Record<string, number>; paper: number }[] = [
  { model: "sv-dp-mixture", set: {}, paper: 18.69 },
  { model: "sv-student", set: {}, paper: 38.37 },
  { model: "sv-infinite-hmm", set: { volatility: 0 }, paper: 12.74 },
];

async function backtest(
  study: Study,
  model: string,
  set: Record<string, number>,
): Promise<{ score: number; error: number; seconds: string }> {
  const { result, cpuSeconds } = await timedCompare(
    [model],
    join(study.dataFolder, "us_macro_monthly.csv"),
    {
      // The paper estimates this lag's coefficient, at about 0.4.
      bind: { y: "ip_growth - 0.4 * lag(ip_growth)" },
      to: "2019-12-01",
      scoreFrom: "1964",
      set,
      effort: 0.15 * study.effort,
      replicates: 3,
      threads: 1,
      out: join(study.workFolder, "volatility-scores"),
    },
  );
  const [{ log_score, log_score_mcse }] = result.models;
  return { score: log_score ?? NaN, error: log_score_mcse ?? NaN, seconds: cpuSeconds.toFixed(0) };
}

const scores: Table = {
  header: ["Model", "Log score (error)", "Shortfall", "Paper's shortfall", "CPU seconds"],
  async *lines(study) {
    const main = await backtest(study, "sv-infinite-hmm", {});
    yield ["sv-infinite-hmm", withError(main.score, main.error), "", "", main.seconds];
    for (const { model, set, paper } of RIVALS) {
      const { score, error, seconds } = await backtest(study, model, set);
      const name = [model, ...Object.entries(set).map((pair) => pair.join("="))].join(", ");
      const shortfall = (main.score - score).toFixed(1);
      yield [name, withError(score, error), shortfall, paper.toFixed(1), seconds];
    }
  },
};

export const TABLES: Tables = {
  "volatility-posteriors": posteriors,
  "volatility-scores": scores,
};
