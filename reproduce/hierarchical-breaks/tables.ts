import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readCells } from "../../bench/csv.js";
import { figure } from "../../bench/table.js";
import { mean } from "../../workflow/diagnostics/estimates.js";
import { timedFit, timedEvidence } from "../commands.js";
import { withError, type Study, type Table, type Tables } from "../study.js";
import { exactLogEvidence } from "./closed-forms.js";

/** The first quarter is lost to the difference, and the next two are lags. */
const MONTHS = { from: "1960-04-01", to: "2012-06-01" };
const PASSES = { effort: 0.25, replicates: 4 };
const FIXED_PRIOR = fileURLToPath(new URL("fixed-prior.stk", import.meta.url));

/** 100 times the log change of the quarter's mean price, less the season's mean excess. */
function inflation({ dataFolder }: Study): { date: string[]; y: number[] } {
  const months = readCells(join(dataFolder, "canada_cpi_monthly.csv")).filter(
    ([date]) => date >= MONTHS.from && date <= MONTHS.to,
  );
  const quarters = Array.from({ length: months.length / 3 }, (_, at) => ({
    date: months[3 * at][0],
    level: mean(months.slice(3 * at, 3 * at + 3).map(([, price]) => Number(price))),
  }));
  const raw = quarters.slice(1).map(({ level }, at) => 100 * Math.log(level / quarters[at].level));
  const excess = [0, 1, 2, 3].map(
    (season) => mean(raw.filter((_, at) => at % 4 === season)) - mean(raw),
  );
  return {
    date: quarters.slice(1).map(({ date }) => date),
    y: raw.map((value, at) => value - excess[at % 4]),
  };
}

/** With the log marginal likelihoods of Table 1 of Maheu and Song (2013). */
const RIVALS: [label: string, paper: string, model: string, set: Record<string, number>][] = [
  ["Hierarchical", "-130.8", "hierarchical-breaks", {}],
  ["Variance alone", "-145.2", "separate-breaks", { coefficients: 0 }],
  ["Coefficients alone", "-150.6", "separate-breaks", { variance: 0 }],
  ["Separate clocks", "-205.7", "separate-breaks", {}],
  ["Poisson durations", "-161.4", "duration-breaks", {}],
  ["Fixed prior", "-154.4", FIXED_PRIOR, { hazard: -1 }],
  ["Fixed prior, hazard 0.01", "-152.6", FIXED_PRIOR, { hazard: 0.01 }],
  ["No breaks", "-151.5", FIXED_PRIOR, { hazard: 0 }],
];

const evidences: Table = {
  header: ["Model", "Paper", "Log evidence (error)", "Exact", "CPU seconds"],
  async *lines(study) {
    const data = inflation(study);
    for (const [label, paper, model, set] of RIVALS) {
      const { result, cpuSeconds } = await timedEvidence(model, data, {
        ...PASSES,
        effort: PASSES.effort * study.effort,
        set,
        threads: 1,
      });
      const exact = model === FIXED_PRIOR ? exactLogEvidence(data.y, set.hazard).toFixed(2) : "-";
      const ours = withError(result.log_evidence, result.mcse);
      yield [label, paper, ours, exact, cpuSeconds.toFixed(0)];
    }
  },
};

/** The means and standard deviations of their Table 7, and the ESS a second of their Table 6. */
const PUBLISHED = [
  ["p", "0.03 (0.01)", "10.2"],
  ["b[1]", "0.73 (0.21)", "16.3"],
  ["H[1,1]", "1.06 (0.38)", "15.0"],
  ["chi", "0.93 (0.46)", "1.23"],
  ["nu", "5.37 (3.01)", "0.97"],
  ["occupied(regime)", "-", "13.1"],
];

const posterior: Table = {
  header: ["Variable", "Paper", "Mean (sd)", "Paper's ESS a second", "ESS", "ESS a CPU second"],
  async *lines(study) {
    const { result, cpuSeconds } = await timedFit("hierarchical-breaks", inflation(study), {
      chains: 2,
      warmup: 500,
      draws: Math.ceil(2500 * study.effort),
      threads: 1,
      out: join(study.workFolder, "hierarchical-breaks"),
      overwrite: true,
    });
    for (const [name, moments, speed] of PUBLISHED) {
      const { mean, sd, ess_bulk } = result.summary.variables[name];
      const ess = ess_bulk ?? NaN;
      yield [name, moments, withError(mean, sd), speed, figure(ess), figure(ess / cpuSeconds)];
    }
  },
};

export const TABLES: Tables = {
  "hierarchical-breaks-evidence": evidences,
  "hierarchical-breaks-posterior": posterior,
};
