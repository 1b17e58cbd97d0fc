import { join } from "node:path";
import { SIM_I, sampleOf } from "../../reproduce/hdp-flow/designs.js";
import { bundledFlow, heldOut } from "../../reproduce/hdp-flow/trial.js";
import type { Session } from "../session.js";
import { under, type Lines } from "../table.js";

/** The paper's 650 sequences. */
const SEQUENCES = { train: 520, test: 130 };
const PUBLISHED_ERROR = 0.14;
const MOST_MINUTES = 10;

export async function* flow(session: Session): Lines {
  const train = sampleOf(SIM_I, SEQUENCES.train, 1);
  const test = sampleOf(SIM_I, SEQUENCES.test, 2);
  const length = { chains: 1, warmup: session.length(100), draws: session.length(20) };
  const out = join(session.scratch, "flow");
  const { hamming, fitSeconds, scoreSeconds } = await heldOut(bundledFlow(), train, test, {
    ...length,
    out,
  });
  yield under("Flow, Sim I: held-out Hamming error", hamming, PUBLISHED_ERROR);
  const minutes = (fitSeconds + scoreSeconds) / 60;
  yield under("Flow, Sim I: CPU minutes to fit and score (paper: 240)", minutes, MOST_MINUTES);
}
