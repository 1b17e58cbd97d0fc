import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { breakPaths } from "../../../exact/domains.js";
import { breaksOf, labelCounts, normal, patterns, product, sum } from "../../../exact/formulas.js";
import { type Case, holdToExact } from "../../../exact/harness.js";
import { fitted } from "../../../workflow/forecast/fitted.js";
import {
  BREAK_VAR,
  MEAN,
  NOISE,
  Y,
  designOf,
  dot,
  pathPrior,
  solveBreakVar,
} from "./linear-gaussian.js";

/** The lines of a bundled model that draw these names. */
function linesOf(model: string, names: string): string {
  const file = new URL(`../../../../models/multivariate/${model}.stk`, import.meta.url);
  const lines = readFileSync(file, "utf8").split("\n");
  return lines.filter((line) => new RegExp(`^(${names})\\b[^=]*~`).test(line)).join("\n");
}

const NO_LIKELIHOOD = "data y[t]\n y[t] ~ Normal(0, sd: 1)";
const NINE_ROWS = [...Y, [0.2, 0.4], [-0.6, 0.1], [0.3, 0.9]];
const COEFFICIENTS = [
  [0.5, 0, 0.4, 0.1, -0.2, 0.3],
  [-0.3, 0.6, 0.1, 0, 0.2, 0.5],
  [0, 0.2, -0.3, 0.2, 0.1, -0.1],
];
/** Wide enough that every path is drawn often. */
const COVARIANCES = NOISE.map((matrix) => matrix.map((row) => row.map((x) => 6 * x)));
const HAZARDS = [0.2, 0.3, 0];

function rowDensity(regime: number, t: number): number {
  const [[a, c], [, d]] = COVARIANCES[regime - 1];
  const [u, v] = designOf(1, NINE_ROWS[t]).map(
    (x, i) => NINE_ROWS[t + 1][i] - dot(COEFFICIENTS[regime - 1], x),
  );
  return normal(u, 0, a) * normal(v, (c / a) * u, d - (c * c) / a);
}

const ALL_PATHS = breakPaths(8, 3);
const PINNED_PATHS = ALL_PATHS.filter(([path]) => path[7] === 3);
const whichPath = ({ s }): boolean[] => PINNED_PATHS.map(([path]) => String(path) === String(s));

const knownRegimes = (isPinned: boolean): Case => ({
  model: `index k in 1..3\n index i, j in 1..2\n data y[t]: vector
    b = ${JSON.stringify(COEFFICIENTS)}\n C = ${JSON.stringify(COVARIANCES)}\n hazard = [${HAZARDS}]
    s[t] ~ Breaks(hazard[s[t-1]]) over k\n ${MEAN}\n y[t] ~ Normal(m[t], cov: C[s[t]])
    ${isPinned ? "require s[last] == 3" : ""}`,
  data: { y: NINE_ROWS },
  over: { s: isPinned ? PINNED_PATHS : ALL_PATHS },
  weight: ({ s }) =>
    product<number>(s, rowDensity) *
    product(breaksOf(s), (moved, t) => (moved ? HAZARDS[s[t] - 1] : 1 - HAZARDS[s[t] - 1])),
  report: isPinned ? whichPath : ({ s }) => labelCounts(s, 3),
});

const CHAINS = `index k in 1..\n index r in 1..\n index chain in 1..2\n ${NO_LIKELIHOOD}
  ${linesOf("double-chain-var", "g|h|P|R|s|z")}`;
const PATTERNS = [23 / 36, 1 / 9, 1 / 24, 1 / 6, 1 / 24];

holdToExact({
  "the prior on the number of regimes in 516 months (He 2009, table 1.2)": {
    model: `index k in 1..5\n ${NO_LIKELIHOOD}\n ${linesOf("break-var", "a0|c0|hazard|s")}`,
    data: { y: Array(516).fill(0) },
    simulated: true,
    report: ({ s }) => [1, 2, 3, 4, 5].map((count) => s[515] === count),
    exact: [0.733, 0.181, 0.054, 0.019, 0.013],
    rounding: 5e-4,
    sweeps: 10_000,
  },
  "the 21 pairs of breaks in eight rows": knownRegimes(true),
  "the chance of reaching the last regime": knownRegimes(false),
  "two sticky chains are independent a priori": {
    model: `eta = [1, 1]\n c = [2, 2]\n rho = [0.5, 0.5]\n ${CHAINS}`,
    data: { y: [0, 0, 0] },
    report: ({ s, z }) => [...patterns(s), ...patterns(z), patterns(s)[0] && patterns(z)[0]],
    exact: [...PATTERNS, ...PATTERNS, PATTERNS[0] ** 2],
    sweeps: 5000,
  },
  "their concentrations keep their priors (Hou 2017)": {
    model: `${linesOf("double-chain-var", "eta|c|rho")}\n ${CHAINS}`,
    data: { y: [0, 0, 0] },
    report: ({ eta, c, rho }) => [...eta, ...c, ...rho].flatMap((x) => [x, x * x]),
    exact: [1, 2, 1, 2, 5, 30, 5, 30, 10 / 11, 10 / 12, 10 / 11, 10 / 12],
    sweeps: 5000,
  },
});

test("a forecast ends the last regime by its own age, and draws the next from the hierarchy", async () => {
  const outcomes = breakPaths(5, 3).flatMap(([path]) => {
    const { evidence, mean, cov } = solveBreakVar(path);
    const last = path[4];
    const stays = path.filter((k: number) => k === last).length - 1;
    const hazard = last === 3 ? 0 : 1 / (3 + stays);
    return (last === 3 ? [0] : [0, 1]).map((moves) => {
      const [x] = designOf(last + moves, Y[5]);
      const spread =
        dot(
          x,
          cov.map((row) => dot(row, x)),
        ) + NOISE[last + moves - 1][0][0];
      const weight = evidence * pathPrior(path, 1, 2) * (moves ? hazard : 1 - hazard);
      return { weight, moves, centre: dot(x, mean), square: dot(x, mean) ** 2 + spread };
    });
  });
  const [chance, centre, square] = ["moves", "centre", "square"].map(
    (key) =>
      sum(outcomes.map((one) => one.weight * one[key])) / sum(outcomes.map((one) => one.weight)),
  );

  const { forecast } = await fitted(`index t in rows\n${BREAK_VAR}`, { y: Y });
  const { rows, states } = forecast({ horizon: 1, draws: 10_000 });
  const { mean, sd } = rows[0].series["y[1]"];
  const variance = square - centre ** 2;
  // Many paths from a state err no more than one path from it would.
  const expectNear = (actual: number | null, exact: number, varianceOfOne: number): void =>
    expect(Math.abs(actual! - exact)).toBeLessThan(4 * Math.sqrt(varianceOfOne / states));
  expectNear(rows[0].regimes.s.new, chance, chance * (1 - chance));
  expectNear(mean, centre, variance);
  expectNear(sd! ** 2, variance, 2 * variance ** 2);
});
