import { readFileSync } from "node:fs";
import { timed } from "../../bench/cpu.js";
import { library } from "../../bench/library.js";
import type { FitOptions, ModelInput } from "../../index.js";
import { timedFit } from "../commands.js";
import { hammingError } from "../hamming.js";
import type { Sample } from "./designs.js";

export interface Trial {
  hamming: number;
  /** A sequence's, with its Monte Carlo error. */
  nll: number;
  mcse: number;
  /** Those that are the likeliest on some held-out row. */
  regimes: number;
  fitSeconds: number;
  scoreSeconds: number;
}

const DRAWS_SCORED = 20;

export function modelAt(path: string): { name: string; text: string } {
  return { name: "model", text: readFileSync(new URL(path, import.meta.url), "utf8") };
}

/** The bundled model has the paper's settings for its first simulation, but one sequence. */
export function bundledFlow(): ModelInput {
  const { text } = modelAt("../../models/markov/hdp-flow.stk");
  return { name: "hdp-flow", text: text.replace("t in rows", "t in rows by series") };
}

/** Fits one sample, and scores and labels another. */
export async function heldOut(
  model: ModelInput,
  train: Sample,
  test: Sample,
  options: FitOptions & { out: string },
): Promise<Trial> {
  const { score } = await library();
  const fitted = await timedFit(model, train.columns, { threads: 1, overwrite: true, ...options });
  const scored = await timed(() => score(options.out, test.columns, { draws: DRAWS_SCORED }));
  const { total, sequences, rows } = scored.result;
  return {
    hamming: hammingError(test.states, rows.s),
    nll: -(total.log_score ?? -Infinity) / sequences.length,
    mcse: (total.mcse ?? NaN) / sequences.length,
    regimes: new Set(rows.s).size,
    fitSeconds: fitted.cpuSeconds,
    scoreSeconds: scored.cpuSeconds,
  };
}
