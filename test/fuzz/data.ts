import { type ModelData, Random, type SamplerModule, type Series } from "../../runtime/index.js";
import type { Column } from "./generate/draft.js";
import type { Case } from "./generate/model.js";

function rowOf({ domain, size }: Column, random: Random): number[] {
  if (domain === "positive") return [0.5 + random.uniform()];
  if (domain === "unit") return [0.2 + 0.5 * random.uniform()];
  if (domain === "count") return [random.integer(4)];
  if (domain === "category") return [1 + random.integer(size)];
  if (domain !== "matrix") return Array.from({ length: size }, () => 2 * random.uniform() - 1);
  return Array.from({ length: size * size }, (_, cell) => (cell % (size + 1) === 0 ? 1 : 0.2));
}

/** Covariates and lag rows. The modelled rows hold stand-ins, for a simulation to replace. */
export function frameOf({ columns, sequenceLengths, seed }: Case): ModelData {
  const random = new Random(seed, 100);
  let rows = 0;
  const sequenceStarts = sequenceLengths.map((length) => (rows += length) - length);
  const seriesOf = (column: Column): Series => ({
    values: Float64Array.from(Array.from({ length: rows }, () => rowOf(column, random)).flat()),
    size: column.size,
    ...(column.domain === "category" && { levels: ["a", "b", "c"] }),
  });
  const series = Object.fromEntries(columns.map((column) => [column.name, seriesOf(column)]));
  return { rows, sequenceStarts, series };
}

/** Data drawn from the model itself, with the case's share of modelled cells emptied. */
export function simulatedData(module: SamplerModule, example: Case): ModelData {
  const data = frameOf(example);
  const random = new Random(example.seed, 101);
  const sampler = module.createSampler(data, random);
  sampler.simulate();
  const logDensity = sampler.logDensity();
  if (!Number.isFinite(logDensity)) throw new Error(`A simulation has log density ${logDensity}.`);
  for (const { name, domain } of example.columns.filter(({ modelled }) => modelled)) {
    const values = Float64Array.from(sampler.read(name));
    const width = values.length / data.rows;
    const together = domain === "matrix" ? width : 1;
    for (let cell = 0; cell < values.length; cell += together) {
      const row = Math.floor(cell / width);
      const place = row - data.sequenceStarts.findLast((start) => start <= row)!;
      if (place >= module.description.lagRows && random.uniform() < example.missing)
        values.fill(NaN, cell, cell + together);
    }
    data.series[name].values = values;
  }
  return data;
}
