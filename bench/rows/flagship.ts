import { essRate, posteriors, slowest, type Chain } from "../chain.js";
import { inTurn } from "../child.js";
import { sourceFile } from "../data.js";
import type { Session } from "../session.js";
import { runChain } from "../stickle.js";
import { compare, figure, verdict, type Lines } from "../table.js";

/** Without these rules the sampler is the textbook beam sampler. */
const MIXING_RULES = ["capped-slice", "split-merge", "relaxation", "collapsed", "label-swaps"];

/** Posterior means of IHMM-CIR-H in Table 2 of Maheu and Yang (2015). */
const PUBLISHED: Record<string, number> = {
  "occupied(s)": 7.985,
  eta: 3.81,
  alpha: 0.768,
  chi: 0.678,
  nu: 8.07e-4,
};

const LARGEST_RHAT = 1.01;
const SMALLEST_ESS = 400;

/** Chains 0 to 3, which start from 1, 3, 10 and 20 states, two at a time. */
async function fourChains(session: Session, without: string[]): Promise<Chain[]> {
  const run = (chain: number): Promise<Chain> =>
    runChain(session, "flagship", { seed: 1, chain, without });
  return (await inTurn(2, (pair) => Promise.all([run(2 * pair), run(2 * pair + 1)]))).flat();
}

export async function* flagship(session: Session): Lines {
  const chains = await fourChains(session, []);
  const quantities = posteriors(chains);
  const apart = quantities.reduce((worst, each) => (each.rhat <= worst.rhat ? worst : each));
  yield {
    measure: `Flagship: largest R-hat (${apart.name})`,
    ours: apart.rhat.toFixed(3),
    target: `at most ${LARGEST_RHAT}`,
    verdict: verdict(apart.rhat <= LARGEST_RHAT),
  };
  const { name, ess } = slowest(quantities);
  yield {
    measure: `Flagship: smallest bulk ESS (${name})`,
    ours: figure(ess),
    target: `at least ${SMALLEST_ESS}`,
    verdict: verdict(ess >= SMALLEST_ESS),
  };
  const published = sourceFile(session, "flagship") ? PUBLISHED : {};
  for (const { name, mean, mcse } of quantities) {
    yield {
      measure: `Flagship: posterior mean of ${name}`,
      ours: `${Number(mean.toPrecision(4))} (MCSE ${Number(mcse.toPrecision(2))})`,
      peer: name in published ? `Maheu and Yang: ${published[name]}` : undefined,
    };
  }

  const textbook = await fourChains(session, MIXING_RULES);
  const rhat = Math.max(...posteriors(textbook).map((each) => each.rhat));
  yield compare({
    measure: "Flagship: ESS a CPU second",
    ours: essRate(chains),
    peer: `textbook beam (R-hat ${rhat.toFixed(2)})`,
    theirs: essRate(textbook),
    better: "higher",
    target: 20,
  });
}
