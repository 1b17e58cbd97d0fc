import { fileURLToPath } from "node:url";
import type { DataInput } from "../../index.js";
import { Random } from "../../runtime/random.js";
import { COST, fitFor, readDraws } from "../fits.js";
import { backtest, meanAndSd, readMonths, predictorRows } from "../monthly.js";
import type { Study, Table, Tables } from "../study.js";

const MODEL = "leading-index";
const SEPARATE = fileURLToPath(new URL("separate-weights.stk", import.meta.url));
const HOLD_OUT = "1994-01-01";
const SHARED = ["c", "alpha", "v", "rho", "gamma"];

/** The thesis's posterior means. It gives a modal lead for six of the ten; the other leads are ours. */
const WEIGHTS = [0.17, 0.67, 0.61, 0.25, 0.28, 0.34, 0.71, 0.58, 1.18, 0.35];
const LEADS = [4, 1, 2, 5, 3, 7, 6, 9, 12, 8];
const TRUTH: Record<string, number> = { c: 2.39, alpha: 1.64, v: 12.28, rho: 0.72, gamma: 0.57 };

/** The posterior probability of each lead that was drawn. */
function leadShares(folder: string): (indicator: number) => Map<number, number> {
  const draws = readDraws(folder);
  return (indicator) => {
    const shares = new Map<number, number>();
    for (const draw of draws) {
      const lead = Number(draw[`lead.${indicator + 1}`]);
      shares.set(lead, (shares.get(lead) ?? 0) + 1 / draws.length);
    }
    return shares;
  };
}

function simulated(): DataInput {
  const { c, alpha, v, rho, gamma } = TRUTH;
  const random = new Random(1);
  const x = Array.from({ length: 616 }, () => WEIGHTS.map(() => random.normal()));
  const rows = x.map((_, t) => {
    const index = WEIGHTS.reduce((sum, weight, j) => sum + weight * (x[t - LEADS[j]]?.[j] ?? 0), 0);
    const shock = random.normal();
    const z = index + (alpha + rho * shock + Math.sqrt(1 - rho ** 2) * random.normal()) / gamma;
    return { y: c + index + Math.sqrt(v) * shock, d: Number(z < 0) };
  });
  return { y: rows.map(({ y }) => y), d: rows.map(({ d }) => d), x };
}

const simulation: Table = {
  header: ["Quantity", "True", "Posterior", "P(true lead)", ...COST],
  async *lines(study) {
    const run = await fitFor(study, "leads simulated", MODEL, simulated(), { draws: 800 });
    const sharesOf = leadShares(run.folder);
    for (const [at, name] of SHARED.entries()) {
      const cost = at === 0 ? run.cost : ["", ""];
      yield [name, String(TRUTH[name]), meanAndSd(run.summary, name), "", ...cost];
    }
    for (const j of [...WEIGHTS.keys()].sort((a, b) => WEIGHTS[b] - WEIGHTS[a])) {
      const name = `beta[${j + 1}]`;
      const share = (sharesOf(j).get(LEADS[j]) ?? 0).toFixed(2);
      yield [name, String(WEIGHTS[j]), meanAndSd(run.summary, name), share, "", ""];
    }
  },
};

/** Each indicator is signed to rise before growth does, as one common weight needs. */
function cycle(study: Study): { data: DataInput; names: string[] } {
  const { dates, at, change } = readMonths(study, "1959-08-01", "2011-05-01");
  const fall = (column: string): number[] => change(column).map((value) => -value);
  const indicators = {
    spread: at("spread"),
    unemployment: fall("unemp"),
    "funds rate": fall("fedfunds"),
    inflation: at("inflation").map((value) => -value),
  };
  const data = {
    date: dates,
    y: at("ip_growth").map((growth) => 6 * growth),
    d: at("recession"),
    x: predictorRows(Object.values(indicators), dates.indexOf(HOLD_OUT)),
  };
  return { data, names: Object.keys(indicators) };
}

const longest = 18;

const posterior: Table = {
  header: ["Model", ...SHARED, "Weight at the modal lead", ...COST],
  async *lines(study) {
    const { data, names } = cycle(study);
    for (const common of [1, 0]) {
      const name = common ? "M2" : "M3";
      const options = { set: { common, longest }, draws: 600 };
      const { summary, folder, cost } = await fitFor(study, `leads ${name}`, MODEL, data, options);
      const sharesOf = leadShares(folder);
      const effects = names.map((indicator, j) => {
        const [lead] = [...sharesOf(j)].reduce((a, b) => (b[1] > a[1] ? b : a));
        const weight = summary.variables[`beta[${common ? 1 : j + 1}]`].mean?.toFixed(2);
        return `${indicator} ${weight} at ${lead}`;
      });
      yield [name, ...SHARED.map((one) => meanAndSd(summary, one)), effects.join(", "), ...cost];
    }
  },
};

const scores: Table = {
  header: ["Model", "Thesis", "Score (error)", "Over one half", "CPU s"],
  async *lines(study) {
    const { data } = cycle(study);
    const rivals: [string, string, Record<string, number>, string][] = [
      ["M2, one weight", MODEL, { longest, common: 1 }, "-22.7"],
      ["M3, a weight each", MODEL, { longest }, "-21.1"],
      ["M4, weights by equation", SEPARATE, { longest }, "-"],
    ];
    for (const [name, model, set, published] of rivals) {
      const options = { set, target: "d", scoreFrom: HOLD_OUT, effort: 0.2 };
      yield [name, published, ...(await backtest(study, `leads ${name}`, model, data, options))];
    }
  },
};

export const TABLES: Tables = {
  "leading-index-simulation": simulation,
  "leading-index-posterior": posterior,
  "leading-index-scores": scores,
};
