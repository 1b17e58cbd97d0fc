import { product, sum } from "../../../exact/formulas.js";

export const agesOf = (path: number[]) =>
  path.reduce<number[]>((ages, s, t) => [...ages, s === path[t - 1] ? ages[t - 1] + 1 : 1], []);

export interface Stay {
  state: number;
  length: number;
  /** Absent for the last. */
  next?: number;
}

export function staysOf(path: number[]): Stay[] {
  return agesOf(path).flatMap((length, t) =>
    path[t + 1] === path[t] ? [] : [{ state: path[t], length, next: path[t + 1] }],
  );
}

/** The chance of a path's lengths, each one more than a count, with the last cut short. No hazard is used. */
export function lengthsOf(path: number[], mass: (count: number, state: number) => number): number {
  return product(staysOf(path), ({ state, length, next }) =>
    next === undefined
      ? 1 - sum(Array.from({ length: length - 1 }, (_, count) => mass(count, state)))
      : mass(length - 1, state),
  );
}
