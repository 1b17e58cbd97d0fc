import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readLines, type CsvLine } from "../../bench/csv.js";
import { library } from "../../bench/library.js";
import type { DataInput, FitOptions, Summary } from "../../index.js";
import { timedFit, timedEvidence } from "../commands.js";
import { withError, type Study, type Table, type Tables } from "../study.js";
import { evidenceNear } from "./independent.js";

interface Entry {
  name: string;
  model: string;
  set?: Record<string, number>;
  paper: string;
}

const RETURNS = { bind: { y: "ret" }, from: "1995-01-03", to: "2006-12-29" };
const PASSES = { effort: 0.5, replicates: 2 };

const variant = (name: string): string => fileURLToPath(new URL(`${name}.stk`, import.meta.url));
const returnsFile = ({ dataFolder }: Study): string => join(dataFolder, "sp500_daily.csv");

async function simulated(): Promise<number[]> {
  const { data } = await (await library()).simulate(variant("simulated"), { rows: 3000, seed: 1 });
  return data.y.map(Number);
}

async function fitted(
  study: Study,
  model: string,
  data: DataInput,
  options: FitOptions = {},
): Promise<{ summary: Summary; out: string; seconds: string }> {
  const out = join(study.workFolder, "garch-breaks");
  const lengths = { warmup: 200, draws: Math.ceil(600 * study.effort) };
  const { result, cpuSeconds } = await timedFit(model, data, {
    ...lengths,
    threads: 1,
    ...options,
    out,
    overwrite: true,
  });
  return { summary: result.summary, out, seconds: cpuSeconds.toFixed(0) };
}

async function evidenceLine(
  study: Study,
  { name, model, set, paper }: Entry,
  data: DataInput,
  options: object = {},
): Promise<string[]> {
  const passes = { ...PASSES, effort: PASSES.effort * study.effort };
  const { result, cpuSeconds } = await timedEvidence(model, data, {
    ...options,
    ...passes,
    set,
    threads: 1,
  });
  return [name, paper, withError(result.log_evidence, result.mcse), cpuSeconds.toFixed(0)];
}

function estimateOf({ variables }: Summary, name: string): string {
  const { q05, q50, q95 } = variables[name];
  return `${q50?.toFixed(3)} (${q05?.toFixed(3)}, ${q95?.toFixed(3)})`;
}

function* regimeLines({ labels, variables }: Summary): Generator<[string, string]> {
  const { occupied = [], breaks = [] } = labels.s;
  const counts = occupied.map(({ count, probability }) => `${count} (${probability.toFixed(2)})`);
  yield ["Regimes (probability)", counts.join(", ")];
  yield [
    "Likeliest breaks",
    breaks
      .map(({ at }) => String(at))
      .sort()
      .join(", "),
  ];
  const worst = Math.max(...Object.values(variables).map(({ rhat }) => rhat ?? 1));
  yield ["Largest R-hat", worst.toFixed(2)];
}

/** Table 2.1. */
const SIMULATED_ESTIMATES = [
  ["c[1]", "0.2", "0.167 (0.102, 0.259)"],
  ["c[2]", "0.6", "0.580 (0.333, 0.946)"],
  ["c[3]", "0.1", "0.098 (0.055, 0.162)"],
  ["alpha", "0.1", "0.069 (0.039, 0.112)"],
  ["beta", "0.8", "0.834 (0.751, 0.898)"],
];

const simulation: Table = {
  header: ["Quantity", "Truth", "Paper", "Stickle"],
  async *lines(study) {
    const y = await simulated();
    const { summary, seconds } = await fitted(study, "garch-breaks", { y });
    for (const line of SIMULATED_ESTIMATES) yield [...line, estimateOf(summary, line[0])];
    const truths = ["3", "1001, 2001"];
    for (const [label, ours] of regimeLines(summary))
      yield [label, truths.shift() ?? "-", "-", ours];
    yield ["CPU seconds", "-", "-", seconds];
    const plain = await fitted(study, "garch", { y });
    yield ["alpha + beta, no break", "0.9", "0.973", estimateOf(plain.summary, "persistence")];

    const none = evidenceNear(y, []);
    yield ["Independent evidence, no break", "-", "-", withError(none.value, none.error)];
    const two = evidenceNear(y, [1000, 2000]);
    const share = summary.labels.s.occupied?.find(({ count }) => count === 3)?.probability ?? NaN;
    const whole = two.value - Math.log(share);
    yield ["Independent evidence, partial", "-", "-", withError(whole, two.error)];
  },
};

