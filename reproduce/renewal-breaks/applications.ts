import { join } from "node:path";
import { type CsvLine, readLines } from "../../bench/csv.js";
import { sum } from "../../workflow/diagnostics/estimates.js";
import { standardised, byRow } from "../numbers.js";
import type { Study, Table } from "../study.js";
import { type Fitted, fitted, likeliestBreaks, ownModel, span } from "./fits.js";

const lengthOf = ({ effort }: Study, draws: number): { warmup: number; draws: number } => ({
  warmup: 1000,
  draws: Math.ceil(draws * effort),
});

function cost({ variables, cpuSeconds }: Fitted): string {
  const sizes = Object.values(variables).flatMap(({ ess_bulk }) => ess_bulk ?? []);
  return `${cpuSeconds.toFixed(0)} s, least ESS ${Math.min(...sizes).toFixed(0)}`;
}

export const earthquakes: Table = {
  header: ["Prior", "Breaks", "Likeliest breaks", "Mean count", "CPU"],
  async *lines(study) {
    for (const RATE of [0.5, 1]) {
      const options = { ...lengthOf(study, 1000), bind: { n: "count" }, set: { RATE } };
      const file = join(study.dataFolder, "earthquakes.csv");
      const fit = await fitted(study, ownModel("counts"), file, options);
      yield [
        `Gamma(10, ${RATE})`,
        sum(fit.column("regime.change")).toFixed(2),
        likeliestBreaks(fit, "regime", 4),
        span(fit.column("regime.psi.mean")),
        cost(fit),
      ];
    }
  },
};

/** Whether small stocks beat large ones in a month, and what was known at the end of the one before. */
function sizeData({ dataFolder }: Study): { y: number[]; x: number[][]; z: number[][] } {
  const [returns, macro] = ["fama_french_monthly", "us_macro_monthly"].map((name) =>
    readLines(join(dataFolder, `${name}.csv`)).filter(
      ({ date }) => date >= "1962-06-01" && date <= "2010-10-01",
    ),
  );
  const lagged = (lines: CsvLine[], of: (line: CsvLine) => number): number[] => {
    const values = lines.slice(0, -1).map(of);
    return standardised(values, values, 1);
  };
  return {
    y: returns.slice(1).map(({ smb }) => Number(Number(smb) > 0)),
    x: byRow(
      lagged(macro, ({ fedfunds, tbill }) => Number(fedfunds) - Number(tbill)),
      lagged(macro, ({ spread }) => Number(spread)),
    ),
    z: byRow(
      lagged(returns, ({ smb }) => Number(smb)),
      lagged(returns, ({ mkt_rf }) => Number(mkt_rf)),
      lagged(macro, ({ ip_growth }) => Number(ip_growth)),
    ),
  };
}

const PROBIT_MEDIANS = [
  ["Intercept", "a", "0.025"],
  ["Lagged size spread", "gamma[1]", "0.036"],
  ["Market", "gamma[2]", "-0.826"],
  ["Leading index; here production", "gamma[3]", "0.348"],
  ["m, credit spread; here funds less bills", "m[1]", "0.112"],
  ["m, term spread", "m[2]", "0.291"],
  ["V[1,1]", "V[1,1]", "0.327"],
  ["V[2,2]", "V[2,2]", "0.306"],
  ["p", "p", "0.002"],
];

export const probit: Table = {
  header: ["Figure", "Paper", "Stickle"],
  async *lines(study) {
    const data = sizeData(study);
    const fit = await fitted(study, "probit-breaks", data, lengthOf(study, 1000));
    for (const [label, name, published] of PROBIT_MEDIANS)
      yield [label, published, fit.variables[name].q50?.toFixed(3) ?? "-"];
    const meanOf = (name: string): number => fit.variables[name].mean ?? NaN;
    const slopes = [1, 2].map((place) => fit.column(`regime.beta.${place}.mean`));
    const hits = data.y.filter((sign, row) => {
      const still = sum(data.z[row].map((value, j) => value * meanOf(`gamma[${j + 1}]`)));
      const moving = sum(data.x[row].map((value, j) => value * slopes[j][row]));
      return Number(meanOf("a") + still + moving > 0) === sign;
    });
    yield ["Hit rate in sample", "63%", `${((100 * hits.length) / data.y.length).toFixed(0)}%`];
    yield ["Expected breaks", "", sum(fit.column("regime.change")).toFixed(2)];
    yield ["Time", "8 minutes", cost(fit)];
  },
};

export const growth: Table = {
  header: ["Figure", "Paper", "Stickle"],
  async *lines(study) {
    const file = join(study.dataFolder, "us_macro_quarterly.csv");
    const window = { from: "1960-01-01", to: "2010-07-01", bind: { y: "gdp_growth" } };
    const fit = await fitted(study, "layered-breaks", file, {
      ...window,
      ...lengthOf(study, 2000),
    });
    const breaks = (path: string): string => sum(fit.column(`${path}.change`)).toFixed(2);
    const variance = (date: string): string =>
      Number(fit.rows.find(({ name }) => name === date)?.["volatility.v.mean"]).toFixed(1);
    yield ["Expected breaks in the mean", "none", breaks("regime")];
    yield ["Intercept over time", "1 to 1.9", span(fit.column("regime.a.mean"))];
    yield ["Persistence over time", "0.4 to 0.65", span(fit.column("regime.xi.mean"))];
    yield ["Expected breaks in the variance", "", breaks("volatility")];
    yield ["Likeliest of those", "early 1980s", likeliestBreaks(fit, "volatility", 3)];
    yield [
      "Variance in 1975, 1995",
      "falls",
      `${variance("1975-01-01")}, ${variance("1995-01-01")}`,
    ];
    yield ["Time", "", cost(fit)];
  },
};
