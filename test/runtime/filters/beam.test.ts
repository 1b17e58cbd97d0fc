import { describe, expect, test } from "vitest";
import { BeamFilter, ChainFilter } from "../../../runtime/index.js";
import { Random } from "../../../runtime/random.js";
import { Rows } from "../../../runtime/rows.js";
import { type Hmm, HMMS, randomHmm, termOf } from "./cases.js";
import {
  BACKENDS,
  blankPath,
  enumerate,
  expectFrequencies,
  samplingErrorAt,
  seeded,
  table,
} from "./enumeration.js";

function fill(beam: BeamFilter, hmm: Hmm, states: number): void {
  beam.prepare(states);
  for (let j = 0; j < states; j++) {
    beam.initial[j] = hmm.initial[j];
    for (let k = 0; k < states; k++)
      beam.transition[j * states + k] = hmm.transition[j * hmm.states + k];
  }
}

/** Like a generated sampler, it shows the states past the path's only once the slices are drawn. */
function sweep(beam: BeamFilter, hmm: Hmm, path: Int32Array): Int32Array {
  fill(beam, hmm, Math.max(...path) + 1);
  beam.drawSlices(path);
  fill(beam, hmm, hmm.states);
  const { cellStart, cellRow, score } = beam;
  beam.findReachable();
  for (let k = 0; k < hmm.states; k++) {
    for (let cell = cellStart[k]; cell < cellStart[k + 1]; cell++) {
      score[cell] = hmm.score[k * hmm.rows.count + cellRow[cell]];
    }
  }
  beam.sample(path);
  return path;
}

/** Moves on both sides of a cap of 0.02. */
function skewed(hmm: Hmm): Hmm {
  const shrink = (chance: number) => (0.05 + chance ** 3) / (1.05 * hmm.states);
  return { ...hmm, initial: hmm.initial.map(shrink), transition: hmm.transition.map(shrink) };
}

describe.each(BACKENDS)("%s", (_, kernels) => {
  describe.each([1, 0.02])("cap %d", (cap) => {
    const cases = { ...HMMS, skewed: skewed(randomHmm(new Rows(3, [0], 0), 4, 9)) };
    test.each(Object.entries(cases))("a sweep keeps the posterior: %s", (_, hmm) => {
      const posterior = enumerate(hmm.rows, hmm.states, termOf(hmm));
      const paths = [...posterior.chances].map(([key, chance]) => ({
        chance,
        path: Int32Array.from(key.split(","), Number),
      }));
      const random = new Random(2);
      const beam = new BeamFilter(seeded(1), hmm.rows, "regime", cap, kernels());
      expectFrequencies(
        posterior,
        () => {
          let left = random.uniform();
          const start = paths.find(({ chance }) => (left -= chance) < 0)!;
          return sweep(beam, hmm, start.path.slice());
        },
        5000,
      );
    });

    test("sweeps from one start reach the posterior", () => {
      const hmm = skewed(randomHmm(new Rows(4, [0], 1), 3, 10));
      const beam = new BeamFilter(seeded(1), hmm.rows, "regime", cap, kernels());
      expectFrequencies(
        enumerate(hmm.rows, hmm.states, termOf(hmm)),
        () => {
          const path = blankPath(hmm.rows);
          for (let i = 0; i < 30; i++) sweep(beam, hmm, path);
          return path;
        },
        1500,
      );
    });
  });

  test("impossible rows and impossible current paths are named in the error", () => {
    const hmm = randomHmm(new Rows(8, [0, 4], 1), 2, 7);
    const beam = new BeamFilter(seeded(1), hmm.rows, "regime", 0.02, kernels());
    hmm.score[6] = hmm.score[14] = NaN;
    expect(() => sweep(beam, hmm, blankPath(hmm.rows))).toThrow(samplingErrorAt(6));
    hmm.transition[0] = 0;
    expect(() => sweep(beam, hmm, blankPath(hmm.rows))).toThrow(samplingErrorAt(2));
  });
});

test("with more busy states than the core holds, a sweep keeps FFBS's expected score", () => {
  const hmm = skewed(randomHmm(new Rows(120, [0, 50], 1), 30, 11));
  const context = seeded(1);
  const chain = new ChainFilter(context, hmm.rows, "regime");
  chain.prepare(hmm.states);
  chain.initial.set(hmm.initial);
  chain.transition.set(hmm.transition);
  chain.score.set(hmm.score);
  const beam = new BeamFilter(context, hmm.rows, "regime", 0.02);
  const path = blankPath(hmm.rows);
  const term = termOf(hmm);
  const logOf = () =>
    path.reduce(
      (sum, label, t) => (hmm.rows.place[t] > 1 ? sum + term(t, path[t - 1], label) : sum),
      0,
    );
  const changes = table(1500, () => {
    chain.sample(path);
    const before = logOf();
    sweep(beam, hmm, path);
    return logOf() - before;
  });
  const spread = Math.hypot(...changes);
  expect(Math.abs(changes.reduce((a, b) => a + b))).toBeLessThan(4 * spread);
});

test("the smallest slices are reported, and a state of tiny weight costs no cells", () => {
  const rows = new Rows(4, [0, 2], 1);
  const hmm = { ...randomHmm(rows, 2, 1), initial: [0.9, 1e-12] };
  const beam = new BeamFilter(seeded(1), rows, "regime", 0.02);
  sweep(beam, hmm, blankPath(rows));
  const twin = new Random(1);
  expect(beam.smallestInitialSlice).toBe(0.02 * Math.min(twin.uniform(), twin.uniform()));
  expect(beam.smallestSlice).toBe(Infinity);
  expect([...beam.cellStart.subarray(0, 3)]).toEqual([0, 2, 2]);
});

test("SIMD agrees with its twin from 1 to 21 states, and with 70", () => {
  const rows = new Rows(331, [0, 150], 2);
  const [simd, plain] = BACKENDS.map(([, kernels]) => {
    const beam = new BeamFilter(seeded(3), rows, "regime", 0.02, kernels());
    return [...table(21, (k) => k + 1), 70, 3].map((states) => {
      const hmm = skewed(randomHmm(rows, states, states, 3));
      const path = blankPath(rows);
      for (let i = 0; i < 3; i++) sweep(beam, hmm, path);
      return path.join();
    });
  });
  expect(simd).toEqual(plain);
});
