// He (2009), chapter 3.
import { join } from "node:path";
import { readLines } from "../../bench/csv.js";
import { library } from "../../bench/library.js";
import { mean } from "../../workflow/diagnostics/estimates.js";
import { timedFit } from "../commands.js";
import type { Study, Table } from "../study.js";
import { type Tilt, gridLogLikelihood } from "./grid.js";

const NAMES = ["gamma", "delta", "psi", "phi", "v"] as const;

interface Rival {
  label: string;
  model: string;
  set: Record<string, number>;
  /** Table 3.5. */
  paper: Partial<Tilt>;
  logLikelihood: number;
}

const RIVALS: Rival[] = [
  {
    label: "Plain",
    model: "tilt-volatility",
    set: { leverage: 0, tilt: 0 },
    paper: { gamma: -0.0133, delta: 0.9853, v: 0.0199 },
    logLikelihood: -6697.93,
  },
  {
    label: "Leverage",
    model: "tilt-volatility",
    set: { tilt: 0 },
    paper: { gamma: -0.0144, delta: 0.9841, psi: -0.0567, v: 0.0152 },
    logLikelihood: -6627.08,
  },
  {
    label: "Tilt",
    model: "tilt-volatility",
    set: {},
    paper: { gamma: -0.0267, delta: 0.983, psi: -0.0759, phi: 0.0185, v: 0.017 },
    logLikelihood: -6614.37,
  },
  {
    label: "EGARCH",
    model: "egarch",
    set: {},
    paper: { gamma: -0.139, delta: 0.9848, psi: -0.0721, phi: 0.1666 },
    logLikelihood: -6687.63,
  },
];

function demeanedReturns({ dataFolder }: Study): number[] {
  const returns = readLines(join(dataFolder, "sp500_daily.csv"))
    .filter(({ date }) => date >= "1962-07-04" && date < "1988")
    .map(({ ret }) => Number(ret));
  const centre = mean(returns);
  return returns.map((value) => value - centre);
}

function egarchLogLikelihood(
  y: readonly number[],
  { gamma, delta, psi, phi }: Tilt,
  start: number,
): number {
  let l = start;
  let total = 0;
  for (const value of y) {
    const e = value * Math.exp(-l / 2);
    total -= (Math.log(2 * Math.PI) + l + e * e) / 2;
    l = gamma + delta * l + psi * e + phi * Math.abs(e);
  }
  return total;
}

export const estimates: Table = {
  header: ["Model", "", ...NAMES, "Gain", "Least ESS", "CPU seconds"],
  async *lines(study) {
    const y = demeanedReturns(study);
    const length = { chains: 1, warmup: 500, draws: Math.ceil(1000 * study.effort) };
    const out = join(study.workFolder, "tilt-volatility");
    let plain: number | undefined;
    for (const { label, model, set, paper, logLikelihood } of RIVALS) {
      const { result, cpuSeconds } = await timedFit(
        model,
        { y },
        { ...length, set, threads: 1, out, overwrite: true },
      );
      const { variables } = result.summary;
      const centre: Tilt = { gamma: 0, delta: 0, psi: 0, phi: 0, v: 0 };
      const present = NAMES.filter((name) => name in paper);
      for (const name of present) centre[name] = variables[name].mean ?? NaN;
      const ours = variables.start
        ? egarchLogLikelihood(y, centre, variables.start.mean ?? NaN)
        : gridLogLikelihood(y, centre);
      plain ??= ours;
      const published = NAMES.map((name) => paper[name]?.toFixed(4) ?? "");
      yield [
        label,
        "Paper",
        ...published,
        (logLikelihood - RIVALS[0].logLikelihood).toFixed(1),
        "",
        "",
      ];
      const found = NAMES.map((name) =>
        name in paper ? `${centre[name].toFixed(4)} (${variables[name].sd?.toFixed(4)})` : "",
      );
      const least = Math.min(...present.map((name) => variables[name].ess_bulk ?? NaN));
      yield [
        "",
        "Here",
        ...found,
        (ours - plain).toFixed(1),
        least.toFixed(0),
        cpuSeconds.toFixed(0),
      ];
    }
  },
};

/** The second set of the simulation, and the root mean squared errors of table 3.3. */
const TRUTH: Tilt = { gamma: -0.1, delta: 0.95, psi: -0.2, phi: 0.1, v: 0.05 };
const ERRORS: Tilt = { gamma: 0.0576, delta: 0.0136, psi: 0.0687, phi: 0.0856, v: 0.0443 };

export const recovery: Table = {
  header: ["Parameter", "Truth", "Mean estimate", "Paper's RMSE", "RMSE", "In the 90% interval"],
  async *lines(study) {
    const { fit, simulate } = await library();
    const count = Math.ceil(15 * study.effort);
    const out = join(study.workFolder, "tilt-recovery");
    const options = { chains: 1, warmup: 300, draws: 500, threads: 1, out, overwrite: true };
    const fits = [];
    for (let seed = 1; seed <= count; seed++) {
      const { data } = await simulate("tilt-volatility", { rows: 1500, given: { ...TRUTH }, seed });
      fits.push((await fit("tilt-volatility", data, options)).summary.variables);
    }
    for (const name of NAMES) {
      const truth = TRUTH[name];
      const each = fits.map((variables) => variables[name]);
      const means = each.map((one) => one.mean ?? NaN);
      const error = Math.sqrt(mean(means.map((value) => (value - truth) ** 2)));
      const hits = each.filter(({ q05, q95 }) => (q05 ?? NaN) <= truth && truth <= (q95 ?? NaN));
      const figures = [mean(means), ERRORS[name], error].map((value) => value.toFixed(3));
      yield [name, String(truth), ...figures, `${hits.length} of ${count}`];
    }
  },
};
