import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { library } from "../../bench/library.js";
import type { EvidenceOptions } from "../../index.js";
import { timedEvidence } from "../commands.js";
import { COST, fitFor, modalCount } from "../fits.js";
import { withError, type Study, type Table, type Tables } from "../study.js";

const FILE = "us_macro_monthly.csv";
const SAMPLE = { from: "1965-01-01", to: "2013-12-01" };
/** Both are scaled to about the size of the thesis's series, which its priors were chosen for. */
const TARGET = "6 * ip_growth";
const PREDICTOR = "5 * lag(spread, 6)";
const BOTH = { y: `[${TARGET}, ${PREDICTOR}]` };

const own = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

/** Given alpha the count is a sum of independent coins, so a quadrature over alpha gives its moments. */
function exactMoments(rows: number, shape: number, rate: number): number[] {
  let [total, first, second] = [0, 0, 0];
  for (let alpha = 0.0025; alpha < 10; alpha += 0.005) {
    const weight = alpha ** (shape - 1) * Math.exp(-rate * alpha);
    const coins = Array.from({ length: rows }, (_, row) => alpha / (alpha + row));
    const mean = coins.reduce((sum, p) => sum + p);
    total += weight;
    first += weight * mean;
    second += weight * coins.reduce((sum, p) => sum + p * (1 - p), mean ** 2);
  }
  return [first / total, second / total - (first / total) ** 2];
}

const prior: Table = {
  header: ["Rows", "alpha", "Thesis", "Exact", "Sampler", ...COST],
  async *lines(study) {
    for (const [rows, a, published] of [
      [588, 10.8, "-, 5.5"],
      [588, 25.2, "-, 10.7"],
      [780, 5.4, "3.45, 3.30"],
    ] as const) {
      const data = { row: Array.from({ length: rows }, (_, row) => row) };
      const options = { set: { a }, draws: 2500 };
      const { summary, cost } = await fitFor(
        study,
        `labels ${a}`,
        own("labels.stk"),
        data,
        options,
      );
      const { mean, sd } = summary.variables["occupied(z)"];
      const moments = [exactMoments(rows, a, 15), [mean ?? NaN, (sd ?? NaN) ** 2]];
      const cells = moments.map((pair) => pair.map((one) => one.toFixed(2)).join(", "));
      yield [String(rows), `Gamma(${a}, 15)`, published, ...cells, ...cost];
    }
  },
};

interface Log10 {
  value: number;
  error: number;
  cpuSeconds: number;
}

async function evidenceOf(study: Study, model: string, options: EvidenceOptions): Promise<Log10> {
  const effort = 0.15 * study.effort;
  const { result, cpuSeconds } = await timedEvidence(model, join(study.dataFolder, FILE), {
    ...SAMPLE,
    ...options,
    effort,
    replicates: 4,
    threads: 1,
  });
  return { value: result.log_evidence / Math.LN10, error: result.mcse / Math.LN10, cpuSeconds };
}

const evidence: Table = {
  header: [
    "Model",
    "Thesis: joint",
    "Joint (error)",
    "Thesis: y given x",
    "y given x (error)",
    "CPU s",
  ],
  async *lines(study) {
    for (const [name, set, ...published] of [
      ["M1, mixture", {}, "-1597.0", "-699.2"],
      ["M2, one normal", { K: 1 }, "-1632.2", "-711.4"],
    ] as const) {
      const joint = await evidenceOf(study, "density-regression", { set, bind: BOTH });
      const alone = await evidenceOf(study, own("predictor.stk"), { set, bind: { x: PREDICTOR } });
      yield [
        name,
        published[0],
        withError(joint.value, joint.error),
        published[1],
        withError(joint.value - alone.value, Math.hypot(joint.error, alone.error)),
        (joint.cpuSeconds + alone.cpuSeconds).toFixed(0),
      ];
    }
    for (const [name, set, published] of [
      ["M4, threshold in the line", { variances: 1 }, "-712.5"],
      ["M5, threshold in the variance", { lines: 1 }, "-707.5"],
      ["M6, both", {}, "-707.8"],
    ] as const) {
      const bind = { y: TARGET, x: PREDICTOR };
      const { value, error, cpuSeconds } = await evidenceOf(study, "threshold-regression", {
        set,
        bind,
      });
      yield [name, "-", "-", published, withError(value, error), cpuSeconds.toFixed(0)];
    }
  },
};

const curve: Table = {
  header: ["Spread", "Mean of y", "Variance", "P(y <= 0)", "Modal K", ...COST],
  async *lines(study) {
    const { forecast } = await library();
    const model = "density-regression";
    const options = { ...SAMPLE, bind: BOTH, draws: 1500 };
    const run = await fitFor(study, model, model, join(study.dataFolder, FILE), options);
    const spreads = [-1, 0, 1, 2, 3];
    const result = await forecast(run.folder, { given: { "y[2]": spreads.map((one) => 5 * one) } });
    for (const [at, { series }] of result.forecast.rows.entries()) {
      const { mean, sd } = series["y[1]"];
      const draws = result.draws["y[1]"][at];
      const falls = draws.filter((draw) => draw <= 0).length / draws.length;
      const figures = [mean?.toFixed(2) ?? "-", ((sd ?? NaN) ** 2).toFixed(1), falls.toFixed(2)];
      const ofFit = [modalCount(run.summary), ...run.cost].map((cell) => (at === 0 ? cell : ""));
      yield [String(spreads[at]), ...figures, ...ofFit];
    }
  },
};

export const TABLES: Tables = {
  "density-regression-prior": prior,
  "density-regression-evidence": evidence,
  "density-regression-curve": curve,
};
