import { type Arrays, type BeamArrays, type Kernels, quadStrideOf, strideOf } from "./kernels.js";
import {
  ENVELOPE_FLOOR_BITS,
  ENVELOPE_TOTAL_BITS,
  GHOST,
  LARGEST_TOTAL,
  LOG_SMALLEST_WEIGHT,
  SMALLEST_TOTAL,
} from "./limits.js";

function weightOf(log: number): number {
  return log >= LOG_SMALLEST_WEIGHT ? Math.exp(log) : 0;
}

function sumOf(values: Float64Array | Float32Array, from: number, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += values[from + i];
  return sum;
}

/** What to multiply the row after one with this total by. */
function rescaler(total: number): number {
  return total < SMALLEST_TOTAL || total > LARGEST_TOTAL ? 2 ** -Math.floor(Math.log2(total)) : 1;
}

/** The twin of the SIMD kernels: it tests them, and stands in where they cannot run. */
export class PlainKernels implements Kernels {
  reserve<Floats extends string, Ints extends string>(
    floats: Record<Floats, number>,
    ints: Record<Ints, number>,
  ): Arrays<Floats, Ints> {
    return Object.fromEntries([
      ...Object.entries<number>(floats).map(([name, length]) => [name, new Float64Array(length)]),
      ...Object.entries<number>(ints).map(([name, length]) => [name, new Int32Array(length)]),
    ]) as Arrays<Floats, Ints>;
  }

  scoreSquares(
    byState: Float64Array,
    byRow: Float64Array,
    score: Float64Array,
    products: number,
    rows: number,
    states: number,
  ): void {
    for (let k = 0; k < states; k++) {
      const own = k * (products + 2);
      for (let row = 0; row < rows; row++) {
        let gap = 0;
        for (let i = 2; i < products + 2; i++) gap += byState[own + i] * byRow[i * rows + row];
        const weight = byState[own + 1] * byRow[rows + row];
        score[k * rows + row] = byRow[row] === 0 ? 0 : byState[own] + weight * (gap * gap);
      }
    }
  }

  weigh(
    score: Float64Array,
    starts: Int32Array,
    peaks: Float64Array,
    weights: Float64Array,
    rows: number,
    states: number,
  ): void {
    const stride = strideOf(states);
    for (let row = 0; row < rows; row++) {
      for (let k = 0; k < states; k++) {
        if (score[starts[k] + row] > peaks[row]) peaks[row] = score[starts[k] + row];
      }
      for (let k = 0; k < stride; k++) {
        weights[row * stride + k] = k < states ? weightOf(score[starts[k] + row] - peaks[row]) : 0;
      }
    }
  }

  weighBlocks(
    logs: Float64Array,
    peaks: Float64Array,
    weights: Float64Array,
    blocks: number,
    size: number,
  ): void {
    for (let block = 0; block < blocks; block++) {
      const end = (block + 1) * size;
      let peak = -Infinity;
      for (let i = block * size; i < end; i++) if (logs[i] > peak) peak = logs[i];
      for (let i = block * size; i < end; i++) weights[i] = weightOf(logs[i] - peak);
      peaks[block] = peak;
    }
  }

