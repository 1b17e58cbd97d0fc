import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readLines } from "../../bench/csv.js";
import { timedFit } from "../commands.js";
import type { Study, Table, Tables } from "../study.js";
import { DESIGNS, type Design, simulated } from "./designs.js";

const ownModel = (name: string): string => fileURLToPath(new URL(`${name}.stk`, import.meta.url));
const listed = (values: number[]): string => values.map((value) => value.toFixed(2)).join(", ");

function named(name: string, values: number[]): [string, number][] {
  return values.map((value, at) => [`${name}[${at + 1}]`, value]);
}

/** By the summary's names, with the two regimes in this order. */
function truthOf(family: string, design: Design, order: number[]): [string, number][] {
  const inOrder = (pair: number[]): number[] => order.map((state) => pair[state]);
  const stays = inOrder(design.stay).map((stay, at): [string, number] => [
    `P[${at + 1},${at + 1}]`,
    stay,
  ]);
  if (family === "D") {
    const coefficients = [
      ...named("phi", inOrder(design.phi)),
      ...named("theta", inOrder(design.theta.flat())),
    ];
    return [...stays, ...coefficients, ["mu", 0], ["sigma", 1]];
  }
  return [
    ...stays,
    ...named("mu", inOrder(design.mean)),
    ...named("sigma", inOrder(design.variance).map(Math.sqrt)),
    ...named("phi", family === "C" ? [design.phi[0]] : []),
    ...named("theta", design.theta[0]),
  ];
}

async function lineOf(study: Study, name: string, seed: number): Promise<string[]> {
  const design = DESIGNS[name];
  const [family] = name;
  const { y, states } = simulated(design, seed);
  const model =
    family === "C" ? "switching-arma" : ownModel(family === "D" ? "dynamics" : "moving-average");
  const out = join(study.workFolder, "switching-arma");
  const { result, cpuSeconds } = await timedFit(
    model,
    { y },
    {
      set: family === "B" ? { q: 2 } : {},
      chains: 1,
      warmup: 300,
      draws: Math.ceil(700 * study.effort),
      threads: 1,
      out,
      overwrite: true,
    },
  );
  const { variables } = result.summary;
  // Nothing in design D says which regime is the first.
  const isFirstHigher = family === "D" && variables["phi[1]"].mean! > variables["phi[2]"].mean!;
  const isSwapped = family === "D" && isFirstHigher !== design.phi[0] > design.phi[1];
  const order = isSwapped ? [1, 0] : [0, 1];
  const truth = truthOf(family, design, order);
  const covered = truth.filter(
    ([own, value]) => variables[own].q05! <= value && value <= variables[own].q95!,
  );
  const verdicts = readLines(join(out, "rows.csv")).flatMap((line, row) =>
    line["s.prob.2"] ? [order[Number(Number(line["s.prob.2"]) > 0.5)] === states[row]] : [],
  );
  const thetas = family === "D" ? order : [...design.published.keys()];
  const estimates = thetas.map((at) => variables[`theta[${at + 1}]`]);
  return [
    name,
    String(design.rows),
    listed(family === "D" ? design.theta.flat() : design.theta[0]),
    listed(design.published),
    estimates.map(({ mean, sd }) => `${mean!.toFixed(2)} (${sd!.toFixed(2)})`).join(", "),
    `${covered.length} of ${truth.length}`,
    `${Math.round((100 * verdicts.filter(Boolean).length) / verdicts.length)}%`,
    Math.min(...truth.map(([own]) => variables[own].ess_bulk ?? NaN)).toFixed(0),
    cpuSeconds.toFixed(1),
  ];
}

const designs: Table = {
  header: [
    "Design",
    "Rows",
    "True theta",
    "Paper",
    "Mean (sd)",
    "Covered",
    "Classified",
    "Least ESS",
    "CPU s",
  ],
  async *lines(study) {
    for (const [at, name] of Object.keys(DESIGNS).entries())
      yield await lineOf(study, name, at + 1);
  },
};

/** Maximum likelihood estimates and standard errors, from the tests of statsmodels. */
const HAMILTON = {
  "mu[1]": "-0.36 (0.26)",
  "mu[2]": "1.16 (0.07)",
  "P[1,1]": "0.75 (0.10)",
  "P[2,2]": "0.90 (0.04)",
  sigma: "0.77",
  "phi[1]": "0.01 (0.12)",
  "phi[2]": "-0.06 (0.14)",
  "phi[3]": "-0.25 (0.11)",
  "phi[4]": "-0.21 (0.11)",
};

const hamilton: Table = {
  header: ["Parameter", "Maximum likelihood (error)", "Posterior median", "90% interval"],
  async *lines({ workFolder, effort }) {
    const { result, cpuSeconds } = await timedFit("switching-mean-ar", "hamilton_gnp", {
      bind: { y: "growth" },
      warmup: 300,
      draws: Math.ceil(2000 * effort),
      threads: 1,
      out: join(workFolder, "switching-mean-ar"),
      overwrite: true,
    });
    for (const [name, published] of Object.entries(HAMILTON)) {
      const { q05, q50, q95 } = result.summary.variables[name];
      yield [name, published, q50!.toFixed(2), `${q05!.toFixed(2)} to ${q95!.toFixed(2)}`];
    }
    yield ["CPU seconds", "", cpuSeconds.toFixed(0), ""];
  },
};

export const TABLES: Tables = {
  "switching-arma-designs": designs,
  "switching-mean-ar": hamilton,
};
