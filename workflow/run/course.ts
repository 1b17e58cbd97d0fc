import type { SamplerModule } from "../../runtime/sampler.js";
import type { Dataset } from "../data/types.js";
import { convergence, FEWEST_JUDGED, leastEss, RHAT_LIMIT } from "../diagnostics/convergence.js";
import { workFor } from "./chain.js";
import { combineChains, type Posterior } from "./posterior.js";
import type { ChainResult } from "./record/recording.js";
import type { Spool } from "./record/spool.js";
import type { Progress, RunOptions, Window } from "./types.js";
import { reportedVariables, type Diagnosed, type Variable } from "./variables.js";
import { endOf, firstGoal, ladder, windowSpanning } from "./windows.js";

/** How much longer one stretch may make a run. */
const GROWTH = { least: 1.1, most: 2 };
/** The variables that did worst are checked first. While one of them fails, the rest can wait. */
const SUSPECTS = 4;

/** What the chains are to reach next. A course can be taken up again from one. */
export interface Stretch {
  goal: Window;
  outlook: Pick<Progress, "totalSweeps" | "ess" | "rhat">;
  /** The variables that did worst at the last check. */
  suspects: string[];
}

export interface FinishedRun {
  posterior: Posterior;
  variables: Diagnosed[];
  /** Whether the run had a target and met it. */
  reached: boolean;
}

/** Yields each stretch and is given the chains' results. It goes by the draws, never the clock. */
export function* course(
  module: SamplerModule,
  dataset: Dataset,
  options: RunOptions,
  spool: Spool,
  from: Stretch = firstStretch(dataset, options),
): Generator<Stretch, FinishedRun, ChainResult[]> {
  const { target } = options;
  const windows = ladder(options);
  const limit = endOf(windows[windows.length - 1]);
  let { goal, outlook, suspects } = from;
  for (;;) {
    const chains = yield { goal, outlook, suspects };
    const posterior = combineChains(module, dataset, { ...options, ...goal }, chains, spool);
    const all = reportedVariables(posterior, "last");
    if (!target) return { posterior, variables: all.map(diagnose), reached: false };

    const need = (variable: Diagnosed): number => shortfall(variable, target.ess);
    const isMet = (variable: Diagnosed): boolean => need(variable) <= 1;
    const atLimit = endOf(goal) === limit;
    let variables = atLimit ? [] : all.filter(({ name }) => suspects.includes(name)).map(diagnose);
    if (variables.every(isMet)) variables = all.map(diagnose);
    // Too few draws have no diagnostics, which is not to pass them.
    const reached = variables.every(isMet) && goal.draws >= FEWEST_JUDGED;
    if (reached || atLimit) return { posterior, variables, reached };

    const worst = variables.toSorted((a, b) => need(b) - need(a) || 0).slice(0, SUSPECTS);
    suspects = worst.map(({ name }) => name);
    const span = goal.draws * goal.thin;
    const factor = need(worst[0]);
    // The estimate is noisy, and a check costs less than going too far, so go part of the way.
    const growth = Math.min(GROWTH.most, Math.max(GROWTH.least, Math.sqrt(factor)));
    goal = windowSpanning(span * growth, windows);
    outlook = {
      totalSweeps: endOf(windowSpanning(span * Math.max(growth, factor), windows)),
      ess: variables.reduce((least, each) => Math.min(least, leastEss(each) || least), Infinity),
      rhat: variables.reduce((most, each) => Math.max(most, each.disagreement || most), 1),
    };
  }
}

export function progressOf(
  chain: number,
  sweeps: number,
  { outlook }: Stretch,
  { chains, target }: RunOptions,
): Progress {
  return { chain, sweeps, chains, hasTarget: target !== undefined, ...outlook };
}

function firstStretch({ data }: Dataset, options: RunOptions): Stretch {
  const goal = firstGoal(options);
  return { goal, outlook: { totalSweeps: workFor(goal, { data, options }) }, suspects: [] };
}

function diagnose(variable: Variable): Diagnosed {
  return { ...variable, ...convergence(variable.chains) };
}

/**
 * How many times as long the run should be. The effective sample size grows with the length, and
 * R-hat's excess over 1 falls with it. A statistic that is undefined asks for nothing.
 */
function shortfall(variable: Diagnosed, ess: number): number {
  return Math.max(
    ess / leastEss(variable) || 0,
    (variable.disagreement - 1) / (RHAT_LIMIT - 1) || 0,
  );
}
