import { posteriors, slowest, type Chain } from "./chain.js";
import { figure, verdict, type Line } from "./table.js";

/** Among 18 right answers, a gap this wide turns up about once in a thousand runs. */
const WIDEST_GAP = 4;
/** With fewer effective draws a standard error is both too loose and too uncertain to judge by. */
const FEWEST_DRAWS = 50;

/** Holds the posterior means of the quantities that both sides record against each other. */
export function agreement(
  title: string,
  ourChains: Chain[],
  peer: string,
  theirChains: Chain[] | undefined,
): Line {
  const measure = `${title}: posterior mean with the widest gap`;
  const target = `under ${WIDEST_GAP} MCSE`;
  if (!theirChains) return { measure, ours: "", peer: `${peer}: not installed`, target };

  const theirPosteriors = posteriors(theirChains);
  const pairs = posteriors(ourChains).flatMap((ours) => {
    const theirs = theirPosteriors.find(({ name }) => name === ours.name);
    if (!theirs) return [];
    const gap = Math.abs(ours.mean - theirs.mean) / Math.hypot(ours.mcse, theirs.mcse);
    return [{ ours, theirs, gap }];
  });
  const { ours, theirs, gap } = pairs.reduce((wide, each) => (each.gap > wide.gap ? each : wide));
  const ourEss = slowest(pairs.map((pair) => pair.ours)).ess;
  const theirEss = slowest(pairs.map((pair) => pair.theirs)).ess;
  return {
    measure: `${measure} (${ours.name})`,
    ours: `${figure(ours.mean)} (least ESS ${figure(ourEss)})`,
    peer: `${peer}: ${figure(theirs.mean)} (least ESS ${figure(theirEss)})`,
    ratio: `gap ${gap.toFixed(1)} MCSE`,
    target,
    verdict: Math.min(ourEss, theirEss) < FEWEST_DRAWS ? "inconclusive" : verdict(gap < WIDEST_GAP),
  };
}
