// The posterior of a chain whose runs have their own parameters, by a sum over all pairs of ends.
import { breaksOf, gammaFunction, sum } from "../../../exact/formulas.js";

export interface RunModel {
  rows: number;
  /** States count from 0 here. */
  start: number[];
  move(from: number, to: number, row: number): number;
  /** Of the rows from `first` up to `end`, as one run in a state. */
  marginal(state: number, first: number, end: number): number;
}

/** Whether each row is in each state, and then whether each later row starts a run. */
export function occupancyOf(path: number[], states: number[]): boolean[] {
  return [...path.flatMap((own) => states.map((state) => own === state)), ...breaksOf(path)];
}

/** The evidence, and the means of `occupancyOf`. */
export function overRuns({ rows, start, move, marginal }: RunModel) {
  const states = start.map((_, state) => state);
  const table = () => Array.from({ length: rows + 1 }, () => states.map(() => 0));
  const runs = [];
  for (let first = 0; first < rows; first++) {
    for (const state of states) {
      for (
        let end = first + 1, lasts = 1;
        end <= rows;
        lasts *= end < rows ? move(state, state, end) : 0, end++
      )
        runs.push({ state, first, end, weight: lasts * marginal(state, first, end) });
    }
  }
  const [entering, onward] = [table(), table()];
  const exits = (state: number, row: number) =>
    states.map((to) => (to === state || row === rows ? 0 : move(state, to, row)));
  const after = (state: number, end: number) =>
    end === rows ? 1 : sum(exits(state, end).map((chance, to) => chance * onward[end][to]));
  entering[0] = start;
  for (const { state, first, end, weight } of runs)
    exits(state, end).forEach(
      (chance, to) => (entering[end][to] += entering[first][state] * weight * chance),
    );
  for (const { state, first, end, weight } of runs.toReversed())
    onward[first][state] += weight * after(state, end);
  const evidence = sum(start.map((chance, state) => chance * onward[0][state]));

  const occupied = table().slice(1);
  const starts = Array<number>(rows).fill(0);
  for (const { state, first, end, weight } of runs) {
    const chance = (entering[first][state] * weight * after(state, end)) / evidence;
    starts[first] += chance;
    for (let row = first; row < end; row++) occupied[row][state] += chance;
  }
  return { evidence, means: [...occupied.flat(), ...starts.slice(1)] };
}

/** Of pairs around 0 whose covariance is InverseWishart(df, scale * I). */
export function sharedCovariance(pairs: number[][], df: number, scale: number): number {
  const n = pairs.length;
  const cell = (i: number, j: number) =>
    scale * Number(i === j) + sum(pairs.map((x) => x[i] * x[j]));
  const determinant = cell(0, 0) * cell(1, 1) - cell(0, 1) ** 2;
  const gamma2 = (a: number) => gammaFunction(a / 2) * gammaFunction((a - 1) / 2);
  return (
    ((gamma2(df + n) / gamma2(df) / Math.PI ** n) * scale ** df) / determinant ** ((df + n) / 2)
  );
}
