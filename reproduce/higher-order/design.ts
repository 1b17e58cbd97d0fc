// The simulation of Sarkar and Dunson (2018) with normal emissions. It owes nothing to the compiler.
import { type Built, seriesData } from "../../bench/library.js";
import { Random } from "../../runtime/random.js";
import type { Sampler } from "../../runtime/sampler.js";

export const LAGS = { A: [1], B: [1, 2, 3], C: [1, 2, 4], D: [1, 3, 5] };
export const MEANS = [-2, 0, 2];
export const SPREAD = 0.5;

export interface Simulated {
  y: Float64Array;
  /** From 0. */
  states: number[];
  /** The true probabilities of the state after the last. */
  next: number[];
}

export function simulated(lags: readonly number[], rows: number, seed: number): Simulated {
  const random = new Random(seed);
  const share = (): number => {
    const u = random.uniform();
    return u ** 2 / (u ** 2 + (1 - u) ** 2);
  };
  const table = Array.from({ length: MEANS.length ** lags.length }, () => {
    const first = share();
    const second = share() * (1 - first);
    return [first, second, 1 - first - second];
  });
  const states = Array.from({ length: Math.max(...lags) }, () => random.integer(MEANS.length));
  const next = (): number[] =>
    table[lags.reduce((row, lag) => row * MEANS.length + states[states.length - lag], 0)];
  while (states.length < rows) {
    const [first, second] = next();
    const u = random.uniform();
    states.push(Number(u > first) + Number(u > first + second));
  }
  const y = Float64Array.from(states, (state) => MEANS[state] + SPREAD * random.normal());
  return { y, states, next: next() };
}

export function started(module: Built, y: Float64Array, seed: number, chain: number = 0): Sampler {
  const sampler = module.createSampler(seriesData(y), new module.Random(seed, chain));
  sampler.initialise(chain);
  return sampler;
}
