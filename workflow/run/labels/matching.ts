import { bestAssignment } from "./assignment.js";

/** So wide that shares tell a full regime from an empty one, and do little else. */
const SHARE_SCALE = 0.3;

export interface Profile {
  /** How much overlap counts against the log density of the parameters. */
  overlapWeight: number;
  /** Where each regime's parameters usually lie, by regime and then by value. */
  centres: Float64Array;
  scales: Float64Array;
}

/** The labels of one draw, or of one chain, to be matched with the regimes of a reference. */
interface Candidate {
  /** By label, the number of sites that it holds. */
  sites: Float64Array;
  /** By label and then by regime, the reference's probabilities summed over the label's sites. */
  overlap: Float64Array;
  /** By label and then by value. */
  values: Float64Array;
}

/**
 * Entry k of the result is the label that becomes regime k. Overlap counts only in so far as it
 * exceeds chance, so the parameters decide for an empty label, for one with few sites, and where
 * every site is as likely to be in one regime as in another.
 */
export function matchLabels({ sites, overlap, values }: Candidate, profile: Profile): Int32Array {
  const size = sites.length;
  const width = values.length / size;
  const allSites = sites.reduce((total, count) => total + count, 0);
  // A share of very few sites is coarse.
  const shareScale = SHARE_SCALE + 1 / allSites;
  const scores = new Float64Array(size * size);
  for (let regime = 0; regime < size; regime++) {
    let regimeSites = 0;
    for (let label = 0; label < size; label++) regimeSites += overlap[label * size + regime];
    for (let label = 0; label < size; label++) {
      const excess = overlap[label * size + regime] - (sites[label] * regimeSites) / allSites;
      let score = sites[label] > 0 ? (profile.overlapWeight * excess) / Math.sqrt(sites[label]) : 0;
      score -= penalty((sites[label] - regimeSites) / allSites, shareScale);
      for (let value = 0; value < width; value++) {
        const at = regime * width + value;
        score -= penalty(values[label * width + value] - profile.centres[at], profile.scales[at]);
      }
      scores[label * size + regime] = score;
    }
  }
  return bestAssignment(scores, size);
}

/** Student's t with 3 degrees of freedom, since an empty regime draws from a prior that may be vague. */
function penalty(deviation: number, scale: number): number {
  const squared = (deviation / scale) ** 2;
  return Number.isNaN(squared) ? 0 : 2 * Math.log1p(Math.min(squared, 1e300) / 3);
}
