// The two simulation designs of Sarkar, Bhadra and Mallick, with their true forecast densities.
import { Random, drawCategory, normalCdf, summarise } from "../../runtime/index.js";

export const HORIZONS = 3;

export interface Design {
  /** Each regime's centre, as a quantile of x, and its intercept and slope. */
  regimes: [quantile: number, intercept: number, slope: number][];
  sd: number;
  isStandardised: boolean;
}

export interface Component {
  weight: number;
  mean: number;
  sd: number;
}

export interface Sample {
  x: Float64Array;
  /** Its last `HORIZONS` cells are missing. */
  y: Float64Array;
  /** The density of each of those, given the true parameters and the last true regime. */
  truths: Component[][];
  /** The same with moves that ignore x, at their frequencies along the true path. */
  unsteered: Component[][];
}

export const LEVELS: Design = {
  regimes: [
    [0.5, 0, 0],
    [0.15, -2, 0],
    [0.85, 2, 0],
    [0.02, -4, 0],
    [0.98, 4, 0],
  ],
  sd: 0.25,
  isStandardised: false,
};

export const LINES: Design = {
  regimes: [
    [0.5, 1, 1],
    [0.1, 0, -2],
    [0.9, 2, 4],
  ],
  sd: 1,
  isStandardised: true,
};

const momentsOf = (values: Float64Array): number[] =>
  (["mean", "sd"] as const).map((kind) => summarise(kind, values));

function covariate(random: Random, length: number): Float64Array {
  let level = random.normal() / Math.sqrt(1 - 0.95 ** 2);
  const raw = Float64Array.from({ length }, () => (level = 0.95 * level + random.normal()));
  const [mean, sd] = momentsOf(raw);
  return raw.map((value) => (value - mean) / sd);
}

/** Equal shares if there is no weight at all. */
function sharesOf(weights: Float64Array): Float64Array {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => (total > 0 ? weight / total : 1 / weights.length));
}

/** The design's few sticks do not use up the whole, and are scaled to sum to 1. */
function movesFrom(from: number, x: number, centres: readonly number[]): Float64Array {
  let left = 1;
  const weights = Float64Array.from(centres, (centre, to) => {
    const argument = (to === from ? 2 : 0.5) - 2 * (x - centre) ** 2;
    const weight = left * normalCdf(argument);
    left *= normalCdf(-argument);
    return weight;
  });
  return sharesOf(weights);
}

export function simulate(design: Design, rows: number, seed: number): Sample {
  const { regimes } = design;
  const random = new Random(seed);
  const x = covariate(random, rows + HORIZONS);
  const centres = regimes.map(([p]) => summarise("quantile", x.subarray(0, rows), p));
  const meanOf = (regime: number, row: number): number =>
    regimes[regime][1] + regimes[regime][2] * x[row];
  const y = new Float64Array(x.length).fill(NaN);
  const counts = regimes.map(() => new Float64Array(regimes.length));
  let last = -1;
  for (let row = 0; row < rows; row++) {
    const next = drawCategory(random, movesFrom(last, x[row], centres), regimes.length);
    if (last >= 0) counts[last][next]++;
    last = next;
    y[row] = meanOf(last, row) + design.sd * random.normal();
  }
  const [shift, scale] = design.isStandardised ? momentsOf(y.subarray(0, rows)) : [0, 1];

  const forecastsBy = (movesAt: (from: number, row: number) => Float64Array): Component[][] => {
    let chances = regimes.map((_, regime) => Number(regime === last));
    return Array.from({ length: HORIZONS }, (_, ahead) => {
      const moves = regimes.map((_, from) => movesAt(from, rows + ahead));
      chances = regimes.map((_, to) =>
        chances.reduce((sum, p, from) => sum + p * moves[from][to], 0),
      );
      return chances.map((weight, regime) => ({
        weight,
        mean: (meanOf(regime, rows + ahead) - shift) / scale,
        sd: design.sd / scale,
      }));
    });
  };
  return {
    x,
    y: y.map((value) => (value - shift) / scale),
    truths: forecastsBy((from, row) => movesFrom(from, x[row], centres)),
    unsteered: forecastsBy((from) => sharesOf(counts[from])),
  };
}
