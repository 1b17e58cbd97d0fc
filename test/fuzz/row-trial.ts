import { Random, type ModelData, type SamplerModule } from "../../runtime/index.js";
import { runBacktest } from "../../workflow/sequential/backtest.js";
import { modelledRows, select, wholeCoverage } from "../../workflow/sequential/coverage.js";
import { runEvidence } from "../../workflow/sequential/evidence-pass.js";
import { poolEvidence } from "../../workflow/sequential/pooling.js";
import { evenness, logMeanExp } from "../../workflow/sequential/weights.js";
import { compile } from "../support/sampler.js";
import { simulatedData } from "./data.js";
import { type Failure, Fault, failureOf } from "./failure.js";
import type { Case } from "./generate/model.js";

const ROWS = 3;
const PRIOR_DRAWS = 3000;
const FEWEST_EFFECTIVE = 100;
const REPLICATES = [0, 1, 2, 3, 4, 5, 6, 7];
const ERRORS_ALLOWED = 6;

/** The mean likelihood over whole simulations from the prior, which take no row by itself. */
function plainEvidence(module: SamplerModule, data: ModelData, seed: number) {
  const sampler = module.createSampler(data, new Random(seed, 102));
  const held = new Set(Object.keys(data.series));
  const logs = Float64Array.from({ length: PRIOR_DRAWS }, () => {
    sampler.simulate(held);
    return sampler.logLikelihood();
  });
  const value = logMeanExp(logs);
  const effective = PRIOR_DRAWS * evenness(logs.map((log) => Math.exp(log - value)));
  return effective >= FEWEST_EFFECTIVE ? { value, mcse: 1 / Math.sqrt(effective) } : undefined;
}

function expectFiniteScores(module: SamplerModule, data: ModelData, seed: number): void {
  const { lagRows, series, source } = module.description;
  // Data with a distribution of their own at the first row may rule out a later start.
  const mayRoll = !series.some(({ name }) => source.includes(`${name}[first]`));
  const modelled = modelledRows(data, lagRows);
  const dates = Int32Array.from({ length: data.rows }, (_, row) => row);
  const cells = [{ series: series.find((one) => one.modelled)!.name, position: 0 }];
  const task = { data, dates, cells, refit: false, effort: 0.05 };
  for (const scheme of [{ horizon: 1, window: mayRoll ? 4 : undefined }, { horizon: 2 }]) {
    // As in compare, the first forecast needs a row to train on.
    const firstScored = modelled[Math.max(modelled.length - 2, scheme.horizon)];
    if (firstScored === undefined) continue;
    const whole = {
      kind: "backtest" as const,
      ...task,
      ...scheme,
      firstScored,
      seed,
      replicate: 0,
    };
    const { rows } = runBacktest(module, whole, () => {});
    if (rows.some(({ logDensity }) => Number.isNaN(logDensity)))
      throw new Fault("score", "A log predictive density is NaN.");
  }
}

/** Takes the model row by row. `onJudged` hears if its evidence could be held to a plain estimate. */
export function tryByRow(example: Case, onJudged: () => void = () => {}): Failure | undefined {
  return failureOf((enter) => {
    const module = compile(example.source, { without: example.without });
    const { lagRows, rowOrder, series } = module.description;
    if (rowOrder.obstacle || !series.some(({ modelled }) => modelled)) return;
    enter("backtest");
    expectFiniteScores(module, simulatedData(module, example), example.seed);

    enter("evidence");
    const whole = simulatedData(module, { ...example, missing: 0 });
    const firstRows = wholeCoverage(whole, lagRows)
      .slice(0, 1)
      .map(({ from, to }) => ({ from, to: Math.min(to, from + ROWS) }));
    const { data } = select(whole, firstRows, lagRows);
    const plain = plainEvidence(module, data, example.seed);
    if (!plain) return;
    const freed = compile(example.source, { without: example.without, freePaths: true });
    const task = { kind: "evidence" as const, data, effort: 0.03, seed: example.seed };
    const passes = REPLICATES.map((replicate) =>
      runEvidence(freed, { ...task, replicate }, () => {}),
    );
    const { value, mcse } = poolEvidence(passes.map(({ logEvidence }) => logEvidence));
    onJudged();
    if (!(Math.abs(value - plain.value) < ERRORS_ALLOWED * Math.hypot(mcse, plain.mcse)))
      throw new Fault(
        "evidence",
        `It is ${value} (${mcse}), against ${plain.value} (${plain.mcse}).`,
      );
  });
}
