import { fileURLToPath } from "node:url";
import { average, classified, gibbs, search, type Outcome } from "../../bench/clustering.js";
import { built, vectorData } from "../../bench/library.js";
import { figure } from "../../bench/table.js";
import { Random } from "../../runtime/random.js";
import type { ModelData, Sampler } from "../../runtime/sampler.js";
import { mean } from "../../workflow/diagnostics/estimates.js";
import { DEFAULTS } from "../../workflow/run/sampling-options.js";
import type { Table, Tables } from "../study.js";

const COLUMNS = ["Method", "Paper: NMI (iterations)", "NMI", "Clusters", "Sweeps", "CPU s"];
const { restarts } = DEFAULTS;
const MAP = `MAP, ${restarts} restarts`;

const modelFile = (name: string): string => fileURLToPath(new URL(`${name}.stk`, import.meta.url));

function cells({ nmi, clusters, sweeps, cpuSeconds }: Outcome): string[] {
  return [nmi.toFixed(2), figure(clusters), String(Math.round(sweeps)), cpuSeconds.toPrecision(2)];
}

const times = <Item>(count: number, make: (at: number) => Item): Item[] =>
  Array.from({ length: Math.max(1, Math.round(count)) }, (_, at) => make(at));

const crp: Table = {
  header: ["c0", ...COLUMNS],
  async *lines({ effort }) {
    for (const c0 of [0.5, 0.05]) {
      const module = await built(modelFile("crp"), { method: "map", set: { c0 } });
      const sampler = module.createSampler(
        vectorData(times(600, () => [0, 0])),
        new module.Random(1),
      );
      const plain = await built(modelFile("crp"), {
        method: "map",
        set: { c0 },
        without: ["split-merge"],
      });
      const outcomes = times(20 * effort, () => {
        sampler.simulate();
        const truth = sampler.read("z").slice();
        const y = { values: sampler.read("y").slice(), size: 2 };
        const single = plain.createSampler(
          { rows: 600, sequenceStarts: [0], series: { y } },
          new plain.Random(1),
        );
        return [
          gibbs(sampler, "z", truth, 300, 0),
          search(single, "z", truth, 1),
          search(sampler, "z", truth, restarts),
        ];
      });
      const methods = [
        ["Gibbs", "0.81 (1,395)"],
        ["MAP, single moves, 1 restart", "0.82 (10)"],
        [MAP, ""],
      ];
      for (const [at, method] of methods.entries())
        yield [String(c0), ...method, ...cells(average(outcomes.map((each) => each[at])))];
    }
  },
};

const PUBLISHED = {
  wine: { gibbs: "0.71 (2,365)", map: "0.86 (11)" },
  iris: { gibbs: "0.75 (1,543)", map: "0.76 (5)" },
};

const uci: Table = {
  header: ["Data", "Covariance", ...COLUMNS],
  async *lines({ effort }) {
    for (const name of ["wine", "iris"] as const) {
      for (const [kind, model] of [
        ["diagonal", "dp-mixture-diagonal"],
        ["full", "dp-mixture-multivariate"],
      ]) {
        const module = await built(model, { method: "map" });
        const { data, truth } = classified(name);
        const sampler = module.createSampler(data, new module.Random(1));
        const chain = gibbs(sampler, "z", truth, Math.ceil(1000 * effort), 0);
        yield [name, kind, "Gibbs", PUBLISHED[name].gibbs, ...cells(chain)];
        yield [
          name,
          kind,
          MAP,
          PUBLISHED[name].map,
          ...cells(search(sampler, "z", truth, restarts)),
        ];
      }
    }
  },
};

function fiveStates(random: Random): { data: ModelData; truth: number[] } {
  const means = [0.2, 1.1, 1.8, 3.4, 4.8];
  let state = random.integer(5);
  const truth = times(
    4000,
    () => (state = random.uniform() < 0.96 ? state : (state + 1 + random.integer(4)) % 5),
  );
  const rows = truth.map((label) =>
    times(3, () => means[label] + Math.sqrt(0.9) * random.normal()),
  );
  return { data: vectorData(rows), truth };
}

const infiniteHmm: Table = {
  header: COLUMNS,
  async *lines({ effort }) {
    const module = await built(modelFile("infinite-hmm"), { method: "map" });
    const outcomes = times(2 * effort, (set) => {
      const { data, truth } = fiveStates(new Random(set + 1));
      const sampler = module.createSampler(data, new module.Random(1));
      return [
        gibbs(sampler, "s", truth, 200, 2),
        search(sampler, "s", truth, 1),
        search(sampler, "s", truth, restarts),
      ];
    });
    const methods = [
      ["Gibbs", "0.77 (2,500+)"],
      ["MAP, 1 restart", ""],
      [MAP, "0.62 (13)"],
    ];
    for (const [at, method] of methods.entries())
      yield [...method, ...cells(average(outcomes.map((each) => each[at])))];
  },
};

/** Five waves a subject, around one of three lines. */
function panel(subjects: number, random: Random): { data: ModelData; truth: number[] } {
  const lines = [
    [0, 1],
    [2, -0.5],
    [4, 0.5],
  ];
  const truth = times(subjects, () => random.integer(lines.length));
  const rows = truth.flatMap((label, subject) => {
    const [level, slope] = [
      lines[label][0] + 0.5 * random.normal(),
      lines[label][1] + 0.2 * random.normal(),
    ];
    return [-2, -1, 0, 1, 2].map((x) => [
      subject + 1,
      x,
      level + slope * x + 0.7 * random.normal(),
    ]);
  });
  const [subject, x, y] = times(3, (at) => ({
    values: Float64Array.from(rows, (row) => row[at]),
    size: 1,
  }));
  const series = { subject: { ...subject, size: subjects, levels: times(subjects, String) }, x, y };
  return { data: { rows: rows.length, sequenceStarts: [0], series }, truth };
}

/** The standard deviation of a subject's level around its cluster's, averaged over the subjects. */
function spreadOfLevels(sampler: Sampler): string {
  const precisions = sampler.read("R");
  const spreads = sampler.read("z").map((label) => {
    const [a, b, , d] = precisions.subarray(4 * (label - 1));
    return Math.sqrt(d / (a * d - b * b));
  });
  return mean(spreads).toFixed(2);
}

const mixedEffects: Table = {
  header: ["Subjects", "Method", ...COLUMNS.slice(2), "sd of levels (0.5)"],
  async *lines({ effort }) {
    const module = await built("dp-random-effects", { method: "map" });
    for (const subjects of [1700, 6800]) {
      const { data, truth } = panel(subjects, new Random(1));
      const sampler = module.createSampler(data, new module.Random(1));
      const chain = gibbs(sampler, "z", truth, Math.ceil(600 * effort), 2);
      yield [String(subjects), "Gibbs", ...cells(chain), spreadOfLevels(sampler)];
      yield [
        String(subjects),
        "MAP, 4 restarts",
        ...cells(search(sampler, "z", truth, 4)),
        spreadOfLevels(sampler),
      ];
    }
  },
};

export const TABLES: Tables = {
  "map-crp": crp,
  "map-uci": uci,
  "map-infinite-hmm": infiniteHmm,
  "map-mixed-effects": mixedEffects,
};