  exponentiate(values: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) values[i] = weightOf(values[i]);
  }

  add(
    left: Float64Array,
    right: Float64Array,
    rightFrom: number,
    sums: Float64Array,
    sumsFrom: number,
    count: number,
  ): void {
    for (let i = 0; i < count; i++) sums[sumsFrom + i] = left[i] + right[rightFrom + i];
  }

  forward(
    mass: Float64Array,
    inflow: Float64Array,
    moves: Float64Array,
    moveStep: number,
    states: number,
    first: number,
    end: number,
    ghost: number,
  ): number {
    const stride = strideOf(states);
    let exponent = 0;
    for (let row = first + 1; row < end; row++) {
      const from = (row - 1) * stride;
      const scale = rescaler(sumOf(mass, from, states));
      if (scale !== 1) exponent -= Math.round(Math.log2(scale));
      for (let k = 0; k < states; k++) {
        let sum = 0;
        for (let j = 0; j < states; j++)
          sum += mass[from + j] * moves[row * moveStep + j * states + k];
        const cell = row * stride + k;
        inflow[cell] = sum;
        mass[cell] = sum * mass[cell] * scale + ghost;
      }
    }
    return exponent;
  }

  forwardBreaks(
    mass: Float64Array,
    weights: Float64Array,
    states: number,
    first: number,
    end: number,
  ): void {
    for (let row = first + 1; row < end; row++) {
      const from = (row - 1) * states;
      const scale = rescaler(sumOf(mass, from, states));
      for (let k = 0; k < states; k++) {
        const stayed = mass[from + k] * weights[2 * row * states + k];
        const moved = k > 0 ? mass[from + k - 1] * weights[(2 * row + 1) * states + k - 1] : 0;
        mass[row * states + k] = (stayed + moved) * scale + GHOST;
      }
    }
  }

  forwardBeam(
    beam: BeamArrays,
    coreSize: number,
    states: number,
    cap: number,
    first: number,
    end: number,
  ): void {
    const { coreMass, outerMass, exitChance, pending, sourceLabel, sourceMass } = beam;
    const stride = strideOf(coreSize);
    let sources = 1;
    sourceLabel[0] = states;
    sourceMass[0] = 1;
    for (let row = first; row < end; row++) {
      const slice = beam.slices[row];
      const scale = rescaler(sumOf(sourceMass, 0, sources));
      for (let source = 0; source < sources; source++) {
        const label = sourceLabel[source];
        for (let place = 0; place < coreSize; place++) {
          const chance = beam.intoCore[label * stride + place];
          if (chance >= slice)
            pending[beam.core[place]] += sourceMass[source] * Math.max(chance, cap);
        }
        for (let exit = beam.exitStart[label]; exitChance[exit] >= slice; exit++) {
          pending[beam.exitLabel[exit]] += sourceMass[source] * Math.max(exitChance[exit], cap);
        }
      }
      sources = coreSize + beam.outerStart[row + 1] - beam.outerStart[row];
      for (let source = 0; source < sources; source++) {
        const inCore = source < coreSize;
        const cell = inCore ? row * stride + source : beam.outerStart[row] + source - coreSize;
        const label = inCore ? beam.core[source] : beam.outerLabel[cell];
        const mass = inCore ? coreMass : outerMass;
        (inCore ? beam.coreInflow : beam.outerInflow)[cell] = pending[label];
        mass[cell] = pending[label] * mass[cell] * scale + GHOST;
        pending[label] = 0;
        sourceLabel[source] = label;
        sourceMass[source] = mass[cell];
      }
    }
  }

  weighEnvelope(
    score: Float64Array,
    peaks: Float64Array,
    weights: Float32Array,
    rows: number,
    states: number,
  ): void {
    const stride = quadStrideOf(states);
    const floor = 2 ** -ENVELOPE_FLOOR_BITS;
    for (let row = 0; row < rows; row++) {
      let peak = -Infinity;
      for (let k = 0; k < states; k++)
        if (score[k * rows + row] > peak) peak = score[k * rows + row];
      peaks[row] = peak;
      for (let k = 0; k < states; k++) {
        weights[row * stride + k] =
          Math.max(weightOf(score[k * rows + row] - peak), floor) * (1 + 5e-7);
      }
    }
  }

  forwardEnvelope(
    mass: Float32Array,
    weights: Float32Array,
    scales: Float32Array,
    moves: Float32Array,
    states: number,
    first: number,
    end: number,
  ): void {
    const stride = quadStrideOf(states);
    for (let row = first + 1; row < end; row++) {
      const from = (row - 1) * stride;
      scales[row] = 2 ** (ENVELOPE_TOTAL_BITS - Math.floor(Math.log2(sumOf(mass, from, states))));
      for (let k = 0; k < states; k++) {
        let sum = 0;
        for (let j = 0; j < states; j++) sum += mass[from + j] * moves[j * stride + k];
        mass[row * stride + k] = sum * weights[row * stride + k] * scales[row];
      }
    }
  }

  allocate(
    score: Float64Array,
    uniforms: Float64Array,
    running: Float64Array,
    labels: Int32Array,
    sites: number,
    states: number,
  ): void {
    for (let site = 0; site < sites; site++) {
      let peak = -Infinity;
      for (let k = 0; k < states; k++)
        if (score[k * sites + site] > peak) peak = score[k * sites + site];
      let total = 0;
      for (let k = 0; k < states; k++)
        running[k] = total += weightOf(score[k * sites + site] - peak);
      let label = 0;
      while (label < states && running[label] <= total * uniforms[site]) label++;
      labels[site] = label;
    }
  }
}
