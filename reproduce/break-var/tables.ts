import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Summary } from "../../index.js";
import { timedFit, timedCompare } from "../commands.js";
import { withError, type Study, type Table, type Tables } from "../study.js";

const FILE = "us_macro_monthly.csv";
const SAMPLE = { bind: { y: "[ip_growth, tbill, spread]" }, from: "1964", to: "2006", threads: 1 };
const PRIORS = { b_var: 100, omega: 0.001 };

const variant = (name: string): string => fileURLToPath(new URL(`${name}.stk`, import.meta.url));

async function fitted(
  study: Study,
  name: string,
  model: string,
  draws: number,
  set?: Record<string, number>,
): Promise<{ summary: Summary; seconds: string }> {
  const { result, cpuSeconds } = await timedFit(model, join(study.dataFolder, FILE), {
    ...SAMPLE,
    set,
    warmup: 300,
    draws: Math.ceil(draws * study.effort),
    out: join(study.workFolder, `break-var-${name}`),
    overwrite: true,
  });
  return { summary: result.summary, seconds: cpuSeconds.toFixed(0) };
}

function breaksOf({ labels }: Summary): string {
  return (labels.s.breaks ?? [])
    .map(({ at }) => String(at).slice(0, 7))
    .sort()
    .join(", ");
}

const regimes: Table = {
  header: ["Model", "Paper", "Regimes (probability)", "R-hat", "Likeliest breaks", "CPU seconds"],
  async *lines(study) {
    for (const [name, paper, model, set] of [
      ["all", "3 (0.998), 4 (0.002)", "break-var", PRIORS],
      ["partial", "4 is the best of 2 to 4", variant("partial"), undefined],
    ] as const) {
      const { summary, seconds } = await fitted(study, name, model, 1000, set);
      const counts = (summary.labels.s.occupied ?? []).map(
        ({ count, probability }) => `${count} (${probability.toFixed(3)})`,
      );
      yield [
        name === "all" ? "Everything breaks" : "Intercepts and covariance break",
        paper,
        counts.join(", "),
        summary.variables["occupied(s)"].rhat?.toFixed(2) ?? "-",
        breaksOf(summary),
        seconds,
      ];
    }
  },
};

/** Tables 1.4 to 1.6, a figure for each regime. */
const ESTIMATES = [
  ["Variance of growth", "Sigma[k,1,1]", "0.621, 0.860, 0.282"],
  ["Variance of the short rate", "Sigma[k,2,2]", "0.218, 1.949, 0.071"],
  ["Variance of the spread", "Sigma[k,3,3]", "0.142, 0.865, 0.094"],
  ["Growth on the short rate", "b[k,7]", "-0.072, -0.046, 0.003"],
  ["Growth on the spread", "b[k,10]", "0.084, 0.041, 0.075"],
];

const estimates: Table = {
  header: ["With exactly three regimes", "Paper", "Stickle"],
  async *lines(study) {
    const set = { ...PRIORS, K: 3, exactly: 1 };
    const { summary, seconds } = await fitted(study, "three", "break-var", 500, set);
    yield ["Breaks", "1979-10, 1983-01", breaksOf(summary)];
    for (const [label, name, paper] of ESTIMATES) {
      const means = ["1", "2", "3"].map((k) => summary.variables[name.replace("k", k)].mean);
      yield [label, paper, means.map((mean) => mean?.toFixed(3)).join(", ")];
    }
    const worst = Math.max(...Object.values(summary.variables).map(({ rhat }) => rhat ?? 1));
    yield ["Largest R-hat", "-", worst.toFixed(2)];
    yield ["CPU seconds", "-", seconds];
  },
};

/** Table 1.8, by horizon. */
const FORECASTERS = [
  { name: "No break", model: "break-var", set: { ...PRIORS, K: 1 }, 1: -55.78, 12: -45.49 },
  { name: "Breaks", model: "break-var", set: PRIORS, 1: -48.86, 12: -40.81 },
  { name: "Breaks, Litterman", model: variant("litterman"), set: {}, 1: -43.72, 12: -40.57 },
];

const scores: Table = {
  header: ["Months ahead", "Model", "Paper", "Log score (error)", "CPU seconds"],
  async *lines(study) {
    for (const horizon of [1, 12] as const) {
      for (const { name, model, set, [horizon]: paper } of FORECASTERS) {
        const { result, cpuSeconds } = await timedCompare([model], join(study.dataFolder, FILE), {
          ...SAMPLE,
          set,
          horizon,
          target: "y[1]",
          // The first origin is December 2001 at every horizon.
          scoreFrom: `2002-${String(horizon).padStart(2, "0")}`,
          effort: 0.25 * study.effort,
          replicates: 2,
          out: join(study.workFolder, `break-var-scores-${horizon}`),
        });
        const [{ log_score, log_score_mcse }] = result.models;
        const ours = withError(log_score, log_score_mcse);
        yield [String(horizon), name, String(paper), ours, cpuSeconds.toFixed(0)];
      }
    }
  },
};

export const TABLES: Tables = {
  "break-var-regimes": regimes,
  "break-var-estimates": estimates,
  "break-var-scores": scores,
};
