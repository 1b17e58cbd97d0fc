import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InverseWishart } from "../../runtime/distributions/index.js";
import { cholesky } from "../../runtime/math/index.js";
import { Random } from "../../runtime/random.js";
import type { Session } from "../session.js";
import { commandUsage, flagsOf } from "../stickle.js";
import { figure, under, type Lines } from "../table.js";

const ASSETS = 60;
const FACTORS = 10;
const DAYS = 2000;
const LONGEST = 200;
/** Far enough apart that the noise of the start-up does not swamp the difference. */
const SWEEPS = { short: 10, long: 50 };
const MOST_MEGABYTES = 1024;
const SWITCH_CHANCE = 0.03;
/** Each regime's degrees of freedom, and its multiple of the variance that no factor explains. */
const REGIMES = [
  [200, 0.7],
  [150, 1],
  [110, 1.4],
  [90, 2.2],
];

/** Days of realized covariances with factors whose variances drift, as lower triangles. */
function writeDays(file: string): void {
  const random = new Random(1);
  const loadings = Float64Array.from({ length: ASSETS * FACTORS }, () => 0.4 * random.normal());
  const logVariances = new Float64Array(FACTORS);
  const [scale, root, day] = [0, 1, 2].map(() => new Float64Array(ASSETS * ASSETS));
  const cells = Array.from({ length: ASSETS }, (_, column) =>
    Array.from({ length: ASSETS - column }, (_, below) => [column + below, column]),
  ).flat();
  writeFileSync(file, `${cells.map(([row, column]) => `S.${row + 1}.${column + 1}`)}\n`);
  for (let count = 0, regime = 0; count < DAYS; count++) {
    if (random.uniform() < SWITCH_CHANCE) regime = random.integer(REGIMES.length);
    const [df, rest] = REGIMES[regime];
    logVariances.forEach((old, at) => (logVariances[at] = 0.98 * old + 0.08 * random.normal()));
    const variances = logVariances.map(Math.exp);
    for (const [row, column] of cells) {
      const shared = variances.reduce(
        (sum, v, at) => sum + v * loadings[row * FACTORS + at] * loadings[column * FACTORS + at],
        0,
      );
      scale[row * ASSETS + column] = scale[column * ASSETS + row] =
        (df - ASSETS - 1) * (shared + (row === column ? rest : 0));
    }
    InverseWishart.draw(random, day, df, cholesky(root, scale, ASSETS), ASSETS);
    const line = cells.map(([row, column]) => day[row * ASSETS + column].toPrecision(6));
    appendFileSync(file, `${line}\n`);
  }
}

/** The factor model of Jin, Maheu and Yang (2019) at the size of their larger application. */
export async function* covariance(session: Session): Lines {
  const file = join(session.scratch, "covariances.csv");
  writeDays(file);
  const fit = (sweeps: number): ReturnType<typeof commandUsage> => {
    const options = { chains: 1, threads: 1, thin: 1, warmup: sweeps / 2, draws: sweeps / 2 };
    const flags = flagsOf(options);
    const constants = ["--set", `k1=${FACTORS}`, "--set", `longest=${LONGEST}`];
    return commandUsage(session, ["realized-covariance-hdp", file, ...constants, ...flags]);
  };
  // The difference of two runs leaves out reading the file and filling the tables.
  const short = await fit(SWEEPS.short);
  const long = await fit(SWEEPS.long);
  const name = `${ASSETS} assets, ${FACTORS} factors, ${figure(DAYS)} days, one chain`;
  const perSweep = (long.cpuSeconds - short.cpuSeconds) / (SWEEPS.long - SWEEPS.short);
  yield under(`${name}: peak MB`, long.peakMegabytes, MOST_MEGABYTES);
  yield { measure: `${name}: CPU ms a sweep`, ours: figure(1000 * perSweep) };
  yield {
    measure: `${name}: CPU seconds besides`,
    ours: figure(long.cpuSeconds - SWEEPS.long * perSweep),
  };
}
