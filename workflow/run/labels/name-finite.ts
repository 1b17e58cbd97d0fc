import type { Tally } from "./aligner.js";
import { matchLabels, type Profile } from "./matching.js";
import { namedDraw, sortRegimes, type NamedDraw, type Naming } from "./naming.js";
import type { LabelPlan } from "./plan.js";
import type { LabelRecord } from "./recorder.js";

/** Matches each chain's regimes with those of the chains before it, then fixes their order. */
export function nameFinite(plan: LabelPlan, records: LabelRecord[], drawCount: number): Naming {
  const { sites, set } = plan;
  const tallies = records.map((record) => record.tally!);
  const size = tallies[0].orders.length / drawCount;
  const identity = new Int32Array(size).map((_, regime) => regime);
  const pooled = Array.from(identity, () => new Float64Array(sites));
  const draws: NamedDraw[] = [];

  tallies.forEach((tally, chain) => {
    const order =
      set.exchangeable && chain > 0
        ? matchChain(tally, drawCount, pooled, chain * drawCount, tallies[0].profile)
        : identity;
    order.forEach((own, regime) => {
      const counts = pooled[regime];
      for (let site = 0; site < sites; site++) counts[site] += tally.counts[own * sites + site];
    });
    for (let draw = 0; draw < drawCount; draw++) {
      const regimeOf = new Int32Array(size);
      order.forEach((own, regime) => (regimeOf[tally.orders[draw * size + own]] = regime));
      draws.push(namedDraw(records, chain, draw, regimeOf));
    }
  });

  const order = set.exchangeable ? sortRegimes(plan, draws, size) : [...identity];
  const probabilities = order.map((old) => pooled[old].map((count) => count / draws.length));
  return { regimes: size, draws, probabilities };
}

function matchChain(
  { counts, profile }: Tally,
  draws: number,
  pooled: Float64Array[],
  pooledDraws: number,
  reference: Profile,
): Int32Array {
  const size = pooled.length;
  const siteCount = pooled[0].length;
  const sites = new Float64Array(size);
  const overlap = new Float64Array(size * size);
  for (let own = 0; own < size; own++) {
    for (let site = 0; site < siteCount; site++) {
      const probability = counts[own * siteCount + site] / draws;
      if (probability === 0) continue;
      sites[own] += probability;
      for (let regime = 0; regime < size; regime++) {
        overlap[own * size + regime] += (probability * pooled[regime][site]) / pooledDraws;
      }
    }
  }
  return matchLabels({ sites, overlap, values: profile.centres }, reference);
}
