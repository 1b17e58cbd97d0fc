import { describe, expect, test } from "vitest";
import { Allocation } from "../../../runtime/index.js";
import { Random } from "../../../runtime/random.js";
import { Rows } from "../../../runtime/rows.js";
import { HMMS } from "./cases.js";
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

describe.each(BACKENDS)("%s", (_, kernels) => {
  test.each(Object.entries(HMMS))(
    "Allocation matches enumeration: %s",
    (_, { rows, states, score }) => {
      const context = seeded(1);
      const allocation = new Allocation(context, "regime", kernels());
      allocation.prepare(rows.count, states);
      allocation.score.set(score);
      const term: LogTerm = (row, _previous, label) => score[label * rows.count + row];
      const labels = blankPath(rows);
      const draw = () => (allocation.sample(labels, rows), labels);
      expectFrequencies(enumerate(rows, states, term), draw);
      expectClaims(context, rows, term, draw);
    },
  );

  test.each([-Infinity, NaN, Infinity])("a row scored %d is named in the error", (log) => {
    const allocation = new Allocation(seeded(1), "regime", kernels());
    allocation.prepare(3, 2);
    allocation.score.set([0, log, 0, 0, log, 0]);
    expect(() => allocation.sample(new Int32Array(3), new Rows(3, [0], 0))).toThrow(
      samplingErrorAt(1),
    );
  });
});

test("SIMD agrees with its twin from 1 to 21 states, most of them impossible", () => {
  const [simd, plain] = BACKENDS.map(([, kernels]) => {
    const allocation = new Allocation(seeded(3), "regime", kernels());
    const random = new Random(4);
    return table(21, (k) => k + 1).map((states) => {
      const sites = 13 * states;
      const labels = new Int32Array(sites);
      allocation.prepare(sites, states);
      allocation.score.set(
        table(sites * states, (cell) =>
          cell < sites || random.uniform() < 0.3 ? random.normal() : -Infinity,
        ),
      );
      allocation.sample(labels);
      return labels.join();
    });
  });
  expect(simd).toEqual(plain);
});
