import type { LabelSetDescription, QuantityDescription } from "../../../runtime/description.js";
import type { Random } from "../../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule } from "../../../runtime/sampler.js";
import type { Dataset } from "../../../workflow/data/types.js";
import type { RunOptions } from "../../../workflow/run/types.js";

export type State = Record<string, number[]>;

/** A sampler written by hand, whose draws have a known distribution. */
export interface Toy {
  /** Besides the rows, `t`. A function gives an unbounded dimension's size. */
  sizes?: Record<string, number | ((state: State) => number)>;
  /** Such as `"mu k"`, `"gap"` or `"s t -> k"`: the name, the axes, what it holds labels of. */
  drawn: string[];
  defined?: Record<string, (state: State) => number[]>;
  modelled?: string[];
  labelSets?: (Partial<LabelSetDescription> & { name: string })[];
  draw(at: { random: Random; chain: number; sweep: number; data: ModelData }): State;
}

export function toyModule(toy: Toy): SamplerModule {
  const sizes = toy.sizes ?? {};
  const parse = (role: QuantityDescription["role"]) => (text: string) => {
    const [shape, labelsOf] = text.split(" -> ");
    const [name, ...axes] = shape.split(" ");
    const reported = axes.every((axis) => typeof sizes[axis] === "number");
    return { name, role, axes, labelsOf, reported, improper: false };
  };
  const definitions = Object.entries(toy.defined ?? {});
  const drawn = toy.drawn.map(parse("drawn"));
  const quantities = [
    ...drawn,
    ...definitions.map(([text]) => parse("defined")(text)),
    ...(toy.modelled ?? []).map(parse("data")),
  ];
  return {
    description: {
      name: "toy",
      source: "# A toy.\n",
      constants: {},
      lagRows: 0,
      series: [],
      dimensions: [
        { name: "t", kind: "rows" },
        ...Object.entries(sizes).map(([name, size]) => ({
          name,
          kind: typeof size === "number" ? ("finite" as const) : ("unbounded" as const),
        })),
      ],
      quantities,
      labelSets: (toy.labelSets ?? []).map((set) => ({
        dimensions: [set.name],
        unbounded: typeof sizes[set.name] !== "number",
        exchangeable: true,
        labels: [],
        parameters: [],
        ...set,
      })),
      reportInputs: drawn.filter(({ reported }) => reported).map(({ name }) => name),
      steps: [],
    },
    createSampler(data, random): Sampler {
      let state: State = {};
      let chain = 0;
      let sweep = 0;
      const size = (axis: string): number => {
        const given = axis === "t" ? data.rows : sizes[axis];
        return typeof given === "number" ? given : given(state);
      };
      const read = (name: string): number[] =>
        state[name] ?? definitions.find(([text]) => text.split(" ")[0] === name)![1](state);
      return {
        initialise(index) {
          chain = index;
          state = toy.draw({ random, chain, sweep, data });
        },
        sweep() {
          state = toy.draw({ random, chain, sweep: ++sweep, data });
        },
        logDensity: () => -read(drawn[0].name).reduce((total, x) => total + (x * x || 0), 0),
        logLikelihood: () => Math.min(...read(drawn[0].name).filter(Number.isFinite)),
        simulate() {
          throw new Error("A run never simulates");
        },
        size,
        read: (name) => Float64Array.from(read(name)),
        write() {
          throw new Error("A run never writes");
        },
        relabel(set, order) {
          if (sweep > 0) throw new Error("A running chain was relabelled");
          for (const quantity of drawn) {
            state[quantity.name] = permute(state[quantity.name], quantity, size, set, order);
          }
        },
        save: (names = drawn.map(({ name }) => name)) => ({
          counts: {},
          values: Object.fromEntries(names.map((name) => [name, Float64Array.from(state[name])])),
        }),
        saveTuning: () => [],
        summaries: () => ({}),
        limitRejections: () => {},
        restore({ values }) {
          for (const name in values) state[name] = [...values[name]];
        },
      };
    },
  };
}

function permute(
  values: number[],
  { axes, labelsOf }: QuantityDescription,
  size: (axis: string) => number,
  set: string,
  order: ArrayLike<number>,
): number[] {
  const moved = values.map((_, cell) => {
    let from = 0;
    let step = 1;
    for (const axis of axes.toReversed()) {
      const index = Math.floor(cell / step) % size(axis);
      from += step * (axis === set ? order[index] : index);
      step *= size(axis);
    }
    return values[from];
  });
  if (labelsOf !== set) return moved;
  return moved.map((label) => (label >= 1 ? Array.from(order).indexOf(label - 1) + 1 : NaN));
}

/** A uniform permutation: true regime k goes by the label `result[k] + 1`. */
export function shuffle(size: number, random: Random): number[] {
  const labels = [...Array(size).keys()];
  for (let i = size - 1; i > 0; i--) {
    const j = random.integer(i + 1);
    [labels[i], labels[j]] = [labels[j], labels[i]];
  }
  return labels;
}

/** Values by true regime, put in the order of the labels. */
export function byLabel(labels: number[], values: number[]): number[] {
  return labels.map((_, label) => values[labels.indexOf(label)]);
}

export function fill(length: number, value: (index: number) => number): number[] {
  return Array.from({ length }, (_, index) => value(index));
}

/** Rows named by year from 1900. */
export function years(rows: number, data: Partial<ModelData> = {}): Dataset {
  return {
    data: { rows, sequenceStarts: [0], series: {}, ...data },
    rowNames: fill(rows, (row) => 1900 + row).map(String),
    rowHeading: "year",
    source: "toy.csv",
    bindings: {},
    warnings: [],
  };
}

export function options(overrides: Partial<RunOptions> = {}): RunOptions {
  return { chains: 4, warmup: 5, draws: 500, thin: 1, seed: 1, threads: 1, save: [], ...overrides };
}
