// The two simulations of Tonekaboni et al. What their text leaves out follows their public code.
import { Random } from "../../runtime/random.js";
import { sum } from "../../workflow/diagnostics/estimates.js";

export interface Design {
  length: number;
  noise: number;
  /** Neither needs to sum to 1. */
  start: number[];
  moves: number[][];
  levels: number[][];
  /** For each row of a stay. */
  slopes?: number[][];
}

export const SIM_I: Design = {
  length: 80,
  noise: Math.sqrt(0.3),
  start: [1, 1, 1, 1],
  moves: [
    [0.8, 0.1, 0.05, 0.05],
    [0.1, 0.8, 0.1, 0],
    [0.05, 0.1, 0.8, 0.05],
    [0.05, 0.05, 0, 0.9],
  ],
  levels: [
    [0, 1, 2],
    [5, 6, 1],
    [5, 5, 5],
    [9, 12, 11],
  ],
};

export const SIM_II: Design = {
  length: 50,
  noise: 0.3,
  start: [0.4, 0.2, 0.12, 0.14, 0.04, 0.1],
  moves: [
    [0.8, 0.05, 0.03, 0.05, 0.01, 0.06],
    [0.13, 0.77, 0.04, 0.04, 0, 0.03],
    [0.1, 0.06, 0.76, 0.04, 0.02, 0.01],
    [0.11, 0.07, 0.05, 0.7, 0.02, 0.05],
    [0.09, 0.09, 0.05, 0.05, 0.7, 0.02],
    [0.1, 0.05, 0.03, 0.05, 0.02, 0.75],
  ],
  levels: [
    [8, 8, 8, 8],
    [-3, -3, -5, -5],
    [5, 0, 2, 0],
    [2, 0, 2, 0],
    [0, 2, -3, 0],
    [-4, -4, -4, -4],
  ],
  slopes: [
    [0, 0, 0, 0.2],
    [0.3, 0, 0, 0],
    [0, 0, 0, 0],
    [0, 0, 0, 0],
    [0, 0.2, -0.1, 0],
    [0, 0.5, 0, 0],
  ],
};

export interface Sample {
  /** `series`, and then `x1`, `x2`, ... */
  columns: Record<string, number[]>;
  states: number[];
}

function pick(random: Random, weights: readonly number[]): number {
  let left = random.uniform() * weights.reduce((sum, weight) => sum + weight);
  return weights.findIndex((weight) => (left -= weight) < 0);
}

export function sampleOf(design: Design, sequences: number, seed: number): Sample {
  const { length, noise, start, moves, levels, slopes } = design;
  const random = new Random(seed);
  const series: number[] = [];
  const states: number[] = [];
  const cells: number[][] = levels[0].map(() => []);
  for (let sequence = 1; sequence <= sequences; sequence++) {
    for (let row = 0, state = -1, age = 0; row < length; row++) {
      const next = pick(random, row === 0 ? start : moves[state]);
      [state, age] = [next, next === state ? age + 1 : 1];
      series.push(sequence);
      states.push(state);
      cells.forEach((column, at) =>
        column.push(levels[state][at] + (slopes?.[state][at] ?? 0) * age + noise * random.normal()),
      );
    }
  }
  const named = cells.map((column, at) => [`x${at + 1}`, column]);
  return { columns: { series, ...Object.fromEntries(named) }, states };
}

/** Minus the log likelihood a sequence at the design's own parameters, by a sum over stays. */
export function trueNll(design: Design, { columns, states }: Sample): number {
  const { length, noise, start, moves, levels, slopes } = design;
  const share = (weights: number[], at: number): number => weights[at] / sum(weights);
  const density = (row: number, state: number, age: number): number =>
    levels[state].reduce((product, level, at) => {
      const gap = (columns[`x${at + 1}`][row] - level - (slopes?.[state][at] ?? 0) * age) / noise;
      return (product * Math.exp(-0.5 * gap * gap)) / (noise * Math.sqrt(2 * Math.PI));
    }, 1);
  let nll = 0;
  let byAge: number[][] = [];
  for (let row = 0; row < states.length; row++) {
    const totals = byAge.map(sum);
    const next = levels.map((_, state) => {
      const entering = totals.map((total, from) =>
        from === state ? 0 : total * share(moves[from], state),
      );
      const priors =
        row % length === 0
          ? [share(start, state)]
          : [sum(entering), ...byAge[state].map((weight) => weight * share(moves[state], state))];
      return priors.map((prior, at) => prior * density(row, state, at + 1));
    });
    const total = sum(next.map(sum));
    byAge = next.map((weights) => weights.map((weight) => weight / total));
    nll -= Math.log(total);
  }
  return (nll * length) / states.length;
}
