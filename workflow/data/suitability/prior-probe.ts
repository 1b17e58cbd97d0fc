import { Random } from "../../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule } from "../../../runtime/sampler.js";
import type { Stepper } from "../../../runtime/methods/sequential/stepper.js";
import { isSamplingError } from "../sampling-errors.js";
import type { Column } from "./columns.js";

const ROWS_PROBED = 8;
const DRAWS_A_ROW = 30;
/** The probe gives up on a prior that is slow to draw from: a `require` that seldom holds, or a huge one. */
const MOST = { rejections: 300, numbersDrawn: 300_000 };

/** What the prior expects of one cell, given the real rows just before it. */
export interface Expectation {
  observed: number;
  draws: number[];
  /** For each draw, its distance from another with the same parameters. */
  noise: number[];
}

function excerptOf(data: ModelData, start: number, rows: number): ModelData {
  const series = Object.entries(data.series).map(([name, one]) => {
    const width = one.values.length / data.rows;
    return [
      name,
      { ...one, values: one.values.slice(start * width, (start + rows) * width) },
    ] as const;
  });
  return { ...data, rows, sequenceStarts: [0], series: Object.fromEntries(series) };
}

/** Where stretches with no missing cell begin: the earliest, and others spread over the data. */
function stretchesOf(data: ModelData, rows: number): ModelData[] {
  const stretches: ModelData[] = [];
  const starts = new Set(data.sequenceStarts);
  const series = Object.values(data.series).map(({ values }) => ({
    values,
    width: values.length / data.rows,
  }));
  const gap = Math.max(1, Math.floor(data.rows / ROWS_PROBED));
  for (let row = 0, start = 0; row < data.rows && stretches.length < ROWS_PROBED; row++) {
    if (starts.has(row)) start = row;
    if (
      series.some(({ values, width }) =>
        values.subarray(row * width, (row + 1) * width).some(Number.isNaN),
      )
    )
      start = row + 1;
    if (row + 1 - start < rows) continue;
    stretches.push(excerptOf(data, start, rows));
    start += gap;
    row = start - 1;
  }
  return stretches;
}

/** Draws of the last row. The row before is taken in first, to get past any `[first]` line. */
function drawTwice(
  sampler: Sampler,
  stretch: ModelData,
  columns: readonly Column[],
): number[][] | undefined {
  const stepper = sampler.stepper as Stepper;
  const row = stretch.rows - 1;
  for (const [name, { values }] of Object.entries(stretch.series)) sampler.write(name, values);
  if (!stepper.drawParameters() || stepper.absorb(row - 1) === -Infinity) return undefined;
  const draws: number[][] = [];
  while (draws.length < 2) {
    if (!stepper.draw(row)) return undefined;
    draws.push(columns.map(({ series, position }) => stepper.valueAt(series.name, row, position)));
  }
  return draws;
}

function probe(
  module: SamplerModule,
  stretches: readonly ModelData[],
  columns: readonly Column[],
): Expectation[][] | undefined {
  // A stream of its own, so that the warnings do not depend on the seed, nor the draws on them.
  const sampler = module.createSampler(stretches[0], new Random(0));
  if (!sampler.stepper) return undefined;
  sampler.limitRejections(MOST.rejections);
  const expectations = columns.map(({ series, position }) =>
    stretches.map(({ rows, series: all }): Expectation => {
      const { values, size } = all[series.name];
      return { observed: values[(rows - 1) * size + position], draws: [], noise: [] };
    }),
  );
  let numbersDrawn = 0;
  for (let draw = 0; draw < DRAWS_A_ROW * stretches.length; draw++) {
    const at = draw % stretches.length;
    const [first, second] = drawTwice(sampler, stretches[at], columns) ?? [];
    numbersDrawn += sampler.stepper.saveParameters().length;
    if (numbersDrawn > MOST.numbersDrawn) return undefined;
    first?.forEach((value, column) => {
      expectations[column][at].draws.push(value);
      expectations[column][at].noise.push(Math.abs(value - second[column]));
    });
  }
  const isEnough = expectations[0].every(({ draws }) => draws.length >= DRAWS_A_ROW / 2);
  return isEnough ? expectations : undefined;
}

/**
 * For each column, the prior predictive one step ahead at a few rows, so that lags cannot explode.
 * Undefined where the prior cannot be drawn from. `data` must carry its summaries.
 */
export function priorExpectations(
  module: SamplerModule,
  data: ModelData,
  columns: readonly Column[],
): Expectation[][] | undefined {
  const stretches = stretchesOf(data, module.description.lagRows + 2);
  if (stretches.length < ROWS_PROBED / 2 || columns.length === 0) return undefined;
  try {
    return probe(module, stretches, columns);
  } catch (error) {
    if (isSamplingError(error)) return undefined;
    throw error;
  }
}
