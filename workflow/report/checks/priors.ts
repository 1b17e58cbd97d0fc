import type { ModelDescription } from "../../../runtime/description.js";
import { Random } from "../../../runtime/random.js";
import type { ModelData, Sampler, SamplerModule } from "../../../runtime/sampler.js";
import { concatenate } from "../../diagnostics/estimates.js";
import { cellsIn } from "../../base/limits.js";
import { isAligned } from "../../run/layout.js";
import { listed } from "../../base/text.js";
import { UserError } from "../../base/user-error.js";
import type { RunContext } from "../context.js";
import { drawsOf, isDrawable, mainVariables, quantityOf } from "./draws.js";
import { binsOver, centralRange, sharesIn, sortedFinite } from "./histogram.js";
import { planOf } from "./model.js";
import { priorScope } from "./prior-scope.js";
import type { PriorPanel, Priors } from "./types.js";

const MOST_VARIABLES = 12;
const BINS = 36;
const DRAWS = { most: 4000, fewest: 200, cells: 4e6 };
/** Tries that one draw may take to meet the requirements. */
const TRIES = { most: 20_000, fewest: 100, cells: 2e6 };
/** A draw costs this many cells besides its rows. */
const OVERHEAD = 100;
/** Far from the streams of the fit's chains. */
const STREAM = 2 ** 21;
/** The prior widens a panel by at most this many widths of the posterior on either side. */
const REACH = 1.5;

const labelsIn = (name: string): string | undefined => /^occupied\((.*)\)$/.exec(name)?.[1];
const sourceOf = (name: string): string => labelsIn(name) ?? quantityOf(name);

function readerOf(name: string, sampler: Sampler, description: ModelDescription): () => number {
  const source = sourceOf(name);
  if (labelsIn(name)) {
    return () => {
      const used = new Set<number>();
      const labels = sampler.read(source);
      for (let at = 0; at < labels.length; at++)
        if (labels[at] >= 1 && labels[at] !== labels[at - 1]) used.add(labels[at]);
      return used.size;
    };
  }
  const axes = description.quantities.find((one) => one.name === source)?.axes ?? [];
  const position = name.slice(source.length).match(/\d+/g) ?? [];
  const offset = axes.reduce((sum, axis, at) => sum * sampler.size(axis) + +position[at] - 1, 0);
  return () => sampler.read(source)[offset];
}

/** By variable, draws from the model. What is `held` stays where a chain would start. */
function drawPriors(
  { description, createSampler }: SamplerModule,
  data: ModelData,
  held: ReadonlySet<string>,
  names: readonly string[],
): Float64Array[] {
  const sampler = createSampler(data, new Random(1, STREAM));
  const affordable = ({ most, fewest, cells }: typeof DRAWS): number =>
    Math.max(fewest, Math.min(most, Math.floor(cells / (cellsIn(data) + OVERHEAD))));
  const count = affordable(DRAWS);
  const draws = names.map(() => new Float64Array(count));
  try {
    sampler.initialise(0);
    sampler.limitRejections(affordable(TRIES));
    const readers = names.map((name) => readerOf(name, sampler, description));
    for (let draw = 0; draw < count; draw++) {
      sampler.simulate(held);
      sampler.refresh();
      readers.forEach((read, at) => (draws[at][draw] = read()));
    }
  } catch (error) {
    // Going on without a draw that fails would give the prior of those that succeed.
    if ((error as Error).name !== "SamplingError") throw error;
    throw new UserError(
      `The prior could not be drawn from. ${(error as Error).message}`,
      "`stickle simulate` tries for longer.",
    );
  }
  return draws;
}

function panelOf(name: string, prior: Float64Array, posterior: Float64Array): PriorPanel {
  const isWhole = posterior.every(Number.isInteger) && prior.every(Number.isInteger);
  const [low, high] = centralRange(posterior.toSorted(), isWhole ? 0 : 0.005);
  const known = sortedFinite(prior);
  const [from, to] = known.length > 0 ? centralRange(known, 0.02) : [low, high];
  const reach = REACH * (high - low) + (isWhole ? 4 : 0);
  const bins = binsOver(
    Math.min(low, Math.max(from, low - reach)),
    Math.max(high, Math.min(to, high + reach)),
    BINS,
    isWhole,
  );
  return { name, bins, prior: sharesIn(bins, prior), posterior: sharesIn(bins, posterior) };
}

export async function buildPriors(context: RunContext): Promise<Priors | undefined> {
  const { summary } = context;
  if (summary.map) return undefined;
  const { module } = (await context.reopen()).sampler;
  const { description } = module;
  const scope = priorScope(planOf(context));
  const all = mainVariables(summary, description).filter((name) =>
    description.quantities.some((one) => one.name === sourceOf(name)),
  );
  if (all.length === 0) return undefined;
  const isImproper = (name: string): boolean => scope.behindImproper.has(sourceOf(name));
  const followsData = (name: string): boolean => scope.behindData.has(sourceOf(name));
  const proper = all.filter((name) => !isImproper(name) && !followsData(name));
  const order = Object.keys(summary.variables);
  const names = proper.slice(0, MOST_VARIABLES).sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const held = scope.heldFor(names.map(sourceOf));
  const drawn = names.length > 0 ? drawPriors(module, context.dataset.data, held, names) : [];
  const variables = names.flatMap((name, at) => {
    const chains = drawsOf(context, name);
    return isDrawable(chains) ? panelOf(name, drawn[at], concatenate(chains)) : [];
  });

  const named = (names: string[]): string[] => [
    ...new Set(names.map(quantityOf).filter((name) => !scope.improper.includes(name))),
  ];
  const dependent = named(all.filter(isImproper));
  const following = named(all.filter((name) => followsData(name) && !isImproper(name)));
  const notes = [
    scope.improper.length > 0 && `Left out, as the prior is improper: ${listed(scope.improper)}.`,
    dependent.length > 0 && `Left out, as tied to an improper prior: ${listed(dependent)}.`,
    following.length > 0 && `Left out, as depending on the modelled data: ${listed(following)}.`,
    proper.length > variables.length &&
      `${variables.length} of ${proper.length} variables are shown.`,
    scope.hasRequirements && "The prior draws meet the model's requirements.",
    description.factors && "The model's factor lines count as likelihood, not as prior.",
    description.series.some(({ summarised }) => summarised) &&
      "The priors are scaled by summaries of the data, as in the fit.",
    description.labelSets.some(isAligned) &&
      "The posterior's regimes are numbered after the fit. The prior's are not, so it treats them all alike.",
  ];
  return {
    draws: drawn[0]?.length ?? 0,
    variables,
    notes: notes.filter((note) => typeof note === "string"),
  };
}
