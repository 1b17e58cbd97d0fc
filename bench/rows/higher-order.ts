import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { LAGS, simulated } from "../../reproduce/higher-order/design.js";
import { library } from "../library.js";
import type { Session } from "../session.js";
import { commandUsage, flagsOf } from "../stickle.js";
import { figure, verdict, type Lines } from "../table.js";

const MODEL = "higher-order-hmm";
const ROWS = 500;
const MOST_SECONDS = 60;
const PAPER_SECONDS = 30 * 60;

/** The run of Sarkar and Dunson (2018): 5,000 sweeps, of which the last 3,000 are thinned by 5. */
export async function* higherOrder(session: Session): Lines {
  const { compile, summary } = await library();
  // This fills the cache, so that the fit does not compile.
  await compile(MODEL, { format: "javascript" });
  const [warmup, draws, thin] = [session.length(2000), session.length(600), 5];
  const options = { chains: 1, threads: 1, warmup, draws, thin, seed: 1 };
  const flags = flagsOf(options);
  const file = join(session.scratch, "higher-order.csv");
  writeFileSync(file, `y\n${simulated(LAGS.D, ROWS, 1).y.join("\n")}\n`);
  session.notes.add(
    `Higher order: ${MODEL} from start to exit, on ${ROWS} simulated rows. The paper's time is on its own laptop, in MATLAB.`,
  );
  const usage = await commandUsage(session, [MODEL, file, ...flags]);
  yield {
    measure: `Higher order: seconds for ${figure(warmup + draws * thin)} sweeps`,
    ours: figure(usage.wallSeconds),
    peer: `Sarkar and Dunson: ${figure(PAPER_SECONDS)}`,
    target: `under ${MOST_SECONDS}`,
    verdict: verdict(usage.wallSeconds < MOST_SECONDS),
  };
  yield { measure: "Higher order: peak MB", ours: figure(usage.peakMegabytes) };
  const found = Object.entries(summary(usage.folder).variables)
    .filter(([name, { mean }]) => name.startsWith("matters[") && (mean ?? 0) > 0.5)
    .map(([name]) => name.replace(/\D/g, ""));
  yield {
    measure: "Higher order: lags with a probability over a half",
    ours: found.join(", "),
    peer: `truth: ${LAGS.D.join(", ")}`,
  };
}
