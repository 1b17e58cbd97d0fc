import { describe, expect, test } from "vitest";
import { BreakFilter } from "../../../runtime/index.js";
import { Random } from "../../../runtime/random.js";
import { Rows } from "../../../runtime/rows.js";
import {
  BACKENDS,
  blankPath,
  enumerate,
  expectClaims,
  expectFrequencies,
  type LogTerm,
  randomScores,
  samplingErrorAt,
  seeded,
  table,
} from "./enumeration.js";

interface Case {
  rows: Rows;
  states: number;
  /** Added to the random scores. */
  shifts?: number[];
  /** By sequence, the lowest and highest last label. */
  last?: [number, number][];
}

function fill(filter: BreakFilter, { rows, states, shifts, last }: Case): LogTerm {
  const random = new Random(states);
  const [noise, logStay, logMove] = [1, 2, 3].map(() => randomScores(rows, states, random));
  const score = noise.map((log, cell) => log + (shifts?.[cell] ?? 0));
  filter.prepare(states);
  filter.score.set(score);
  filter.logStay.set(logStay);
  filter.logMove.set(logMove);
  last?.forEach(([low, high], sequence) => {
    filter.lastLow[sequence] = low;
    filter.lastHigh[sequence] = high;
  });
  return (row, previous, label) => {
    const range = last?.[rows.bounds.indexOf(row + 1) - 1];
    if (range && (label < range[0] || label > range[1])) return -Infinity;
    const log = score[label * rows.count + row];
    if (previous === undefined) return label === 0 ? log : -Infinity;
    return log + ([logStay, logMove][label - previous]?.[previous * rows.count + row] ?? -Infinity);
  };
}

const five = new Rows(5, [0], 0);
const CASES: Record<string, Case> = {
  "one state": { rows: five, states: 1 },
  "a free end": { rows: five, states: 4 },
  "more states than rows": { rows: new Rows(3, [0], 0), states: 5 },
  "bounded ends and lag rows": {
    rows: new Rows(9, [0, 5], 1),
    states: 3,
    last: [
      [2, 2],
      [0, 1],
    ],
  },
  "a forced end of vanishing mass": {
    rows: five,
    states: 3,
    shifts: table(15, (cell) => (cell === 14 ? -3000 : 0)),
    last: [[2, 2]],
  },
  "mass that underflows and later counts": {
    rows: five,
    states: 2,
    shifts: [0, -900, -900, 0, 0, 0, 0, 0, -900, -900],
  },
  "impossible cells": { rows: five, states: 3, shifts: [0, 0, 0, NaN, 0, 0, -Infinity] },
};

describe.each(BACKENDS)("%s", (_, kernels) => {
  test.each(Object.entries(CASES))("BreakFilter matches enumeration: %s", (_, example) => {
    const context = seeded(1);
    const filter = new BreakFilter(context, example.rows, "regime", kernels());
    const term = fill(filter, example);
    const path = blankPath(example.rows);
    const draw = () => (filter.sample(path), path);
    expectFrequencies(enumerate(example.rows, example.states, term), draw);
    expectClaims(context, example.rows, term, draw);
  });

  test("an end out of reach, or an impossible start, is named in the error", () => {
    const filter = new BreakFilter(seeded(1), five, "regime", kernels());
    fill(filter, { rows: five, states: 6, last: [[5, 5]] });
    expect(() => filter.sample(blankPath(five))).toThrow(samplingErrorAt(4));
    fill(filter, { rows: five, states: 2, shifts: [NaN] });
    expect(() => filter.sample(blankPath(five))).toThrow(samplingErrorAt(0));
  });
});

test("SIMD agrees with its twin from 1 to 21 states", () => {
  const rows = new Rows(331, [0, 150], 2);
  const [simd, plain] = BACKENDS.map(([, kernels]) => {
    const filter = new BreakFilter(seeded(3), rows, "regime", kernels());
    return table(21, (k) => k + 1).map((states) => {
      const path = blankPath(rows);
      fill(filter, { rows, states });
      filter.sample(path);
      return path.join();
    });
  });
  expect(simd).toEqual(plain);
});