const SIMULATED_EVIDENCE: Entry[] = [
  { name: "No break", model: "garch", paper: "-5507.8" },
  { name: "Partial", model: "garch-breaks", paper: "-5463.0" },
  { name: "Partial, t", model: "garch-breaks-student", paper: "-5464.4" },
  { name: "Full", model: variant("full"), paper: "-5466.2" },
];

const EVIDENCE_HEADER = ["Model", "Paper", "Log evidence (error)", "CPU seconds"];

const simulatedEvidence: Table = {
  header: EVIDENCE_HEADER,
  async *lines(study) {
    const y = await simulated();
    for (const entry of SIMULATED_EVIDENCE) yield evidenceLine(study, entry, { y });
  },
};

/** Table 2.3. */
const RETURNS_EVIDENCE: Entry[] = [
  { name: "No break", model: "garch", paper: "-5254.24" },
  { name: "No break, t", model: "garch-breaks-student", set: { K: 1 }, paper: "-5234.92" },
  { name: "Partial", model: "garch-breaks", paper: "-5231.25" },
  { name: "Partial, t", model: "garch-breaks-student", paper: "-5225.46" },
  { name: "Partial, jumps", model: variant("jumps"), paper: "-5227.26" },
  { name: "Full", model: variant("full"), paper: "-5228.40" },
  { name: "Full, t", model: variant("full-t"), paper: "-5228.41" },
];

const returnsEvidence: Table = {
  header: EVIDENCE_HEADER,
  async *lines(study) {
    for (const entry of RETURNS_EVIDENCE)
      yield evidenceLine(study, entry, returnsFile(study), RETURNS);
  },
};

/** For each later regime, the day from which the filter holds it likelier than not to have been reached. */
function filteredBreaks(folder: string): string {
  const lines = readLines(join(folder, "filtered.csv"));
  const chanceBefore = (line: CsvLine, regime: number): number =>
    regime > 1 ? Number(line[`s.prob.${regime - 1}`]) + chanceBefore(line, regime - 1) : 0;
  return [2, 3, 4, 5]
    .flatMap(
      (regime) =>
        lines[lines.findLastIndex((line) => chanceBefore(line, regime) > 0.5) + 1]?.date ?? [],
    )
    .join(", ");
}

/** Table 2.4. */
const RETURNS_ESTIMATES = [
  ["c[1]", "0.070"],
  ["c[2]", "0.171"],
  ["c[3]", "0.055"],
  ["alpha", "0.074"],
  ["beta", "0.892"],
];

const returns: Table = {
  header: ["Quantity", "Paper (NASDAQ)", "Stickle (S&P 500)"],
  async *lines(study) {
    const file = returnsFile(study);
    const { summary, seconds } = await fitted(study, "garch-breaks", file, RETURNS);
    for (const line of RETURNS_ESTIMATES) yield [...line, estimateOf(summary, line[0])];
    for (const [label, ours] of regimeLines(summary)) yield [label, "-", ours];
    yield ["CPU seconds of the fit", "-", seconds];
    const filter = await fitted(study, "garch-breaks", file, {
      ...RETURNS,
      method: "smc",
      effort: PASSES.effort * study.effort,
      chains: PASSES.replicates,
      warmup: 10,
      draws: 20,
    });
    yield ["Breaks as filtered", "1997-10-27, 2004-01-23", filteredBreaks(filter.out)];
    yield ["CPU seconds of the filter", "about 7,500", filter.seconds];
  },
};

const returnsIndependent: Table = {
  header: ["Model", "Log evidence (error)"],
  async *lines(study) {
    const days = readLines(returnsFile(study)).filter(
      ({ date }) => date >= RETURNS.from && date <= RETURNS.to,
    );
    const y = days.map(({ ret }) => Number(ret));
    for (const [name, dates] of [
      ["No break", []],
      ["Partial, the part with two breaks", ["1996-12-03", "2003-06-17"]],
    ] as const) {
      const guesses = dates.map((guess) => days.findIndex(({ date }) => date >= guess));
      const { value, error } = evidenceNear(y, guesses);
      yield [name, withError(value, error)];
    }
  },
};

export const TABLES: Tables = {
  "garch-breaks-simulation": simulation,
  "garch-breaks-simulation-evidence": simulatedEvidence,
  "garch-breaks-returns": returns,
  "garch-breaks-returns-evidence": returnsEvidence,
  "garch-breaks-returns-independent": returnsIndependent,
};
