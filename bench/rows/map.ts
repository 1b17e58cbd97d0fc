import { DEFAULTS } from "../../workflow/run/sampling-options.js";
import { average, classified, gibbs, search, type Outcome } from "../clustering.js";
import { built } from "../library.js";
import type { Session } from "../session.js";
import { compare, figure, verdict, type Line, type Lines } from "../table.js";

const MODEL = "dp-mixture-diagonal";
const TARGET = 20;
/** An NMI this close to Gibbs's counts as reaching it. */
const SLACK = 0.01;
const WARMING = { sweeps: 100, restarts: 30 };

function race(measure: string, ours: Outcome, theirs: Outcome, quality: number): Line {
  const line = compare({
    measure: `${measure}: CPU ms`,
    ours: 1000 * ours.cpuSeconds,
    peer: `Gibbs, ${figure(theirs.sweeps)} sweeps`,
    theirs: 1000 * theirs.cpuSeconds,
    better: "lower",
    target: TARGET,
  });
  return {
    ...line,
    ours: `${line.ours} (${figure(ours.sweeps)} sweeps, NMI ${ours.nmi.toFixed(2)})`,
    verdict: verdict(line.verdict === "met" && ours.nmi >= quality - SLACK),
  };
}

export async function* map(session: Session): Lines {
  const { createSampler, Random } = await built(MODEL, { method: "map" });
  const { chains, warmup, draws, restarts } = DEFAULTS;
  session.notes.add(
    `MAP: ${MODEL}, warm samplers on one thread. Gibbs's quality is the mean NMI of its kept draws. ` +
      `"Default fit" is ${restarts} restarts against ${chains} chains at their shortest. ` +
      `"First arrival" is one restart against a chain's first draw within ${SLACK} of that quality, ` +
      "which only the true classes can pick out. MAP must come as close for a target to be met.",
  );
  for (const name of ["wine", "iris"] as const) {
    const { data, truth } = classified(name);
    const sampler = createSampler(data, new Random(1));
    gibbs(sampler, "z", truth, WARMING.sweeps, 0);
    search(sampler, "z", truth, WARMING.restarts);

    const length = session.length(warmup + draws);
    const runs = Array.from({ length: chains }, (_, chain) =>
      gibbs(sampler, "z", truth, length, chain),
    );
    const { nmi: quality, ...each } = average(runs);
    const whole = {
      ...each,
      nmi: quality,
      sweeps: chains * length,
      cpuSeconds: chains * each.cpuSeconds,
    };
    const arrivals = runs.map((run) => run.draws.find(({ nmi }) => nmi >= quality - SLACK) ?? run);
    const searches = (count: number): Outcome =>
      average(Array.from({ length: restarts }, () => search(sampler, "z", truth, count)));
    const best = searches(restarts);
    const peer = `Gibbs: ${quality.toFixed(2)}`;
    yield { measure: `MAP on ${name}: NMI`, ours: best.nmi.toFixed(2), peer };
    yield race(
      `MAP on ${name}, default fit`,
      { ...best, sweeps: restarts * best.sweeps },
      whole,
      quality,
    );
    yield race(`MAP on ${name}, first arrival`, searches(1), average(arrivals), quality);
  }
}
