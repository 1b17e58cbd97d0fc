import { afterEach, describe, expect, test, vi } from "vitest";
import { Envelope } from "../../../runtime/kernels/chains/filters/envelope.js";
import { ChainFilter } from "../../../runtime/index.js";
import { Random } from "../../../runtime/random.js";
import { Rows } from "../../../runtime/rows.js";
import { type Kernels, quadStrideOf } from "../../../runtime/simd/kernels.js";
import { type Hmm, HMMS, randomHmm, termOf } from "./cases.js";
import {
  BACKENDS,
  blankPath,
  enumerate,
  expectClaims,
  expectFrequencies,
  samplingErrorAt,
  seeded,
  table,
} from "./enumeration.js";

const ROUNDING = 2 ** -24;

afterEach(() => vi.restoreAllMocks());

/** A filter with impossible states added, so that it has enough to use the envelope. */
function padded(hmm: Hmm, kernels: Kernels, context = seeded(1)): ChainFilter {
  const states = Math.max(hmm.states, 11);
  expect(Envelope.suits(states, hmm.rows.count)).toBe(true);
  const filter = new ChainFilter(context, hmm.rows, "regime", kernels);
  filter.prepare(states);
  filter.initial.set(hmm.initial);
  for (let j = 0; j < hmm.states; j++) {
    filter.transition.set(hmm.transition.slice(j * hmm.states, (j + 1) * hmm.states), j * states);
  }
  filter.score.fill(-Infinity).set(hmm.score);
  return filter;
}

describe.each(BACKENDS)("%s", (_, kernels) => {
  const cases = { ...HMMS, "eleven states": randomHmm(new Rows(3, [0], 0), 11, 9, 2) };

  test.each(Object.entries(cases))("matches enumeration: %s", (_, hmm) => {
    const context = seeded(1);
    const filter = padded(hmm, kernels(), context);
    const path = blankPath(hmm.rows);
    const draw = () => (filter.sample(path), path);
    expectFrequencies(enumerate(hmm.rows, hmm.states, termOf(hmm)), draw, 4000);
    expectClaims(context, hmm.rows, termOf(hmm), draw);
  });

  // The true excess is too small for any count of draws to show whether it is rejected.
  test.each(["weights", "moves"])("rejection removes a gross excess in the %s", (where) => {
    const loose = kernels();
    const weigh = loose.weighEnvelope.bind(loose);
    const forward = loose.forwardEnvelope.bind(loose);
    const inflate = (values: Float32Array): void =>
      values.forEach((value, i) => (values[i] = value * (i % 5 === 2 ? 2.5 : 1)));
    loose.weighEnvelope = (...args) => (weigh(...args), where === "weights" && inflate(args[2]));
    loose.forwardEnvelope = (...args) => (where === "moves" && inflate(args[3]), forward(...args));
    const hmm = HMMS["three states"];
    const filter = padded(hmm, loose);
    const path = blankPath(hmm.rows);
    expectFrequencies(
      enumerate(hmm.rows, hmm.states, termOf(hmm)),
      () => (filter.sample(path), path),
    );
  });

  test.each([11, 13, 20, 24, 27, 33, 42])(
    "with %i states, no weight or mass is too small",
    (states) => {
      const rows = new Rows(401, [0], 0);
      const hmm = randomHmm(rows, states, states);
      const random = new Random(2);
      hmm.score = hmm.score.map(() => 1e4 - 60 * random.uniform() ** 3);
      hmm.transition = hmm.transition.map((weight) => weight ** 30);
      const own = kernels();
      const forward = vi.spyOn(own, "forwardEnvelope");
      padded(hmm, own).sample(blankPath(rows));

      const [mass, weights, scales] = forward.mock.calls[0];
      const stride = quadStrideOf(states);
      const top = Math.max(...hmm.transition);
      let [leastWeight, leastMass] = [Infinity, Infinity];
      for (let row = 1; row < rows.count; row++) {
        const scores = table(states, (k) => hmm.score[k * rows.count + row]);
        const peak = Math.max(...scores);
        for (let k = 0; k < states; k++) {
          const cell = row * stride + k;
          let inflow = 0;
          for (let j = 0; j < states; j++)
            inflow += (mass[(row - 1) * stride + j] * hmm.transition[j * states + k]) / top;
          leastWeight = Math.min(leastWeight, weights[cell] / Math.exp(scores[k] - peak));
          leastMass = Math.min(leastMass, mass[cell] / (inflow * weights[cell] * scales[row]));
        }
      }
      expect(leastWeight).toBeGreaterThan(1 + 2 * ROUNDING);
      expect(leastMass).toBeGreaterThan(1 - (states + 3) * ROUNDING);
    },
  );

  test("a long chain is seldom rejected", () => {
    const hmm = randomHmm(new Rows(1001, [0], 0), 13, 4, 3);
    const filter = padded(hmm, kernels());
    const sample = vi.spyOn(Envelope.prototype, "sample");
    for (let draw = 0; draw < 50; draw++) filter.sample(blankPath(hmm.rows));
    // A draw is rejected with chance 0.002, so 3 of 50 have chance 0.0002.
    expect(sample.mock.results.filter(({ value }) => value).length).toBeGreaterThan(47);
  });

  test.each([-Infinity, NaN, Infinity])("a row scored %d is named in the error", (log) => {
    const hmm = randomHmm(new Rows(8, [0, 4], 1), 2, 7);
    hmm.score[6] = hmm.score[14] = log;
    expect(() => padded(hmm, kernels()).sample(blankPath(hmm.rows))).toThrow(samplingErrorAt(6));
  });
});
