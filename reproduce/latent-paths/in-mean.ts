// Hou (2017), chapter 3.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { timed } from "../../bench/cpu.js";
import { readLines } from "../../bench/csv.js";
import { built, seriesData } from "../../bench/library.js";
import { Random, type SamplerModule } from "../../runtime/index.js";
import { mean, variance } from "../../workflow/diagnostics/estimates.js";
import { timedFit } from "../commands.js";
import { type Study, type Table, withError } from "../study.js";

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

type Inflation = { date: string[]; y: number[] };

function unitedStates({ dataFolder }: Study): Inflation {
  const lines = readLines(join(dataFolder, "us_macro_quarterly.csv")).filter(
    ({ date }) => date < "2015",
  );
  return {
    date: lines.map(({ date }) => date),
    y: lines.map((line) => Number(line.cpi_inflation)),
  };
}

/** 400 times the log change of the quarter's mean price. */
function canada({ dataFolder }: Study): Inflation {
  const months = readLines(join(dataFolder, "canada_cpi_monthly.csv")).filter(
    ({ date }) => date >= "1960-04" && date < "2015",
  );
  const starts = months.filter((_, at) => at % 3 === 0);
  const levels = starts.map((_, at) =>
    mean(months.slice(3 * at, 3 * at + 3).map(({ cpi }) => Number(cpi))),
  );
  return {
    date: starts.slice(1).map(({ date }) => date),
    y: levels.slice(1).map((level, at) => 400 * Math.log(level / levels[at])),
  };
}

/**
 * The rivals differ from the model only in the prior of the jumps. So the ratio of a rival's evidence
 * to the model's is the posterior mean of the ratio of those priors, which these lines define.
 */
function withRatios(rows: number): string {
  return `${readFileSync(beside("../../models/volatility/volatility-in-mean.stk"), "utf8")}
n = sum(jump[t] for t)
log_prior = n * log(0.01) + (${rows} - n) * log(0.99)
without_jumps = if n == 0 then exp(-log_prior) else 0
with_shared = exp(log(99) + lgamma(1 + n) + lgamma(${99 + rows} - n) - lgamma(${100 + rows}) - log_prior)
`;
}

/** Tables 3.1 to 3.3. */
const PAPER: Record<string, Record<string, string>> = {
  US: {
    v_level: "0.079 (0.029)",
    v_h: "0.067 (0.019)",
    v_drift: "0.012 (0.006)",
    v_jump: "9.899 (3.361)",
    jumps: "1981Q3 0.45, 2008Q3 0.94",
    without_jumps: "-4.5",
    with_shared: "0.6",
  },
  Canada: { jumps: "1991Q2 0.78", without_jumps: "0.0", with_shared: "-0.2" },
};
const RIVALS = { without_jumps: "no jumps", with_shared: "a shared chance" };

function likeliestJumps(folder: string): string {
  const quarterOf = (date: string): string =>
    `${date.slice(0, 4)}Q${Math.ceil(Number(date.slice(5, 7)) / 3)}`;
  return readLines(join(folder, "rows.csv"))
    .toSorted((a, b) => Number(b["jump.mean"]) - Number(a["jump.mean"]))
    .slice(0, 4)
    .map((line) => `${quarterOf(line.date)} ${Number(line["jump.mean"]).toFixed(2)}`)
    .toSorted()
    .join(", ");
}

export const inflation: Table = {
  header: ["Country", "Quantity", "Paper", "Here"],
  async *lines(study) {
    for (const [country, data] of Object.entries({
      US: unitedStates(study),
      Canada: canada(study),
    })) {
      const length = { chains: 2, warmup: 500, draws: Math.ceil(5000 * study.effort) };
      const out = join(study.workFolder, "volatility-in-mean");
      const { result, cpuSeconds } = await timedFit({ text: withRatios(data.y.length) }, data, {
        ...length,
        threads: 1,
        out,
        overwrite: true,
      });
      const paper = PAPER[country];
      const { variables } = result.summary;
      for (const name of Object.keys(paper).filter((key) => key.startsWith("v_"))) {
        const [centre, sd] = [variables[name].mean, variables[name].sd].map((x) => x?.toFixed(3));
        yield [country, `${name}, mean (sd)`, paper[name], `${centre} (${sd})`];
      }
      yield [country, "Likeliest jumps", paper.jumps, likeliestJumps(out)];
      for (const [name, label] of Object.entries(RIVALS)) {
        const [ratio, error] = [variables[name].mean ?? NaN, variables[name].mcse ?? NaN];
        yield [
          country,
          `Gain with ${label} (error)`,
          paper[name],
          withError(Math.log(ratio), error / ratio),
        ];
      }
      yield [country, "CPU seconds", "-", cpuSeconds.toFixed(0)];
    }
  },
};

const WARMUP = 30;
const DRAWS = 70;

/** The posterior chance that the middle row, whose mean was raised, is a jump. */
function chanceOfJump(module: SamplerModule, rows: number, seed: number): number {
  const random = new Random(seed, 0);
  const middle = rows / 2 - 1;
  const values = Float64Array.from({ length: rows }, () => 0.1 * random.normal());
  values[middle] += 0.5;
  const sampler = module.createSampler(seriesData(values), random);
  sampler.initialise(0);
  let jumps = 0;
  for (let sweep = 0; sweep < WARMUP + DRAWS; sweep++) {
    sampler.sweep(sweep < WARMUP);
    if (sweep >= WARMUP) jumps += sampler.read("jump")[middle];
  }
  return jumps / DRAWS;
}

export const loneJump: Table = {
  header: ["Chance of a jump", "Rows", "Paper", "Here (error)", "CPU seconds"],
  async *lines(study) {
    const count = Math.ceil(300 * study.effort);
    for (const shared of [1, 0]) {
      const module = await built(beside("lone-jump.stk"), { set: { shared } });
      for (const [rows, paper] of [
        [500, "about 0.70"],
        [5000, "about 0.55"],
      ] as const) {
        const { result, cpuSeconds } = await timed(async () =>
          Array.from({ length: count }, (_, seed) => chanceOfJump(module, rows, seed + 1)),
        );
        const ours = withError(mean(result), Math.sqrt(variance(result) / count));
        const labels = shared ? ["Shared", paper] : ["Each row's own", "higher, and flat"];
        yield [labels[0], String(rows), labels[1], ours, cpuSeconds.toFixed(0)];
      }
    }
  },
};
