import type { ModelDescription, QuantityDescription } from "../../runtime/description.js";
import { Random } from "../../runtime/random.js";
import type { Sampler, SamplerModule } from "../../runtime/sampler.js";
import type { Cell } from "../data/arrays.js";
import type { Table } from "../data/table.js";
import { didYouMean } from "../base/did-you-mean.js";
import { hasKind } from "../run/layout.js";
import { inDataTerms } from "../data/sampling-errors.js";
import { UserError } from "../base/user-error.js";
import { collectColumns } from "./columns.js";
import { buildFrame, type Frame, type FrameOptions } from "./frame.js";
import { flatten, nest, type Value } from "./values.js";

export interface SimulationOptions extends FrameOptions {
  seed?: number;
  /** Parameters to hold at these values. The rest are drawn from their priors. */
  given?: Record<string, Value>;
  /** Latent paths to give as further columns. */
  save?: string[];
}

export interface Simulation {
  rows: number;
  seed: number;
  /** Columns that `fit` takes as they are. A cell that has no value is `null`. */
  data: Record<string, Cell[]>;
  /** Every drawn variable that is not indexed by rows. */
  parameters: Record<string, Value>;
  warnings: string[];
}

export function simulateModel(
  module: SamplerModule,
  table: Table | undefined,
  options: SimulationOptions,
): Simulation {
  const { description } = module;
  const { seed = 1, given = {}, save = [] } = options;
  if (!Number.isSafeInteger(seed) || seed < 0) {
    throw new UserError(`--seed ${seed} is not a seed.`, "Give a whole number from 0.");
  }
  if (description.factors) {
    throw new UserError(
      `${description.name} cannot be simulated: a factor line weighs values, and gives no way to draw them.`,
      "Write the term as a logdensity and draw from that with ~, or remove the line to draw from the rest.",
    );
  }
  const isPath = ({ axes }: QuantityDescription): boolean =>
    axes.some((axis) => hasKind(description, axis, "rows"));
  const drawn = description.quantities.filter(({ role }) => role === "drawn");
  const paths = description.quantities.filter((one) => one.role !== "data" && isPath(one));
  const saved = save.map((name) => choose(description, paths, name, "--save", "latent path"));
  for (const name of Object.keys(given)) choose(description, drawn, name, "--given", "variable");

  const frame = buildFrame(description, table, options);
  const sampler = draw(module, frame, seed, given);
  const valueOf = ({ name, axes }: QuantityDescription): Value =>
    nest(
      Array.from(sampler.read(name)),
      axes.map((axis) => sampler.size(axis)),
    );
  return {
    rows: frame.wantedRows,
    seed,
    data: collectColumns(description, sampler, frame, saved),
    parameters: Object.fromEntries(
      drawn.filter((one) => !isPath(one)).map((one) => [one.name, valueOf(one)]),
    ),
    warnings: frame.warnings,
  };
}

function draw(
  module: SamplerModule,
  frame: Frame,
  seed: number,
  given: Record<string, Value>,
): Sampler {
  try {
    const sampler = module.createSampler(frame.data, new Random(seed));
    for (const [name, value] of Object.entries(given)) {
      sampler.write(name, flatten(value, `--given ${name}`));
    }
    sampler.simulate(new Set(Object.keys(given)));
    return sampler;
  } catch (error) {
    throw inDataTerms(error, frame);
  }
}

function choose(
  description: ModelDescription,
  candidates: QuantityDescription[],
  name: string,
  option: string,
  noun: string,
): QuantityDescription {
  const found = candidates.find((candidate) => candidate.name === name);
  if (found) return found;
  const names = candidates.map((candidate) => candidate.name);
  throw new UserError(
    `${option} ${name}: ${description.name} draws no ${noun} of that name.`,
    names.length > 0
      ? `${didYouMean(name, names)}Choose from ${names.join(", ")}.`
      : `Leave ${option} out.`,
  );
}
