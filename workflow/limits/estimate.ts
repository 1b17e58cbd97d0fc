// What a job will take, from the shapes of the model on its data. The figures follow the arrays that
// the filters and recorders hold, and the benchmark's `scaling` row sets them beside what is used.
import type { QuantityDescription } from "../../runtime/description.js";
import { Random } from "../../runtime/random.js";
import type { ModelData, SamplerModule } from "../../runtime/sampler.js";
import { sum } from "../diagnostics/estimates.js";
import { keepsDiagonalOnly } from "../run/labels/plan.js";
import { hasKind, Layout, product } from "../run/layout.js";
import { BAND_CELLS, BAND_DRAWS, FEWEST_BAND_DRAWS } from "../run/record/paths.js";
import { Keeping } from "../run/record/quantities.js";
import type { RunOptions } from "../run/types.js";
import { firstGoal, ladder } from "../run/windows.js";
import { populationSize } from "../sequential/effort.js";
import { earlyEnlargement } from "../sequential/late-breaks.js";
import { MOST_NUMBERS } from "../sequential/population.js";
import { UserError } from "../base/user-error.js";
import { cellsIn } from "../base/limits.js";

const NUMBER = 8;
const PROCESS = 80e6;
const THREAD = 20e6;
/** The file's text, a row's name and its date. */
const ROW = 300;
/** A filter holds about this many numbers for each row and regime. */
const FILTER_NUMBERS = 4;
/** The regimes that an unbounded set is taken to have at a time. */
const UNBOUNDED_SIZE = 16;
/** A recording is held by its chain, by the check on it, and in part by a checkpoint. */
const RECORDING_COPIES = 2.5;
const MOST_WINDOWS_AT_ONCE = 5;
/** In a CSV file, with its comma. */
const TEXT = { number: 20, label: 2 };

interface Needs {
  memory: number;
  disk: number;
}

class Shapes {
  private readonly layout: Layout;
  /** The numbers in one state. */
  readonly state: number;
  /** The labels of each set, with its size and the numbers that a regime has. */
  readonly sets: { sites: number; size: number; values: number }[];

  constructor(
    module: SamplerModule,
    private readonly data: ModelData,
  ) {
    const { description } = module;
    try {
      this.layout = new Layout(description, module.createSampler(data, new Random(0)));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new UserError(
        `One state of ${description.name} on these data is too large to hold in memory.`,
        "Use fewer rows, or smaller indices.",
      );
    }
    this.state = this.cells(description.quantities.filter(({ role }) => role === "drawn"));
    const named = (names: string[]): number =>
      this.cells(names.map((name) => this.layout.quantity(name)));
    this.sets = description.labelSets.map(({ labels, dimensions, parameters }) => {
      const size = this.size(dimensions[0]);
      const sites = named(labels.filter(({ panel }) => !panel).map(({ name }) => name));
      const values = parameters.map((name) => {
        const inner = this.layout
          .quantity(name)
          .axes.slice(1)
          .map((axis) => this.size(axis));
        return keepsDiagonalOnly(inner) ? inner[0] : named([name]) / Math.max(1, size);
      });
      return { sites, size, values: sum(values) };
    });
  }

  cells(quantities: readonly QuantityDescription[]): number {
    return sum(quantities.map(({ axes }) => product(axes.map((axis) => this.size(axis)))));
  }

  /** The cells of the drawn paths that are not labels. */
  get paths(): number {
    const { layout } = this;
    return this.cells(
      layout.description.quantities.filter(
        ({ role, labelsOf, axes }) =>
          role === "drawn" && !labelsOf && axes.some((axis) => layout.isRows(axis)),
      ),
    );
  }

  /** The bytes of one sampler at work. */
  get sampler(): number {
    const filters = sum(this.sets.map(({ sites, size }) => FILTER_NUMBERS * sites * size));
    return NUMBER * (2 * (this.state + cellsIn(this.data)) + filters);
  }

  /** The bytes of a sequential pass: the sampler that sweeps, its bench, and the parents. */
  pass(effort: number): number {
    const { rows } = this.data;
    const enlargement = earlyEnlargement(this.layout.description, rows, rows);
    const parents = populationSize(rows, effort).parents * enlargement * this.state;
    return 2 * this.sampler + 2 * NUMBER * Math.min(MOST_NUMBERS, parents);
  }

  private size(axis: string): number {
    const [size] = this.layout.shape([axis]);
    const isUnbounded = hasKind(this.layout.description, axis, "unbounded");
    return isUnbounded ? Math.max(size, UNBOUNDED_SIZE) : size;
  }
}

function baseMemory(data: ModelData, threads: number): number {
  return PROCESS + ROW * data.rows + (threads + 1) * (THREAD + NUMBER * cellsIn(data));
}

/** In bytes, up to the first check of a run with a target. */
export function needsOfFit(module: SamplerModule, data: ModelData, options: RunOptions): Needs {
  const shapes = new Shapes(module, data);
  const { sets, paths, state } = shapes;
  const { chains, threads, smc } = options;
  const { draws } = firstGoal(options);
  const { reported, saved, reportsFromSpool } = new Keeping(module.description, options.save);
  const variables = shapes.cells(reported) + 3;
  const regimeValues = sum(sets.map(({ size, values }) => size * (values + 2)));
  const rowColumns = sum(sets.map(({ sites, size, values }) => sites * (size + 3 * values + 1)));
  const bandDraws = Math.max(2 * FEWEST_BAND_DRAWS, Math.min(BAND_DRAWS, BAND_CELLS / paths));
  const sums = sum(sets.map(({ sites, size, values }) => sites * (Math.min(size, 4) + values + 2)));
  const recording =
    NUMBER * (draws * (variables + regimeValues) + sums + paths * Math.min(draws, bandDraws));
  const windows = Math.min(MOST_WINDOWS_AT_ONCE, ladder(options).length);
  const chain =
    (smc ? shapes.pass(smc.effort) : shapes.sampler) + (RECORDING_COPIES + windows - 1) * recording;

  const savedLabels = shapes.cells(saved.filter(({ labelsOf }) => labelsOf));
  const savedNumbers = shapes.cells(saved) - savedLabels;
  const bytesADraw =
    TEXT.number * variables +
    (TEXT.label + 1) * savedLabels +
    (TEXT.number + NUMBER) * savedNumbers +
    (reportsFromSpool ? state : 0);
  return {
    memory: baseMemory(data, threads) + chains * chain + NUMBER * (rowColumns + 3 * paths),
    disk:
      TEXT.number * (data.rows + cellsIn(data) + rowColumns / 2 + 3 * paths) +
      chains * (draws * bytesADraw + recording / 2),
  };
}

/** In bytes, for `threads` passes at once, as `compare` and `evidence` make them. */
export function needsOfPasses(
  module: SamplerModule,
  data: ModelData,
  effort: number,
  threads: number,
): number {
  return baseMemory(data, threads) + threads * new Shapes(module, data).pass(effort);
}
