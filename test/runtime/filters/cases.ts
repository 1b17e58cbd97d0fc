import { Random } from "../../../runtime/random.js";
import { Rows } from "../../../runtime/rows.js";
import { GHOST } from "../../../runtime/simd/limits.js";
import { type LogTerm, randomScores, table } from "./enumeration.js";

export interface Hmm {
  rows: Rows;
  states: number;
  initial: number[];
  transition: number[];
  score: number[];
}

export function termOf({ rows, states, initial, transition, score }: Hmm): LogTerm {
  return (row, previous, label) =>
    Math.log(previous === undefined ? initial[label] : transition[previous * states + label]) +
    score[label * rows.count + row];
}

export function randomHmm(rows: Rows, states: number, seed: number, spread = 1): Hmm {
  const random = new Random(seed);
  const initial = table(states, () => random.uniform());
  const transition = table(states * states, () => random.uniform());
  return { rows, states, initial, transition, score: randomScores(rows, states, random, spread) };
}

function twoStates(initial: number[], transition: number[], ...scores: number[][]): Hmm {
  const rows = new Rows(scores[0].length, [0], 0);
  return { rows, states: 2, initial, transition, score: scores.flat() };
}

const plain = randomHmm(new Rows(4, [0], 0), 3, 1);
const logGhost = Math.log(GHOST);

/** Every weight is at most 1, so that the beam can take these too. */
export const HMMS: Record<string, Hmm> = {
  "one state": randomHmm(new Rows(3, [0], 0), 1, 2),
  "three states": plain,
  "five states": randomHmm(new Rows(3, [0], 0), 5, 3),
  "sequences with lag rows, one with nothing else": randomHmm(new Rows(9, [0, 4, 5, 7], 1), 2, 4),
  "NaN and -Infinity scores": {
    ...plain,
    score: plain.score.map((score, cell) => (cell === 1 ? NaN : cell === 6 ? -Infinity : score)),
  },
  "a 50-sigma outlier": {
    ...plain,
    score: plain.score.map((score, cell) =>
      cell % 4 === 2 ? score - 1250 * (cell < 8 ? 1 : 4) : score,
    ),
  },
  "a best state that cannot be reached": {
    ...plain,
    initial: [0.5, 0.5, 0],
    transition: [0.7, 0.3, 0, 0.4, 0.6, 0, 0.1, 0.1, 0.8],
    score: plain.score.map((score, cell) => (cell >= 8 ? score + 2000 : score)),
  },
  "mass that underflows and later counts": twoStates(
    [0.5, 0.5],
    [1, 0, 0, 1],
    [0, 0, -900, -900],
    [-900, -900, 0, 0.5],
  ),
  "true mass on a par with the ghost's": twoStates(
    [0.5, 0.5],
    [1, 0, 0, 1],
    [0, 0, logGhost, 0],
    [logGhost, 0, 0, 0.5],
  ),
  "weights of 1e-300": twoStates(
    [1, 1e-300],
    [1, 1e-300, 1e-300, 1],
    [0, 0, -345, -345],
    [0, 0, 0, 0],
  ),
};
