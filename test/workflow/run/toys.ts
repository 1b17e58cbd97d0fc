import type { SamplerModule } from "../../../runtime/sampler.js";
import { SamplingError } from "../../../runtime/sampling-error.js";
import { byLabel, fill, shuffle, toyModule } from "./toy.js";

/**
 * Two regimes whose labels are shuffled at every sweep. Row 0 is a lag row. The regime with mean 1
 * comes first, and the one with mean 0 takes over at row 40 or 41. The means overlap, so sorting
 * each draw by them would give the wrong posterior.
 */
export const switching = toyModule({
  sizes: { k: 2 },
  drawn: ["mu k", "P k k", "s t -> k"],
  defined: {
    gap: ({ mu }) => [mu[1] - mu[0]],
    "high t": ({ s }) => s.map((label) => label - 1),
  },
  labelSets: [{ name: "k", labels: [{ name: "s", kind: "chain" }], parameters: ["mu"] }],
  draw({ random, data }) {
    if (data.rows === 13)
      throw new SamplingError("The variance is negative.", "Use fewer rows.", 7);
    if (data.rows === 14) throw new RangeError("A fault of our own");
    const labels = shuffle(2, random);
    const change = random.uniform() < 0.75 ? 40 : 41;
    const stay = byLabel(labels, [0.9, 0.7]);
    return {
      mu: byLabel(labels, [random.normal(), 1 + random.normal()]),
      P: [stay[0], 1 - stay[0], 1 - stay[1], stay[1]],
      s: fill(data.rows, (row) => (row === 0 ? NaN : labels[row < change ? 1 : 0] + 1)),
    };
  },
});

/**
 * Three lasting regimes with means 5, -5 and 0 on rows 0-29, 30-69 and 70-99, and in a fifth of
 * the draws a fourth on rows 50-51. Labels are shuffled, and one more is never occupied.
 */
export const unbounded = toyModule({
  sizes: { k: ({ mu }) => mu.length },
  drawn: ["mu k", "alpha", "s t -> k"],
  labelSets: [{ name: "k", labels: [{ name: "s", kind: "chain" }], parameters: ["mu"] }],
  draw({ random, data }) {
    const extra = random.uniform() < 0.2;
    const means = [5, -5, 0, ...(extra ? [50] : []), 1000];
    const labels = shuffle(means.length, random);
    const regime = (row: number) =>
      extra && (row === 50 || row === 51) ? 3 : row < 30 ? 0 : row < 70 ? 1 : 2;
    return {
      mu: byLabel(
        labels,
        means.map((mean) => mean + random.normal()),
      ),
      alpha: [random.exponential()],
      s: fill(data.rows, (row) => labels[regime(row)] + 1),
    };
  },
});

export const slowSwitching = slow(switching);
export const slowUnbounded = slow(unbounded);

/** The same toy, but moving in only one sweep out of ten, so that it needs a long run. */
function slow(module: SamplerModule): SamplerModule {
  return {
    ...module,
    createSampler(data, random) {
      const sampler = module.createSampler(data, random);
      return {
        ...sampler,
        sweep(adapting) {
          if (random.uniform() < 0.1) sampler.sweep(adapting);
        },
      };
    },
  };
}
