import { join } from "node:path";
import { median } from "../chain.js";
import { inTurn } from "../child.js";
import { stanModel } from "../peers.js";
import type { Session } from "../session.js";
import { fitUsage } from "../stickle.js";
import { compare, under, type Lines } from "../table.js";

const ONE_DRAW = { chains: 1, warmup: 0, draws: 1 };

export async function* firstDraw(session: Session): Lines {
  const runs = await inTurn(session.seeds, async (index) => {
    const cache = join(session.scratch, `empty-cache-${index}`);
    const cold = await fitUsage(session, "w1", ONE_DRAW, cache);
    return { cold, cached: await fitUsage(session, "w1", ONE_DRAW, cache) };
  });
  yield compare({
    measure: "W1: CPU seconds from model text to first draw",
    ours: median(runs.map(({ cold }) => cold.cpuSeconds)),
    peer: "Stan compiling",
    theirs: (await stanModel(session))?.seconds,
    better: "lower",
    target: 30,
  });
  const cached = median(runs.map((run) => run.cached.wallSeconds));
  yield under("W1: seconds to first draw, from the cache", cached, 1);
}

export async function* memory(session: Session): Lines {
  const sweeps = session.length(1000);
  const options = { chains: 4, threads: 4, warmup: sweeps, draws: sweeps };
  const usage = await fitUsage(session, "flagship", options, join(session.scratch, "empty-cache"));
  yield under("Flagship: peak MB of four chains at once", usage.peakMegabytes, 500);
}

export async function* threads(session: Session): Lines {
  // Fills the cache, so that neither run compiles.
  await fitUsage(session, "w1", ONE_DRAW);
  const options = { chains: 4, warmup: session.length(20_000), draws: session.length(1000) };
  const [one, two] = await inTurn(2, (index) =>
    fitUsage(session, "w1", { ...options, threads: index + 1 }),
  );
  yield compare({
    measure: "W1: seconds for four chains on two threads",
    ours: two.wallSeconds,
    peer: "one thread",
    theirs: one.wallSeconds,
    better: "lower",
    target: 1.8,
  });
}
