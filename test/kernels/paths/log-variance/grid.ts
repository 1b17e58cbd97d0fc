import type { Domain } from "../../../exact/domains.js";
import { normal, sum } from "../../../exact/formulas.js";

export interface GridPath {
  grid: Domain;
  rows: number;
  start(h: number): number;
  step(h: number, previous: number): number;
  seen(h: number, row: number): number;
}

/** The likelihood of a Markov path's data and the mean of its last value, by quadrature row by row. */
export function filterOnGrid({ grid, rows, start, step, seen }: GridPath) {
  const steps = grid.map(([h, width]) => grid.map(([previous]) => width * step(h, previous)));
  let masses = grid.map(([h, width]) => width * start(h) * seen(h, 0));
  for (let row = 1; row < rows; row++) {
    const before = masses;
    masses = grid.map(([h], to) => {
      let arriving = 0;
      for (let from = 0; from < before.length; from++) arriving += steps[to][from] * before[from];
      return arriving * seen(h, row);
    });
  }
  const likelihood = sum(masses);
  return { likelihood, last: sum(masses.map((mass, at) => mass * grid[at][0])) / likelihood };
}

export function stationary(mean: number, phi: number, v: number): Pick<GridPath, "start" | "step"> {
  return {
    start: (h) => normal(h, mean, v / (1 - phi ** 2)),
    step: (h, previous) => normal(h, mean + phi * (previous - mean), v),
  };
}
