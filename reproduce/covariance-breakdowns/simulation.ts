import { fileURLToPath } from "node:url";
import { timed } from "../../bench/cpu.js";
import { library, built, seriesData } from "../../bench/library.js";
import { meanOf } from "../numbers.js";
import type { Study, Table } from "../study.js";

const ROWS = 5000;
const WARMUP = 150;
const DRAWS = 250;
const SIDE = 2;
const CELLS = SIDE * SIDE;
const RECURSION = { a: [0.12, 0.1], b: [0.97, 0.98], c: [0.04, 0.03], below: 0.01 };
/** From the prior, so short a chain with breakdowns stays where the recursion has hardly any memory. */
const START = { a: [0.2, 0.2], b: [0.95, 0.95], c: [0.04, 0.04], below: [0] };
const CHANCES = [0.99, 0.97, 0.97, 0.7, 0.9];

/** Tables 2 to 4 of Jin and Maheu (2016): the data's model, the fitted one, and its figures. */
const FITS = [
  {
    truth: "simulated",
    model: "simulated",
    paper: {
      C: "0.0391, 0.0112, 0.0296",
      a: "0.113, 0.098",
      b: "0.972, 0.981",
      p: "0.986, 0.966, 0.977, 0.73, 0.94",
      error: "0.152",
      "error in breakdowns": "0.254",
    },
  },
  {
    truth: "simulated",
    model: "plain",
    paper: { a: "0.363, 0.389", b: "0.919, 0.919", error: "0.562", "error in breakdowns": "0.658" },
  },
  { truth: "plain", model: "simulated", paper: { "p[1]": "0.9983", error: "0.020" } },
  { truth: "plain", model: "plain", paper: { error: "0.021" } },
];

export const fileOf = (name: string): string =>
  fileURLToPath(new URL(`${name}.stk`, import.meta.url));

interface Simulated {
  y: Float64Array;
  covariances: Float64Array;
  /** The rows that lie in a breakdown. */
  broken: number[];
}

async function simulated(name: string): Promise<Simulated> {
  const { simulate } = await library();
  const z = CHANCES.map((chance) => Math.log(chance / (1 - chance)));
  const options =
    name === "plain"
      ? { given: RECURSION, save: ["V"] }
      : { given: { ...RECURSION, z }, save: ["V", "s"] };
  const { data } = await simulate(fileOf(name), { ...options, rows: ROWS, size: { y: SIDE } });
  const byRow = (...columns: string[]): Float64Array =>
    Float64Array.from(data.t.flatMap((_, row) => columns.map((one) => Number(data[one][row]))));
  return {
    y: byRow("y.1", "y.2"),
    covariances: byRow("V.1.1", "V.1.2", "V.2.1", "V.2.2"),
    broken: (data.s ?? []).flatMap((state, row) => (state === 1 ? [] : [row])),
  };
}

/** A run folder holds no mean of a defined path, so the sampler is driven from here. */
async function figuresOf(
  study: Study,
  name: string,
  truth: Simulated,
): Promise<Map<string, string>> {
  const module = await built(fileOf(name));
  const sampler = module.createSampler(seriesData(truth.y, SIDE), new module.Random(1));
  sampler.initialise(0);
  if (name !== "plain")
    for (const [one, values] of Object.entries(START)) sampler.write(one, values);
  for (let sweep = 0; sweep < WARMUP * study.effort; sweep++) sampler.sweep(true);

  const count = Math.ceil(DRAWS * study.effort);
  const names = ["C", "a", "b", ...(name === "plain" ? [] : ["p"])];
  const draws = new Map<string, number[][]>(names.map((one) => [one, []]));
  const estimate = new Float64Array(ROWS * CELLS);
  for (let draw = 0; draw < count; draw++) {
    sampler.sweep(false);
    for (const [one, kept] of draws) kept.push([...sampler.read(one)]);
    sampler.read("V").forEach((cell, at) => (estimate[at] += cell / count));
  }

  const figures = new Map<string, string>();
  for (const [one, kept] of draws) {
    const cells = one === "C" ? [0, 2, 3] : [...kept[0].keys()];
    const texts = cells.map((cell) => {
      const mean = meanOf(kept.map((values) => values[cell]));
      const spread = Math.sqrt(meanOf(kept.map((values) => (values[cell] - mean) ** 2)));
      return `${mean.toFixed(4)} (${spread.toFixed(4)})`;
    });
    figures.set(one, texts.join(", ")).set(`${one}[1]`, texts[0]);
  }
  const errors = Array.from({ length: ROWS }, (_, row) => {
    const cells = [...truth.covariances.subarray(row * CELLS, (row + 1) * CELLS)];
    const gaps = cells.map((cell, at) => cell - estimate[row * CELLS + at]);
    return Math.hypot(...gaps) / Math.hypot(...cells);
  });
  return figures
    .set("error", meanOf(errors).toFixed(3))
    .set("error in breakdowns", meanOf(truth.broken.map((row) => errors[row])).toFixed(3));
}

export const simulation: Table = {
  header: ["Breakdowns in the data", "In the model", "Figure", "Paper", "Ours (sd)"],
  async *lines(study) {
    for (const { truth, model, paper } of FITS) {
      const data = await simulated(truth);
      const { result, cpuSeconds } = await timed(() => figuresOf(study, model, data));
      const which = [truth, model].map((name) => (name === "plain" ? "No" : "Yes"));
      for (const [figure, published] of Object.entries(paper))
        yield [...which, figure, published, result.get(figure) ?? "-"];
      yield [...which, "CPU seconds", "-", cpuSeconds.toFixed(0)];
    }
  },
};
