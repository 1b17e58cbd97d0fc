// The stationary AR(4) with normal errors, refitted at each date by a sampler that owes nothing to the compiler.
import { Random, stability } from "../../runtime/index.js";
import { cholesky, solveLower, solveLowerTransposed } from "../../runtime/math/index.js";
import { dot } from "../numbers.js";

const LAGS = 4;
const SIZE = LAGS + 1;
const [WARMUP, DRAWS] = [50, 1000];

function predictiveDensity(random: Random, y: number[], target: number): number {
  const regressorsAt = (row: number): number[] => [...y.slice(row - LAGS, row).reverse(), 1];
  const seen = y.slice(LAGS, target);
  const design = seen.map((_, at) => regressorsAt(LAGS + at));
  const gram = Float64Array.from({ length: SIZE * SIZE }, (_, at) =>
    design.reduce((sum, x) => sum + x[Math.floor(at / SIZE)] * x[at % SIZE], 0),
  );
  const cross = Float64Array.from({ length: SIZE }, (_, at) =>
    design.reduce((sum, x, row) => sum + x[at] * seen[row], 0),
  );
  let variance = 1;
  let sum = 0;
  for (let sweep = -WARMUP; sweep < DRAWS; sweep++) {
    const precision = gram.map((value, at) => value / variance + (at % (SIZE + 1) ? 0 : 0.1));
    const factor = cholesky(new Float64Array(SIZE * SIZE), precision, SIZE);
    const whitened = cross.map((value) => value / variance);
    solveLower(factor, whitened, SIZE);
    const beta = new Float64Array(SIZE);
    do {
      beta.set(whitened.map((value) => value + random.normal()));
      solveLowerTransposed(factor, beta, SIZE);
    } while (!stability(beta, LAGS));
    const squares = design.reduce((total, x, row) => total + (seen[row] - dot(x, beta)) ** 2, 0);
    variance = (9 + squares / 2) / random.gamma(10 + seen.length / 2);
    const miss = y[target] - dot(regressorsAt(target), beta);
    if (sweep >= 0)
      sum += Math.exp(-(miss * miss) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  }
  return sum / DRAWS;
}

/** The mean log predictive density of the rows from `first` on. */
export function meanLogScore(y: number[], first: number): number {
  const random = new Random(1);
  const scores = y.slice(first).map((_, at) => Math.log(predictiveDensity(random, y, first + at)));
  return scores.reduce((sum, score) => sum + score) / scores.length;
}
