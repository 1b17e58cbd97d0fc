import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readLines } from "../../bench/csv.js";
import { Random } from "../../runtime/random.js";
import { timedCompare } from "../commands.js";
import { atomsOf, COST, fitFor, meansOf, modalCount } from "../fits.js";
import { withError, type Study, type Table, type Tables } from "../study.js";

const MONTHLY = "us_macro_monthly.csv";
const QUARTERLY = "us_macro_quarterly.csv";
const GROWTH = { bind: { y: "gdp_growth" }, to: "2013-10-01" };

/** The thesis's design: the slope and the variance change once, half way through 400 rows. */
function simulatedRegression(): { y: number[]; x: number[] } {
  const random = new Random(1);
  const [y, x] = [[10], [0]];
  for (let t = 1; t <= 400; t++) {
    const [slope, sd] = t <= 200 ? [2, 1] : [1, 2];
    x[t] = 1.5 * random.normal();
    y[t] = 2 + 0.8 * y[t - 1] + slope * x[t] + sd * random.normal();
  }
  return { y, x };
}

const regression: Table = {
  header: ["alpha", "Thesis: modal K", "Modal K", "b0, phi", "b, v (share)", ...COST],
  async *lines(study) {
    const data = simulatedRegression();
    for (const [alpha, published] of [
      [0.08, 2],
      [0.4, 2],
      [1.83, 5],
    ]) {
      const options = { set: { alpha }, draws: 1200 };
      const { summary, cost } = await fitFor(
        study,
        `dp-regression ${alpha}`,
        "dp-regression",
        data,
        options,
      );
      const figures = [
        modalCount(summary),
        meansOf(summary, "b0", "phi"),
        atomsOf(summary, "b", "v"),
      ];
      yield [String(alpha), String(published), ...figures, ...cost];
    }
  },
};

const copula: Table = {
  header: ["Source", "Modal K", "theta (share)", ...COST],
  async *lines(study) {
    yield ["Thesis, payrolls", "2 (about 0.5)", "near 0.5 and 3", "-", "-"];
    const { summary, cost } = await fitFor(
      study,
      "dp-copula",
      "dp-copula",
      join(study.dataFolder, MONTHLY),
      {
        bind: { u: "rank(ip_growth)" },
        from: "1959-12-01",
        to: "2010-12-01",
        draws: 2000,
      },
    );
    yield ["Ours, production", modalCount(summary), atomsOf(summary, "theta"), ...cost];
  },
};

/** Counts from the thesis's two atoms, on the real mean of the past year's unemployment rates. */
function simulatedDurations({ dataFolder }: Study): { n: number[]; x: number[] } {
  const months = readLines(join(dataFolder, MONTHLY));
  const random = new Random(1);
  const [n, x]: number[][] = [[], []];
  for (let t = 12; months[t].date < "2014"; t++) {
    const past = months.slice(t - 12, t).reduce((sum, { unemp }) => sum + Number(unemp), 0) / 12;
    const [level, slope] = months[t].date < "2009" ? [2, 0.11] : [1.35, 0.24];
    x.push(past);
    n.push(random.poisson(Math.exp(level + slope * past)));
  }
  return { n, x };
}

const counts: Table = {
  header: ["Source", "Modal K", "b (share)", "alpha", ...COST],
  async *lines(study) {
    yield ["Thesis", "2 (near 1)", "2, 0.11; 1.35, 0.24", "0.30", "-", "-"];
    const model = "dp-poisson-regression";
    const { summary, cost } = await fitFor(study, model, model, simulatedDurations(study), {
      draws: 2000,
    });
    yield [
      "Ours, simulated",
      modalCount(summary),
      atomsOf(summary, "b[1]", "b[2]"),
      meansOf(summary, "alpha"),
      ...cost,
    ];
  },
};

const PHASES = "dp-variance-switching-mean";
const RIVALS: { name: string; model: string; set: Record<string, number>; published: number }[] = [
  { name: "DP", model: PHASES, set: {}, published: -78.8 },
  { name: "No change", model: PHASES, set: { K: 1 }, published: -79.7 },
  {
    name: "One break",
    model: fileURLToPath(new URL("one-break.stk", import.meta.url)),
    set: {},
    published: -76.3,
  },
];

const growth: Table = {
  header: ["Model", "mu", "P, diagonal", "v", ...COST],
  async *lines(study) {
    const data = join(study.dataFolder, QUARTERLY);
    for (const { name, model, set } of RIVALS) {
      const draws = name === "DP" ? 3000 : 10_000;
      const { summary, cost } = await fitFor(study, `growth ${name}`, model, data, {
        ...GROWTH,
        set,
        draws,
      });
      const change = summary.labels.era?.breaks[0];
      const variances = change
        ? `${meansOf(summary, "v[1]", "v[2]")}; break at ${change.at}`
        : `${atomsOf(summary, "v")}; modal K ${modalCount(summary)}`;
      const diagonal = meansOf(summary, "P[1,1]", "P[2,2]", "P[3,3]");
      yield [name, meansOf(summary, "mu[1]", "mu[2]", "mu[3]"), diagonal, variances, ...cost];
    }
  },
};

const scores: Table = {
  header: ["Model", "Thesis", "log10 score (error)", "CPU s"],
  async *lines(study) {
    for (const { name, model, set, published } of RIVALS) {
      const { result, cpuSeconds } = await timedCompare(
        [model],
        join(study.dataFolder, QUARTERLY),
        {
          ...GROWTH,
          set,
          scoreFrom: "1995-01-01",
          effort: (name === "DP" ? 0.4 : 1) * study.effort,
          replicates: 4,
          threads: 1,
          out: join(study.workFolder, `growth-${name.replace(" ", "-")}-scores`),
          overwrite: true,
        },
      );
      const { log_score, log_score_mcse } = result.models[0];
      const [score, error] = [log_score, log_score_mcse].map((one) => one && one / Math.LN10);
      yield [name, published.toFixed(1), withError(score, error), cpuSeconds.toFixed(0)];
    }
  },
};

export const TABLES: Tables = {
  "parameter-change-regression": regression,
  "parameter-change-copula": copula,
  "parameter-change-counts": counts,
  "parameter-change-growth": growth,
  "parameter-change-scores": scores,
};
