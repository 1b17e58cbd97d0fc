import { fileURLToPath } from "node:url";
import { timed } from "../../bench/cpu.js";
import { built } from "../../bench/library.js";
import { type Sampler, summarise } from "../../runtime/index.js";
import type { Study, Table, Tables } from "../study.js";
import { type Component, HORIZONS, LEVELS, LINES, type Sample, simulate } from "./designs.js";

const ROWS = 500;
const DATA_SETS = 13;
/** For the forecasts that need no fit. */
const MANY_DATA_SETS = 500;
const WARMUP = 200;
const DRAWS = 250;
const PATHS_A_DRAW = 20;
/** The chain that starts from 20 regimes. Spare ones soon empty, but merged ones are slow to part. */
const CHAIN = 3;
const GRID_STEP = 0.04;
const GRID = Array.from({ length: 401 }, (_, point) => -8 + point * GRID_STEP);

const DESIGNS = [
  {
    name: "1, levels",
    design: LEVELS,
    model: "covariate-hmm",
    steered: ["0.0039", "0.0050", "0.0050"],
    plain: ["0.0403", "0.0831", "0.1375"],
  },
  {
    name: "2, lines",
    design: LINES,
    model: fileURLToPath(new URL("lines.stk", import.meta.url)),
    steered: ["0.0048", "0.0069", "0.0052"],
    plain: ["0.0397", "0.0704", "0.0998"],
  },
];

function densityOf(components: readonly Component[]): number[] {
  const heightAt = (y: number): number =>
    components.reduce(
      (sum, { weight, mean, sd }) => sum + (weight / sd) * Math.exp(-0.5 * ((y - mean) / sd) ** 2),
      0,
    );
  return GRID.map((y) => heightAt(y) / Math.sqrt(2 * Math.PI));
}

function squaredError(forecast: readonly Component[], truth: readonly Component[]): number {
  const heights = densityOf(truth);
  const squares = densityOf(forecast).map((height, point) => (height - heights[point]) ** 2);
  return GRID_STEP * squares.reduce((sum, square) => sum + square);
}

/** Draws the future regimes of one posterior draw, which makes new ones as needed, as components. */
function addForecasts(
  sampler: Sampler,
  { x }: Sample,
  hasSlopes: boolean,
  weight: number,
  mixtures: Component[][],
): void {
  const { stepper } = sampler;
  if (!stepper) throw new Error("The model cannot be taken row by row.");
  const counts = mixtures.map(() => new Map<number, number>());
  for (let path = 0; path < PATHS_A_DRAW; path++) {
    counts.forEach((count, ahead) => {
      if (!stepper.draw(ROWS + ahead)) throw new Error("A forecast left the model's support.");
      const regime = stepper.valueAt("s", ROWS + ahead) - 1;
      count.set(regime, (count.get(regime) ?? 0) + 1);
    });
  }
  const [levels, variances] = [sampler.read("mu"), sampler.read("v")];
  const slopes = hasSlopes ? sampler.read("slope") : undefined;
  counts.forEach((count, ahead) =>
    count.forEach((times, regime) =>
      mixtures[ahead].push({
        weight: (weight * times) / PATHS_A_DRAW,
        mean: levels[regime] + (slopes?.[regime] ?? 0) * x[ROWS + ahead],
        sd: Math.sqrt(variances[hasSlopes ? 0 : regime]),
      }),
    ),
  );
  stepper.settle();
}

/** For each horizon, the integrated squared error on each data set. */
async function errorsOf(
  study: Study,
  { design, model }: (typeof DESIGNS)[number],
  steered: number,
): Promise<Float64Array[]> {
  const module = await built(model, { set: { steered } });
  const dataSets = Math.ceil(DATA_SETS * study.effort);
  const errors = Array.from({ length: HORIZONS }, () => new Float64Array(dataSets));
  for (let set = 0; set < dataSets; set++) {
    const sample = simulate(design, ROWS, set + 1);
    const series = { x: { values: sample.x, size: 1 }, y: { values: sample.y, size: 1 } };
    const data = { rows: ROWS + HORIZONS, sequenceStarts: [0], series };
    const sampler = module.createSampler(data, new module.Random(set + 1, 1));
    sampler.initialise(CHAIN);
    const mixtures = errors.map((): Component[] => []);
    for (let sweep = 0; sweep < WARMUP + DRAWS; sweep++) {
      sampler.sweep(sweep < WARMUP);
      if (sweep >= WARMUP) addForecasts(sampler, sample, design === LINES, 1 / DRAWS, mixtures);
    }
    mixtures.forEach((mixture, ahead) => {
      errors[ahead][set] = squaredError(mixture, sample.truths[ahead]);
    });
  }
  return errors;
}

function quartilesOf(errors: Float64Array): string {
  const [low, median, high] = [0.25, 0.5, 0.75].map((p) =>
    summarise("quantile", errors, p).toFixed(4),
  );
  return `${median} (${low}, ${high})`;
}

const forecasts: Table = {
  header: ["Design", "Ahead", "Paper: steered", "Steered", "Paper: plain", "Plain", "CPU s a fit"],
  async *lines(study) {
    for (const one of DESIGNS) {
      const steered = await timed(() => errorsOf(study, one, 1));
      const plain = await timed(() => errorsOf(study, one, 0));
      const costs = [steered, plain].map(({ result, cpuSeconds }) =>
        (cpuSeconds / result[0].length).toFixed(1),
      );
      for (let ahead = 0; ahead < HORIZONS; ahead++) {
        yield [
          one.name,
          String(ahead + 1),
          one.steered[ahead],
          quartilesOf(steered.result[ahead]),
          one.plain[ahead],
          quartilesOf(plain.result[ahead]),
          ahead === 0 ? costs.join(", ") : "",
        ];
      }
    }
  },
};

/** What ignoring x costs when all else is known, which tests the designs apart from any sampler. */
const knownRegimes: Table = {
  header: [
    "Design",
    "Ahead",
    "Paper: plain",
    "The fitted data sets",
    `${MANY_DATA_SETS} data sets`,
  ],
  async *lines(study) {
    const fitted = Math.ceil(DATA_SETS * study.effort);
    for (const { name, design, plain } of DESIGNS) {
      const samples = Array.from({ length: Math.max(fitted, MANY_DATA_SETS) }, (_, set) =>
        simulate(design, ROWS, set + 1),
      );
      for (let ahead = 0; ahead < HORIZONS; ahead++) {
        const errors = Float64Array.from(samples, ({ unsteered, truths }) =>
          squaredError(unsteered[ahead], truths[ahead]),
        );
        const cells = [fitted, MANY_DATA_SETS].map((count) => quartilesOf(errors.slice(0, count)));
        yield [name, String(ahead + 1), plain[ahead], ...cells];
      }
    }
  },
};

export const TABLES: Tables = {
  "covariate-hmm-forecasts": forecasts,
  "covariate-hmm-known": knownRegimes,
};
