import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../runtime/random.js";
import { inRepository } from "../cli/stickle.js";
import { compile } from "../exact/compile.js";
import { dataOf } from "../support/sampler.js";
import { journey } from "./journey.js";

const range = (length: number): number[] => [...Array(length).keys()];
const month = (at: number): string =>
  `${2000 + Math.floor(at / 12)}-${String((at % 12) + 1).padStart(2, "0")}`;

/** Two regimes, 0 and 1, that last 10 rows on average. */
function regimes(random: Random, rows: number): number[] {
  let regime = Number(random.uniform() < 0.5);
  return range(rows).map(() => (regime = random.uniform() < 0.9 ? regime : 1 - regime));
}

const MONTHS = 40;
const FIRMS = [
  { name: "acme", from: 0, to: 40, level: 0.5 },
  { name: "bolt", from: 8, to: 40, level: -0.5 },
  { name: "cork", from: 0, to: 30, level: 0 },
];
const outcome = (random: Random, level: number, regime: number): number =>
  level + [-2, 2][regime] + [0.8, 0.5][regime] * random.normal();

/** Sorted by date, so that the firms are interleaved. */
function longPanel() {
  const random = new Random(1);
  const paths = FIRMS.map(() => regimes(random, MONTHS));
  const rows = range(MONTHS).flatMap((at) =>
    FIRMS.flatMap(({ name, from, to, level }, firm) =>
      at >= from && at < to ? [{ at, name, y: outcome(random, level, paths[firm][at]) }] : [],
    ),
  );
  return {
    date: rows.map(({ at }) => month(at)),
    firm: rows.map(({ name }) => name),
    y: rows.map(({ y }) => y),
  };
}

function widePanel() {
  const random = new Random(2);
  const path = regimes(random, MONTHS);
  const columns = FIRMS.map(({ name, from, to, level }) => [
    name,
    path.map((regime, at) => (at >= from && at < to ? outcome(random, level, regime) : NaN)),
  ]);
  return { date: range(MONTHS).map(month), ...Object.fromEntries(columns) };
}

/** With single cells missing, two whole rows, and the end of one series. */
function vectorWithHoles() {
  const random = new Random(3);
  let y = [0, 0];
  const rows = regimes(random, 70).map((regime) => {
    const shared = random.normal();
    const shock = (): number => [0.8, 0.3][regime] * (shared + random.normal());
    return (y = y.map((last) => [-1.5, 1.5][regime] + 0.4 * last + shock()));
  });
  const isWhole = (at: number): boolean => at === 30 || at === 31;
  return {
    date: range(70).map(month),
    gdp: rows.map((row, at) => (isWhole(at) || at % 11 === 5 || at >= 68 ? NaN : row[0])),
    cpi: rows.map((row, at) => (isWhole(at) || at % 13 === 7 ? NaN : row[1])),
  };
}

function factorData(rows: number) {
  const random = new Random(4);
  const spread = range(rows).map(() => random.normal());
  let [regime, factor] = [0, 0];
  const y = spread.map((x) => {
    regime = Number(random.uniform() < 1 / (1 + Math.exp(-[-2.5, 2.5][regime] - x)));
    factor = [-1.5, 1][regime] + 0.4 * factor + random.normal();
    return [1, 0.8, 0.5, 1.2].map((loading) => loading * factor + 0.6 * random.normal());
  });
  return { y, spread };
}

const INDEPENDENT_CELLS = `index t in rows
  index i in 1..size(y)
  data y[t]: vector
  a[i] ~ Normal(0, sd: 3)
  v[i] ~ InverseGamma(shape: 2, scale: 2)
  y[t, i] ~ Normal(a[i], var: v[i])`;
const BRIEF = { effort: 0.02 };
const SHORT = { warmup: 100, draws: 250 };

journey({
  model: "firm-paths",
  rival: {
    text: `index t in rows by firm
      data y[t]
      v ~ InverseGamma(shape: 2, scale: 2)
      y[t] ~ Normal(0, var: v)`,
  },
  data: longPanel(),
  kernels: { a: /eliminating one regime/, s: /beam/ },
  truth: { lead: 1 },
  verify: BRIEF,
  fit: SHORT,
  scoreFrom: "2003-01",
  inspect({ summary, forecast }) {
    expect(summary.sequences).toEqual(["acme", "cork", "bolt"]);
    expect([summary.first_row, summary.last_row]).toEqual(["2000-01", "2003-04"]);
    const next = forecast.rows.filter(({ step }) => step === 1);
    expect(next.map(({ date }) => date)).toEqual(["2003-05", "2002-07", "2003-05"]);
  },
});

const FIRM_COLUMNS = { bind: { y: "acme.." } };
journey({
  model: "common-path",
  rival: { text: INDEPENDENT_CELLS },
  data: widePanel(),
  kernels: { a: /eliminating one regime/, s: /beam/ },
  truth: { lead: 1 },
  verify: { ...BRIEF, ...FIRM_COLUMNS },
  fit: { ...SHORT, ...FIRM_COLUMNS },
  compare: FIRM_COLUMNS,
  scoreFrom: "2002-11",
  inspect({ summary, forecast }) {
    expect(summary.elements).toEqual({ y: ["acme", "bolt", "cork"] });
    expect(forecast.elements).toEqual(summary.elements);
  },
});

const MACRO_COLUMNS = { bind: { y: "gdp..cpi" } };
journey({
  model: "vector-holes",
  rival: { text: INDEPENDENT_CELLS },
  data: vectorWithHoles(),
  kernels: { "missing cells of y": /joint normal/, Sigma: /inverse Wishart/, s: /beam/ },
  truth: { "A[1,1]": 0.4, "A[1,2]": 0, "A[2,1]": 0, "A[2,2]": 0.4 },
  verify: { ...BRIEF, ...MACRO_COLUMNS },
  fit: { ...SHORT, ...MACRO_COLUMNS },
  compare: MACRO_COLUMNS,
  scoreFrom: "2005-05",
  inspect: ({ forecast }) => expect(forecast.missing.at(-1).date).toBe("2005-10"),
});

journey({
  model: "switching-factor",
  rival: { text: INDEPENDENT_CELLS },
  data: factorData(70),
  kernels: { f: /banded/, lambda: /normal/, s: /backward and a forward filter/ },
  truth: { "lambda[2]": 0.8, "lambda[4]": 1.2, "mu[1]": -1.5, "mu[2]": 1, phi: 0.4, b: 1 },
  verify: BRIEF,
  fit: SHORT,
  forecast: { future: { spread: [0, 1, -1] } },
  scoreFrom: 66,
});

test.each(["lambda[1] = 1", "lambda[1] ~ Normal(0, sd: 1) in (0, inf)"])(
  "with %s, no chain starts with the factor upside down",
  (anchor) => {
    const source = readFileSync(inRepository("test/crosses/models/switching-factor.stk"), "utf8");
    const module = compile(source.replace("lambda[1] = 1", anchor));
    const data = dataOf(factorData(120));
    const loadings = range(16).map((chain) => {
      const sampler = module.createSampler(data, new Random(1, chain));
      sampler.initialise(chain);
      for (let sweep = 0; sweep < 10; sweep++) sampler.sweep(true);
      return sampler.read("lambda")[3];
    });
    expect(Math.min(...loadings)).toBeGreaterThan(0);
  },
);
