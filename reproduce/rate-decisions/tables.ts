import { fileURLToPath } from "node:url";
import type { DataInput } from "../../index.js";
import { Random } from "../../runtime/random.js";
import { COST, fitFor } from "../fits.js";
import { backtest, meanAndSd, minus, readMonths, predictorRows } from "../monthly.js";
import { meanOf } from "../numbers.js";
import type { Study, Table, Tables } from "../study.js";

const MODEL = "dynamic-ordered-probit";
const CONSTANT = fileURLToPath(new URL("constant.stk", import.meta.url));
const HOLD_OUT = "2001-01-01";
/** Half of the usual step of the target. */
const LEAST_MOVE = 0.125;

function decisions(study: Study): { data: DataInput; names: string[] } {
  const { dates, at, change } = readMonths(study, "1989-12-01", "2008-06-01");
  const predictors = {
    "bill spread": minus(at("tbill"), at("fedfunds")),
    "bond spread": minus(at("gs10"), at("fedfunds")),
    "change in the bond yield": change("gs10"),
    inflation: at("cpi").map((level, row) => level / at("cpi", 12)[row]),
    "yearly production growth": at("indpro").map((level, row) => level / at("indpro", 12)[row]),
    "monthly production growth": at("ip_growth"),
    unemployment: at("unemp"),
    "change in unemployment": change("unemp", 3),
  };
  const training = dates.indexOf(HOLD_OUT);
  const centre = meanOf(at("fedfunds").slice(0, training));
  const data = {
    date: dates,
    y: change("fedfunds").map((move) => 2 + Number(move > LEAST_MOVE) - Number(move < -LEAST_MOVE)),
    r: at("fedfunds").map((rate) => rate - centre),
    x: predictorRows(Object.values(predictors), training),
  };
  return { data, names: Object.keys(predictors) };
}

const posterior: Table = {
  header: ["Model", "phi", "p", "Gap between the cuts", "Included with over 0.4", ...COST],
  async *lines(study) {
    const { data, names } = decisions(study);
    for (const dynamic of [1, 0]) {
      const name = dynamic ? "Dynamic" : "Static";
      const options = { set: { dynamic }, draws: 600 };
      const { summary, cost } = await fitFor(study, `decisions ${name}`, MODEL, data, options);
      const chosen = names.flatMap((predictor, k) => {
        const share = summary.variables[`included[${k + 1}]`].mean ?? 0;
        return share > 0.4 ? [`${predictor} ${share.toFixed(2)}`] : [];
      });
      const [phi, p, width] = ["phi", "p", "width"].map((one) => meanAndSd(summary, one));
      yield [name, dynamic ? phi : "-", p, width, chosen.join(", "), ...cost];
    }
  },
};

const scores: Table = {
  header: ["Model", "Paper: score", "Paper: hits", "Score (error)", "Over one half", "CPU s"],
  async *lines(study) {
    const { data } = decisions(study);
    const rivals: [string, string, Record<string, number>, string, string][] = [
      ["Dynamic", MODEL, {}, "-11.2", "51/62"],
      ["Static", MODEL, { dynamic: 0 }, "-17.4", "48/62"],
      ["Pure AR(1)", MODEL, { regress: 0 }, "-14.4", "53/62"],
      ["Constant", CONSTANT, {}, "-30.4", "27/62"],
    ];
    for (const [name, model, set, ...published] of rivals) {
      const options = { set, scoreFrom: HOLD_OUT, effort: 0.2 };
      yield [name, ...published, ...(await backtest(study, `moves ${name}`, model, data, options))];
    }
    // This model's score rests on the counts of cuts, holds and rises alone, before and after the origin.
    const y = [22, 59, 14, 18, 27, 17].flatMap((count, at) =>
      Array<number>(count).fill(1 + (at % 3)),
    );
    const options = { scoreFrom: "96", effort: 4 };
    const [score, , seconds] = await backtest(study, "move counts", CONSTANT, { y }, options);
    yield ["Constant, on the paper's counts", "-30.4", "-", score, "-", seconds];
  },
};

/** The paper's sizes and posterior means, with persistent predictors of which the first three count. */
function simulated(): DataInput {
  const random = new Random(1);
  const path = (phi: number): number[] => {
    let value = random.normal() / Math.sqrt(1 - phi ** 2);
    return Array.from({ length: 223 }, () => (value = phi * value + random.normal()));
  };
  const x = predictorRows(
    Array.from({ length: 33 }, () => path(0.7)),
    223,
  );
  const y = path(0.93).map((error, t) => {
    const [a, b, c] = x[Math.max(0, t - 1)];
    const z = 3 * a + 1.5 * b - 1.5 * c + error;
    return t % 10 === 2 || t % 10 === 5 || t % 10 === 8
      ? null
      : 1 + Number(z > -3.3) + Number(z > 3.7);
  });
  return { y, r: y.map(() => 0), x };
}

const mixing: Table = {
  header: [
    "Rules off",
    "phi",
    "Gap",
    "beta[1]",
    "True three",
    "Other 30",
    "ESS: gap",
    "ESS: p",
    "CPU s",
  ],
  async *lines(study) {
    for (const without of [[], ["held-quantiles"], ["selection"]]) {
      const name = without[0] ?? "none";
      const options = { without, draws: 500 };
      const { summary, cost } = await fitFor(study, `moves ${name}`, MODEL, simulated(), options);
      const { variables } = summary;
      const shares = Array.from(
        { length: 33 },
        (_, k) => variables[`included[${k + 1}]`].mean ?? NaN,
      );
      yield [
        name,
        ...["phi", "width", "beta[1]"].map((one) => meanAndSd(summary, one)),
        ...[shares.slice(0, 3), shares.slice(3)].map((group) => meanOf(group).toFixed(2)),
        ...[variables.width, variables.p].map(({ ess_bulk }) => ess_bulk?.toFixed(0) ?? "-"),
        cost[1],
      ];
    }
  },
};

export const TABLES: Tables = {
  "rate-decisions-posterior": posterior,
  "rate-decisions-scores": scores,
  "rate-decisions-mixing": mixing,
};
