import type { ModelData } from "../../runtime/sampler.js";
import { checkWhole } from "../base/check-whole.js";
import { cellsIn, requireAtMost } from "../base/limits.js";
import type { RunOptions } from "./types.js";
import { drawsFor } from "./windows.js";
import { UserError } from "../base/user-error.js";
import { LEAST_ESS } from "../diagnostics/convergence.js";

export type Method = "mcmc" | "smc" | "map";

export interface SamplingOptions {
  /** With "smc", each chain is a sequential pass from the prior. "map" gives a point estimate. */
  method?: Method;
  /** With "map": how many searches are made, each from a start of its own. */
  restarts?: number;
  /** Multiplies the population of such a pass. */
  effort?: number;
  chains?: number;
  /** Sweeps a chain in which kernels tune themselves, and which are thrown away. */
  warmup?: number;
  /** Draws kept a chain. Without `ess`, this or `thin` fixes the run's length. */
  draws?: number;
  /** Sweeps for each draw that is kept. */
  thin?: number;
  /** Runs on until R-hat is at most 1.01 and every effective sample size is at least this. */
  ess?: number;
  /** Where such a run gives up: sweeps a chain, warm-up included. */
  maxSweeps?: number;
  seed?: number;
  /** Latent paths whose every draw is kept. */
  save?: string[];
}

export const DEFAULTS = {
  chains: 4,
  warmup: 1000,
  draws: 1000,
  thin: 1,
  ess: LEAST_ESS,
  seed: 1,
  restarts: 10,
} as const;

/** After a pass the warm-up has only the kernels to tune, and a few more sweeps add little to its cost. */
const AFTER_PASS = { warmup: 200, thin: 4 };

/** The default limit is `work / (cells + overhead)` sweeps, in whole steps, and at most `most`. */
const LIMIT = { work: 6e7, overhead: 1000, step: 1000, most: 50_000 };

const SWEEPS_OF_A_SEARCH = 2000;
const MOST_RESTARTS = 100_000;
const OF_SAMPLING_ALONE = ["chains", "warmup", "draws", "thin", "ess", "effort"] as const;

/** Whether the run goes on until it converges, rather than for a fixed length. */
function hasTarget({ method, ess, draws, thin }: SamplingOptions): boolean {
  if (method === "smc") return false;
  return ess !== undefined || (draws === undefined && thin === undefined);
}

export function checkedMethod(method: string = "mcmc"): Method {
  if (method === "mcmc" || method === "smc" || method === "map") return method;
  throw new UserError(
    `--method ${method} is not one of Stickle's methods.`,
    "Use --method mcmc, which is the default, --method smc or --method map.",
  );
}

/** The estimate is recorded as one draw of one chain. */
function searchOptions(given: SamplingOptions): RunOptions {
  const {
    restarts = DEFAULTS.restarts,
    maxSweeps = SWEEPS_OF_A_SEARCH,
    seed = DEFAULTS.seed,
  } = given;
  const idle =
    OF_SAMPLING_ALONE.find((name) => given[name] !== undefined) ??
    (given.save?.length ? "save" : undefined);
  if (idle) {
    throw new UserError(
      `--${idle} does not apply to --method map, which makes no draws.`,
      "Leave it out. A search is sized by --restarts and --max-sweeps, and always writes its labels.",
    );
  }
  checkWhole("restarts", restarts, 1);
  checkWhole("max-sweeps", maxSweeps, 1);
  requireAtMost("--restarts", restarts, MOST_RESTARTS);
  return {
    chains: 1,
    warmup: 0,
    draws: 1,
    thin: 1,
    seed,
    threads: 1,
    save: [],
    map: { restarts, maxSweeps },
  };
}

export function withDefaults(given: SamplingOptions, threads: number, data: ModelData): RunOptions {
  if (given.method === "map") return searchOptions(given);
  if (given.restarts !== undefined) {
    throw new UserError(
      "--restarts belongs to --method map, and this run samples the posterior.",
      "Leave it out, or add --method map for a point estimate.",
    );
  }
  const isSequential = checkedMethod(given.method) === "smc";
  const {
    chains = DEFAULTS.chains,
    warmup = isSequential ? AFTER_PASS.warmup : DEFAULTS.warmup,
    draws = DEFAULTS.draws,
    thin = isSequential ? AFTER_PASS.thin : DEFAULTS.thin,
    ess = DEFAULTS.ess,
    seed = DEFAULTS.seed,
    save = [],
  } = given;
  const options = { chains, warmup, draws, thin, seed, threads: Math.min(threads, chains), save };
  if (isSequential) {
    if (given.ess === undefined && given.maxSweeps === undefined)
      return { ...options, smc: { effort: given.effort ?? 1 } };
    throw new UserError(
      "--ess and --max-sweeps do not apply to --method smc, whose accuracy is settled by its pass.",
      "Leave them out. For more accuracy raise --effort, and --draws or --thin with it.",
    );
  }
  if (given.effort !== undefined) {
    throw new UserError(
      "--effort sizes the population of --method smc, and this run is by MCMC.",
      "Leave it out, or ask for a longer run with --ess.",
    );
  }
  if (hasTarget(given)) {
    const maxSweeps = given.maxSweeps ?? defaultLimit(ess, options, data);
    return { ...options, target: { ess, maxSweeps } };
  }
  if (given.maxSweeps === undefined) return options;
  throw new UserError(
    "--max-sweeps has nothing to limit, since --draws or --thin fixes the run's length.",
    `Leave it out, or add --ess ${DEFAULTS.ess} to run on until the chains converge.`,
  );
}

function defaultLimit(ess: number, options: RunOptions, data: ModelData): number {
  const affordable = Math.min(LIMIT.most, LIMIT.work / (cellsIn(data) + LIMIT.overhead));
  const sweeps =
    Math.floor((affordable * Math.max(1, ess / DEFAULTS.ess)) / LIMIT.step) * LIMIT.step;
  return options.warmup + Math.max(sweeps, drawsFor(ess, options) * options.thin);
}
