import { type Case, holdToExact } from "../../exact/harness.js";
import { wobble } from "./series.js";

// Enough rows for scores to be taken over stretches of them, with a spike of three rows.
const ROWS = 600;
const SPIKE = 311;
const HAZARD = 0.002;
const y = wobble(ROWS, () => 1).map((noise, row) =>
  row >= SPIKE && row < SPIKE + 3 ? noise + 3.3 : noise,
);

/** The marginal likelihood of the rows from each start up to each end, over that with a mean of 0. */
const segments = y.map((_, start) => {
  const ratios = new Float64Array(ROWS + 1);
  for (let [row, precision, sum] = [start, 0.25, 0]; row < ROWS; row++) {
    const x = 1 + 0.2 / (row - start + 1);
    precision += x * x;
    sum += x * y[row];
    ratios[row + 1] = Math.exp((sum * sum) / precision / 2) / Math.sqrt(4 * precision);
  }
  return ratios;
});

const summary = (atSpike: number, last: number) => [last === 1, last === 3, atSpike === 2];

function enumerate(): number[] {
  const sums = [0, 0, 0];
  let total = 0;
  const count = (weight: number, atSpike: number, last: number): void => {
    total += weight;
    summary(atSpike, last).forEach((holds, at) => (sums[at] += weight * Number(holds)));
  };
  const odds = HAZARD / (1 - HAZARD);
  count((1 - HAZARD) ** (ROWS - 1) * segments[0][ROWS], 1, 1);
  for (let first = 1; first < ROWS; first++) {
    const head = odds * segments[0][first];
    const atSpike = first <= SPIKE + 1 ? 2 : 1;
    count((1 - HAZARD) ** (ROWS - 1) * head * segments[first][ROWS], atSpike, 2);
    for (let second = first + 1; second < ROWS; second++) {
      const tail = odds * segments[first][second] * segments[second][ROWS];
      count((1 - HAZARD) ** second * head * tail, second <= SPIKE + 1 ? 3 : atSpike, 3);
    }
  }
  return sums.map((sum) => sum / total);
}

const EPISODE: Case = {
  model: `index k in 1..3
    data y[t]
    mu[k] ~ Normal(0, sd: 2)
    s[t] ~ Breaks(${HAZARD}) over k
    y[t] ~ Normal(mu[s[t]] * (1 + 0.2 / age(s)[t]), sd: 1)`,
  off: ["ages"],
  data: { y },
  exact: enumerate(),
  report: ({ s }) => summary(s[SPIKE + 1], s[ROWS - 1]),
  sweeps: 15_000,
  without: false,
};

holdToExact({ "a short episode in a long series comes and goes as often as it should": EPISODE });
