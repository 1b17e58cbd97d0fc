import type { ModelDescription } from "../../runtime/description.js";
import { Random } from "../../runtime/random.js";
import type { ModelData } from "../../runtime/sampler.js";
import { chosenElements } from "./marginal.js";
import { evenness, logMeanExp, resample } from "../sequential/weights.js";
import { plural } from "../base/text.js";
import { UserError } from "../base/user-error.js";
import type { Extended } from "./extend.js";
import type { Paths } from "./paths.js";
import type { Element } from "./subjects.js";
import type { Given } from "./types.js";

const FEWEST_EFFECTIVE = 400;

/** A value for each of the cells that are given at the first step. */
type Scenario = { element: Element; value: number }[];

/** Lists of values run side by side, and a single value serves them all. */
export function scenariosOf(
  given: Given,
  description: ModelDescription,
  data: ModelData,
): Scenario[] {
  if (data.sequenceStarts.length > 1) {
    throw new UserError(
      `--given needs a run of one sequence, and this has ${data.sequenceStarts.length}.`,
      "Leave it out, or fit the model to one sequence.",
    );
  }
  const lists = Object.entries(given).map(([name, values]) => {
    const [element, ...more] = chosenElements([name], description, data);
    if (more.length > 0) {
      throw new UserError(
        `--given ${name} names ${more.length + 1} numbers a row.`,
        `Name one element, as in --given '${element.name}=0'.`,
      );
    }
    return { element, values: [values].flat().map((value) => checkedValue(element, value)) };
  });
  const twice = lists.find(
    (one, at) => lists.findIndex(({ element }) => element.name === one.element.name) < at,
  );
  if (twice) throw new UserError(`--given gives ${twice.element.name} twice.`, "Keep one.");
  const count = Math.max(1, ...lists.map(({ values }) => values.length));
  const uneven = lists.find(({ values }) => values.length !== 1 && values.length !== count);
  if (uneven) {
    throw new UserError(
      `--given ${uneven.element.name} has ${plural(uneven.values.length, "value")}, where ${count} are needed.`,
      "Give each element one value, or as many as the longest list has.",
    );
  }
  return Array.from({ length: count }, (_, at) =>
    lists.map(({ element, values }) => ({ element, value: values[at % values.length] })),
  );
}

function checkedValue({ name, levels, isWhole }: Element, value: number): number {
  if (levels) {
    throw new UserError(`--given ${name}: it is a category.`, "Only numbers can be given.");
  }
  if (isWhole ? Number.isInteger(value) : Number.isFinite(value)) return value;
  throw new UserError(
    `--given ${name} cannot be ${value}.`,
    `Give ${isWhole ? "whole" : "finite"} numbers, as in --given '${name}=0,1,2'.`,
  );
}

/** The same rows, with a scenario's cells filled in at the first step. */
export function withScenario(extended: Extended, scenario: Scenario): Extended {
  const { dataset, fitted } = extended;
  const series = { ...dataset.data.series };
  for (const { element, value } of scenario) {
    const values = series[element.series].values.slice();
    values[fitted[0].to * element.width + element.position] = value;
    series[element.series] = { ...series[element.series], values };
  }
  return { ...extended, dataset: { ...dataset, data: { ...dataset.data, series } } };
}

/**
 * Resamples the paths by the density that each gives the scenario. The weights are pooled over all
 * posterior draws, since the answer is a ratio of averages and not an average of each draw's own
 * conditional. Returns any warning.
 */
export function conditionOn(
  scenario: Scenario,
  paths: Paths,
  count: number,
  seed: number,
): string[] {
  const where = spellGiven(valuesOf(scenario));
  const logDensity = logMeanExp(paths.logWeights);
  if (logDensity === -Infinity) {
    throw new UserError(
      `The model gives no density to ${where} at the first step.`,
      "Give values that its distribution allows.",
    );
  }
  const weights = paths.logWeights.map((logWeight) => Math.exp(logWeight - logDensity));
  paths.keep(resample(weights, count, new Random(seed)));
  const effective = evenness(weights) * weights.length;
  if (effective >= Math.min(FEWEST_EFFECTIVE, count)) return [];
  return [
    `Few paths come near ${where}: they amount to about ${Math.round(effective)}, so its figures are rough. More --draws may help; a value far from the data is an extrapolation either way.`,
  ];
}

export function valuesOf(scenario: Scenario): Record<string, number> {
  return Object.fromEntries(scenario.map(({ element, value }) => [element.name, value]));
}

/** As in `y[2] = 3, x = 0`. */
function spellGiven(values: Record<string, number>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
}
