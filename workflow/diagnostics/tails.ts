import { mean, sum } from "./estimates.js";

/** A mean is unsettled if this share of the draws, the farthest out, make this share of the variance. */
const TAIL = { draws: 0.001, variance: 1 / 3, fewestJudged: 100 };

/** Whether a few draws are so far out that other draws would give another mean and sd. */
export function hasHeavyTails(draws: Float64Array): boolean {
  if (draws.length < TAIL.fewestJudged) return false;
  const centre = mean(draws);
  const squares = draws.map((draw) => (draw - centre) ** 2).sort();
  const total = sum(squares);
  if (!Number.isFinite(total)) return true;
  // A rare event among values that are otherwise all alike is no tail.
  if (squares[0] === squares[Math.floor(0.9 * squares.length)] && draws.every(Number.isInteger))
    return false;
  return sum(squares.subarray(-Math.ceil(TAIL.draws * draws.length))) > TAIL.variance * total;
}
