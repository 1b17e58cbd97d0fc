import { describe, expect, test } from "vitest";
import { ChainFilter, VaryingChainFilter } from "../../../runtime/index.js";
import { Random } from "../../../runtime/random.js";
import { Rows } from "../../../runtime/rows.js";
import { type Hmm, HMMS, randomHmm, termOf } from "./cases.js";
import {
  BACKENDS,
  blankPath,
  enumerate,
  expectClaims,
  expectFrequencies,
  type LogTerm,
  samplingErrorAt,
  seeded,
  table,
} from "./enumeration.js";

function fill(filter: ChainFilter, hmm: Hmm): ChainFilter {
  filter.prepare(hmm.states);
  filter.initial.set(hmm.initial);
  filter.transition.set(hmm.transition);
  filter.score.set(hmm.score);
  return filter;
}

/** Fills the filter with the HMM's moves, disturbed row by row, and returns the resulting terms. */
function fillVarying(filter: VaryingChainFilter, hmm: Hmm): LogTerm {
  const { rows, states } = hmm;
  const random = new Random(5);
  const size = states * states;
  const moves = table(rows.count * size, (i) =>
    rows.place[Math.floor(i / size)] <= rows.lag
      ? NaN
      : Math.log(hmm.transition[i % size]) + 800 + random.normal(),
  );
  const score = hmm.score.map((log, cell) =>
    rows.place[cell % rows.count] === rows.lag
      ? log + Math.log(hmm.initial[Math.floor(cell / rows.count)])
      : log,
  );
  filter.prepare(states);
  filter.logTransition.set(moves);
  filter.score.set(score);
  return (row, previous, label) =>
    score[label * rows.count + row] +
    (previous === undefined ? 0 : moves[row * size + previous * states + label]);
}

describe.each(BACKENDS)("%s", (_, kernels) => {
  test.each(Object.entries(HMMS))("ChainFilter matches enumeration: %s", (_, hmm) => {
    const context = seeded(1);
    const filter = fill(new ChainFilter(context, hmm.rows, "regime", kernels()), hmm);
    const path = blankPath(hmm.rows);
    const draw = () => (filter.sample(path), path);
    const posterior = enumerate(hmm.rows, hmm.states, termOf(hmm));
    expect(filter.logEvidence()).toBeCloseTo(posterior.logEvidence, 10);
    expectFrequencies(posterior, draw);
    expectClaims(context, hmm.rows, termOf(hmm), draw);
  });

  test.each(Object.entries(HMMS))("VaryingChainFilter matches enumeration: %s", (_, hmm) => {
    const context = seeded(2);
    const filter = new VaryingChainFilter(context, hmm.rows, "regime", kernels());
    const term = fillVarying(filter, hmm);
    const path = blankPath(hmm.rows);
    const draw = () => (filter.sample(path), path);
    const posterior = enumerate(hmm.rows, hmm.states, term);
    expect(filter.logEvidence()).toBeCloseTo(posterior.logEvidence, 10);
    expectFrequencies(posterior, draw);
    expectClaims(context, hmm.rows, term, draw);
  });

  test.each([1e-300, 1, 1e300])("a long chain with every weight %d has a closed form", (weight) => {
    const rows = new Rows(3001, [0], 0);
    for (const [states, spread] of [
      [2, 30],
      [3, 0.01],
      [7, 3],
    ]) {
      const hmm = randomHmm(rows, states, 6, spread);
      hmm.initial.fill(weight);
      hmm.transition.fill(weight);
      let expected = rows.count * Math.log(weight);
      for (let t = 0; t < rows.count; t++) {
        expected += Math.log(
          table(states, (k) => Math.exp(hmm.score[k * rows.count + t])).reduce((a, b) => a + b),
        );
      }
      const filter = fill(new ChainFilter(seeded(1), rows, "regime", kernels()), hmm);
      expect(filter.logEvidence() / expected).toBeCloseTo(1, 12);
    }
  });

  test.each([-Infinity, NaN, Infinity])("a row scored %d is named in the error", (log) => {
    const hmm = randomHmm(new Rows(8, [0, 4], 1), 2, 7);
    hmm.score[6] = hmm.score[14] = log;
    const filter = fill(new ChainFilter(seeded(1), hmm.rows, "regime", kernels()), hmm);
    expect(() => filter.sample(blankPath(hmm.rows))).toThrow(samplingErrorAt(6));
    expect(() => filter.logEvidence()).toThrow(samplingErrorAt(6));
  });

  test("a row that no allowed move can explain is named in the error", () => {
    const hmm = {
      ...randomHmm(new Rows(4, [0], 0), 2, 8),
      initial: [1, 0],
      transition: [1, 0, 1, 1],
    };
    hmm.score[2] = -Infinity;
    const filter = fill(new ChainFilter(seeded(1), hmm.rows, "regime", kernels()), hmm);
    expect(() => filter.sample(blankPath(hmm.rows))).toThrow(samplingErrorAt(2));
    expect(() => filter.logEvidence()).toThrow(samplingErrorAt(2));
    filter.transition[1] = -0.1;
    expect(() => filter.logEvidence()).toThrow(/regime is -0.1/);
  });
});

test("SIMD agrees with its twin as the states grow to 21 and shrink again", () => {
  const rows = new Rows(331, [0, 150], 2);
  const [simd, plain] = BACKENDS.map(([, kernels]) => {
    const chain = new ChainFilter(seeded(3), rows, "regime", kernels());
    const varying = new VaryingChainFilter(seeded(3), rows, "regime", kernels());
    return [...table(21, (k) => k + 1), 13, 5, 3, 1].flatMap((states) => {
      const hmm = randomHmm(rows, states, states, 4);
      fill(chain, hmm);
      fillVarying(varying, hmm);
      return [chain, varying].map((filter) => {
        const path = blankPath(rows);
        filter.sample(path);
        return { path: path.join(), logEvidence: filter.logEvidence() };
      });
    });
  });
  simd.forEach(({ path, logEvidence }, i) => {
    expect(path).toBe(plain[i].path);
    expect(logEvidence).toBeCloseTo(plain[i].logEvidence, 9);
  });
});
